import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeClassifier
from sklearn.utils.estimator_checks import parametrize_with_checks

from models import IRFFS, IRFFSO, BWELMClassifierCV
from models.selection.forests import Sorted, grow_forests
from models.selection.halving import best_round, halve, halving_sizes, training_copies
from tests.support.forests import cohort, scikit_forests


def seeds(count):
    return np.random.default_rng(0).integers(2**64, size=count, dtype=np.uint64)


@parametrize_with_checks([IRFFSO(n_splits=5, n_trees=3), IRFFS(n_splits=5, n_trees=3)])
def test_scikit_learn_contract(estimator, check):
    check(estimator)


@given(st.integers(0, 999), st.integers(2, 4), st.sampled_from([20, 64, 65, 200]))
def test_one_tree_votes_as_scikit_learns_does(seed, classes, rows):
    """On one feature no draw breaks a tie. Repeated values leave some leaves mixed."""
    rng = np.random.default_rng(seed)
    x, y = rng.integers(rows // 2, size=(rows, 1)) / 4, np.arange(rows) % classes
    copies = rng.integers(3, size=(1, rows))
    _, votes = grow_forests(Sorted.of(x), y, copies, seeds(1), 1, 1, bootstrap=False)
    tree = DecisionTreeClassifier().fit(x, y, sample_weight=copies[0])
    tested = copies[0] == 0
    np.testing.assert_allclose(votes[0, tested], tree.predict_proba(x[tested]), atol=1e-12)


@pytest.mark.parametrize("classes", [2, 3])
def test_forests_use_features_and_vote_as_scikit_learns_do(classes):
    rng = np.random.default_rng(0)
    y = np.minimum(np.arange(90) // 15, classes - 1)
    x = rng.normal(size=(90, 9)) + y[:, None] * [2, 1, 0.5, 0, 0, 0, 0, 0, 0]
    x[:, 8] = 1
    copies = training_copies(y, np.arange(90), 1, True, rng)
    usage, votes = grow_forests(Sorted.of(x), y, copies, seeds(1), 10_000, 3)
    their_usage, their_votes = scikit_forests(x, y, copies, 500, np.arange(9))
    np.testing.assert_allclose(usage / 10_000, their_usage / 500, atol=0.025)
    np.testing.assert_allclose(votes / 10_000, their_votes / 500, atol=0.07)


def test_splits_are_70_to_30_by_person_and_only_their_training_part_is_oversampled():
    person = np.repeat(np.arange(51), 2)
    y = (person < 8).astype(int)
    copies = training_copies(y, person, 200, True, np.random.default_rng(0))
    assert np.array_equal(copies[:, ::2] > 0, copies[:, 1::2] > 0)
    # The paper's 5 + 30 of 8 + 43.
    assert set((copies[:, y == 1] > 0).sum(axis=1)) == {2 * 5}
    assert set(copies[:, y == 1].sum(axis=1)) == set(copies[:, y == 0].sum(axis=1)) == {2 * 30}
    assert copies[:, y == 0].max() == 1
    plain = training_copies(y, person, 200, False, np.random.default_rng(0))
    assert np.array_equal(plain, copies > 0)


def test_ranking_goes_by_forests_then_by_frequency_and_the_best_round_is_kept():
    usage = np.array([[9.0, 0.1, 0.2, 0.0], [0.0, 0.1, 0.2, 0.0]])
    y, right_of_three = np.array([1, 1, 1]), {4: 1, 2: 3, 1: 2}

    def grow(features):
        right = np.arange(3) < right_of_three[len(features)]
        return usage[:, features], np.tile(np.eye(2)[right.astype(int)], (2, 1, 1))

    rounds = list(halve(grow, y, np.zeros((2, 3), int), halving_sizes(4)))
    assert [each.features.tolist() for each in rounds] == [[2, 1, 0, 3], [2, 1], [2]]
    assert best_round(rounds) is rounds[1]
    assert halving_sizes(739) == [739, 369, 184, 92, 46, 23, 11, 5, 2, 1]


def test_five_planted_features_among_739_are_found_on_any_number_of_cores():
    x, y = cohort()
    one, two = (
        IRFFSO(200, 30, n_features_to_select=5, random_state=0, n_jobs=jobs).fit(x, y)
        for jobs in (1, 2)
    )
    assert sorted(one.selected_) == [0, 1, 2, 3, 4] == list(one.get_support(indices=True))
    assert np.array_equal(one.accuracies_, two.accuracies_)
    assert np.array_equal(one.stability_, two.stability_)
    noise = IRFFSO(200, 30, n_features_to_select=5, random_state=0).fit(x[:, 5:], y)
    assert one.stability_.mean() > noise.stability_.mean()


def test_the_papers_method_is_a_pipeline():
    x, y = cohort()
    selector = IRFFSO(30, 20, random_state=0)
    pipeline = make_pipeline(selector, StandardScaler(), BWELMClassifierCV())
    assert cross_val_score(pipeline, x, y, cv=4, scoring="roc_auc").mean() > 0.9
