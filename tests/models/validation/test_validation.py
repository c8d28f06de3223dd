import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import expit
from scipy.stats import binomtest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import brier_score_loss, confusion_matrix, roc_auc_score

from models import ModelError
from models.tabular.fixed_inputs import fit_fixed, validate_fixed
from models.validation.calibration import PlattScaling
from models.validation.figures import quantity_of, validation_of
from models.validation.folds import HeldOut, Predicted, cross_validate
from models.validation.people import People

cohorts = st.lists(st.tuples(st.booleans(), st.integers(1, 4)), min_size=5, max_size=40).map(
    lambda people: People.of(
        [positive for positive, rows in people for _ in range(rows)],
        [f"p{k}" for k, (_, rows) in enumerate(people) for _ in range(rows)],
    )
)


@given(cohorts, st.integers(0, 99))
def test_folds_hold_each_person_out_once_and_deal_the_positives_evenly(people, seed):
    splits = people.splits(seed)
    assert sorted(np.concatenate([held_out for _, held_out in splits])) == list(range(len(people)))
    for fitting, held_out in splits:
        assert not set(people.person[fitting]) & set(people.person[held_out])
    assert np.ptp([people.take(held_out).positives for _, held_out in splits]) <= 1


@given(cohorts)
def test_shuffling_and_resampling_move_whole_people(people):
    shuffled = people.shuffled(np.random.default_rng(0))
    assert sorted(shuffled.share_positive) == sorted(people.share_positive)
    draws = people.draws(20, np.random.default_rng(0))
    assert set(draws @ people.share_positive) == {people.positives}
    assert set(draws.sum(axis=1)) == {people.count}


def test_too_few_patients_is_a_refusal_that_says_how_many_are_needed():
    with pytest.raises(ModelError, match="12 of at least 30 labelled patients"):
        People.of(np.arange(60) % 2, np.arange(60) % 12).require_enough()
    with pytest.raises(ModelError, match="3 positive and 47 negative, of at least 6 each"):
        People.of(np.arange(50) < 3).require_enough()
    assert People.of([]).shortfall().startswith("0 of at least 30")


def test_figures_agree_with_scikit_learn():
    rng = np.random.default_rng(0)
    positive = rng.random(80) < 0.3
    probabilities = (0.7 * rng.random((3, 80)) + 0.3 * positive).round(1)
    figures = validation_of(People.of(positive), HeldOut(probabilities, probabilities > 0.5))

    def mean(metric):
        return pytest.approx(np.mean([metric(positive, p) for p in probabilities], 0), abs=1e-4)

    assert figures.auc.value == mean(roc_auc_score)
    assert figures.brier.value == mean(brier_score_loss)
    (tn, fp), (fn, tp) = np.mean([confusion_matrix(positive, p > 0.5) for p in probabilities], 0)
    assert list(figures.confusion.model_dump().values()) == pytest.approx([tp, fn, fp, tn], abs=0.1)
    assert figures.g_mean.value == pytest.approx(np.sqrt(tp / (tp + fn) * tn / (tn + fp)), abs=1e-4)
    rates, sensitivities = np.transpose(figures.roc)
    assert np.trapezoid(sensitivities, rates) == pytest.approx(figures.auc.value, abs=0.01)
    assert sum(each.share * each.observed for each in figures.calibration) == pytest.approx(
        positive.mean(), abs=0.005
    )
    assert figures.better_than_chance


def test_repeating_each_row_does_not_narrow_an_interval():
    rng = np.random.default_rng(0)
    positive, scores = np.arange(40) < 15, rng.random((1, 40))
    once = validation_of(People.of(positive), HeldOut(scores, scores > 0.5))
    rows = np.repeat(np.arange(40), 6)
    often = validation_of(
        People.of(positive[rows], rows), HeldOut(scores[:, rows], scores[:, rows] > 0.5)
    )
    assert often.auc == once.auc and often.permutation == once.permutation
    # Hanley and McNeil's standard error at chance.
    assert once.auc.high - once.auc.low == pytest.approx(3.92 * np.sqrt(41 / 4500), rel=0.15)


def test_a_perfect_result_on_few_people_is_not_certain():
    positive = np.arange(15) < 5
    figures = validation_of(People.of(positive), HeldOut(positive[None] * 1.0, positive[None]))
    wilson = binomtest(5, 5).proportion_ci(method="wilson").low
    assert figures.sensitivity.low == pytest.approx(wilson, abs=0.002)
    assert figures.auc.value == 1 and 0.6 < figures.auc.low < 0.8 and figures.g_mean.low < 0.8


def test_an_estimated_number_is_judged_against_guessing_the_median():
    truth = np.r_[np.arange(39.0), np.nan]
    people = People.of(truth < 10)
    held_out = cross_validate(lambda split: Predicted(0.5, split.held_out + 2.0), people, repeats=2)
    quantity = quantity_of("MMSE", people, truth, held_out.quantity)
    assert (quantity.mean_absolute_error.value, quantity.error_95) == (2, 2)
    assert quantity.error_of_the_median.value == pytest.approx(380 / 39, abs=1e-4)


def test_calibration_is_logistic_regression_that_never_turns_a_model_round():
    rng = np.random.default_rng(0)
    outputs = rng.normal(3, 2, 3000)
    positive = rng.random(3000) < expit(outputs - 4)
    reference = LogisticRegression(C=1e6).fit(outputs[:, None], positive)
    expected = [reference.coef_[0, 0], reference.intercept_[0]]
    assert PlattScaling.fit(outputs, People.of(positive)).lines[0] == pytest.approx(
        expected, abs=0.02
    )
    backwards = PlattScaling.fit(-outputs, People.of(positive))
    assert backwards.probability([-9, 9]) == pytest.approx(positive.mean())


def test_probabilities_are_calibrated_despite_the_class_weights():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(2000, 1))
    network, _ = fit_fixed(x, People.of(rng.random(2000) < expit(1.2 * x[:, 0] - 1.5)))
    grid = np.linspace(-1.5, 1.5, 7)
    np.testing.assert_allclose(
        network.probabilities(grid[:, None])[:, 0], expit(1.2 * grid - 1.5), atol=0.04
    )


def test_noise_stays_at_chance_even_with_each_person_in_many_rows():
    rng = np.random.default_rng(0)
    person = np.repeat(np.arange(40), 5)
    x = rng.normal(size=(40, 12))[person]
    auc = validate_fixed(x, People.of(person % 2, person), repeats=2).auc
    assert auc.low < 0.5 and auc.value < 0.65
    # The same rows, wrongly taken for 200 people, show what a leak would look like.
    assert validate_fixed(x, People.of(person % 2), repeats=1).auc.value > 0.9
