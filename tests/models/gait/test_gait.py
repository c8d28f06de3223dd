from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import approx_fprime

from models.errors import ModelError
from models.gait.hmm import WalkModel, encode_walk
from models.gait.metric import Walks, _misfit, distances
from models.gait.neighbours import NearestWalk

ORDERS = [list(order) for order in permutations(range(3))]


def random_walks(count, seed, channels=2):
    rng = np.random.default_rng(seed)
    return [
        WalkModel(rng.dirichlet([5, 5, 5], 3), rng.normal(size=(3, channels))) for _ in range(count)
    ]


def reordered(walk, order):
    return WalkModel(walk.transitions[order][:, order], walk.means[order])


def between(first, second, stretch):
    return distances(Walks.of([first]), Walks.of([second]), stretch)[0, 0]


def test_recovers_a_known_chain_in_its_own_units():
    rng = np.random.default_rng(0)
    truth = WalkModel(
        np.array([[0.8, 0.2, 0], [0, 0.9, 0.1], [0.3, 0, 0.7]]),
        np.array([[0.0, 500], [2, 300], [4, 900]]),
    )
    states = [0]
    for _ in range(1500):
        states.append(rng.choice(3, p=truth.transitions[states[-1]]))
    samples = truth.means[states] + rng.normal(size=(len(states), 2)) * [0.3, 40]
    found = encode_walk(np.split(samples, [700]))
    found = reordered(found, np.argsort(found.means[:, 0]))
    np.testing.assert_allclose(found.transitions, truth.transitions, atol=0.05)
    np.testing.assert_allclose(found.means / [4, 900], truth.means / [4, 900], atol=0.02)


def test_the_base_distance_is_the_papers_at_the_best_pairing():
    a, b = random_walks(2, 0)
    expected = min(
        np.linalg.norm(a.transitions - other.transitions) + np.linalg.norm(a.means - other.means)
        for other in (reordered(b, order) for order in ORDERS)
    )
    assert between(a, b, np.ones(5)) == pytest.approx(expected)


@given(st.integers(0, 999), st.sampled_from(ORDERS))
def test_any_pullback_is_a_metric_that_ignores_the_order_of_states(seed, order):
    a, b, c = random_walks(3, seed)
    stretch = np.random.default_rng(seed).lognormal(size=5)
    assert between(a, reordered(a, order), stretch) == pytest.approx(0, abs=1e-9)
    assert between(reordered(a, order), b, stretch) == pytest.approx(between(b, a, stretch))
    assert between(a, c, stretch) <= between(a, b, stretch) + between(b, c, stretch) + 1e-9


def test_the_gradient_is_that_of_the_misfit():
    walks, person, classes = Walks.of(random_walks(12, 0)), np.arange(12) // 2, np.arange(12) % 2
    others = person != person[:, None]

    def misfit(log_stretch):
        alike = others & (classes == classes[:, None])
        return _misfit(walks, np.exp(log_stretch), others, alike, np.ones(12))

    at = np.linspace(-0.5, 0.5, 5)
    np.testing.assert_allclose(misfit(at)[1], approx_fprime(at, lambda x: misfit(x)[0]), atol=1e-4)


def telling_cohort(seed):
    """Only the level of the first of twelve channels tells the classes apart."""
    labels, walks = np.arange(60) % 2, random_walks(60, seed, channels=12)
    for walk, label in zip(walks, labels, strict=True):
        walk.means[:, 0] += 0.8 * label - walk.means[:, 0].mean()
    return walks, labels


def test_learning_finds_the_telling_channel_and_helps_on_new_walks():
    base, learned = (NearestWalk(learn).fit(*telling_cohort(0)) for learn in (False, True))
    assert np.argmax(learned.stretch_ / base.stretch_) == 1
    assert base.score(*telling_cohort(1)) < 0.85
    assert learned.score(*telling_cohort(1)) > 0.95


def test_a_channels_unit_changes_no_answer():
    (walks, labels), (new, _) = telling_cohort(0), telling_cohort(1)

    def in_other_units(some):
        return [WalkModel(w.transitions, w.means * np.logspace(-3, 3, 12)) for w in some]

    expected = NearestWalk().fit(walks, labels).decision_function(new)
    scaled = NearestWalk().fit(in_other_units(walks), labels)
    np.testing.assert_allclose(scaled.decision_function(in_other_units(new)), expected, atol=1e-4)


def test_severity_is_the_mean_over_the_patients_among_the_five_nearest():
    (first,) = random_walks(1, 0)
    line = [WalkModel(first.transitions, first.means + 10 * place) for place in range(9)]
    severity = [40, np.nan, 60, np.nan, np.nan, np.nan, np.nan, np.nan, np.nan]
    model = NearestWalk(learn_metric=False).fit(line, np.isfinite(severity), severity=severity)
    for each in (model, NearestWalk().restore(model.weights())):
        np.testing.assert_array_equal(each.predict_severity(line[::4]), [50, 60, np.nan])
        assert each.predict(line[:2]).tolist() == [1, 0]


@pytest.mark.parametrize(
    ("walk", "cause"),
    [
        (np.ones((10, 2)), "at least 30 samples"),
        (np.ones((99, 2)), "no channel"),
        (np.full((99, 2), np.nan), "missing samples"),
    ],
)
def test_a_walk_that_cannot_be_encoded_is_refused(walk, cause):
    with pytest.raises(ModelError, match=cause):
        encode_walk([walk])
