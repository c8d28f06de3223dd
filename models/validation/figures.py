"""From held-out answers to a card's figures. Intervals come from resampling people."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.stats import rankdata

from messages import plural
from models.arrays import Floats, Integers
from models.files.card import (
    CalibrationBin,
    Confusion,
    Estimate,
    EstimatedQuantity,
    PermutationTest,
    Validation,
)
from models.validation.folds import HeldOut
from models.validation.people import People

_RESAMPLES = 1000
_SHUFFLES = 999
_CELLS_AT_ONCE = 2_000_000
_ROC_POINTS = 51
_Z = 1.96
_CALIBRATION_BINS = 5


def validation_of(
    people: People, held_out: HeldOut, permutation: PermutationTest | None = None
) -> Validation:
    """Figures are means over the repeats.

    Without a `permutation` test that retrained, labels are shuffled against the held-out scores.
    """
    draws, positive = _draws(people), people.positive == 1
    flagged = held_out.flagged.mean(axis=0)
    sensitivity = _means(draws, people.person[positive], flagged[positive])
    specificity = _means(draws, people.person[~positive], 1 - flagged[~positive])
    squared_errors = ((held_out.probability - positive) ** 2).mean(axis=0)
    repeats = len(held_out.probability)
    aucs = np.mean([_aucs(draws, people, each) for each in held_out.probability], axis=0)
    found = _estimate(sensitivity, _wilson_low(sensitivity[0], people.positives))
    cleared = _estimate(specificity, _wilson_low(specificity[0], people.negatives))
    g_mean_low = np.sqrt(min(found.low * cleared.value, found.value * cleared.low))
    return Validation(
        method=plural(
            "Nested {folds}-fold cross-validation by person.",
            "Nested {folds}-fold cross-validation by person, repeated {count} times.",
            repeats,
            held_out.folds,
        ),
        auc=_estimate(aucs, _auc_low(aucs[0], people)),
        sensitivity=found,
        specificity=cleared,
        g_mean=_estimate(np.sqrt(sensitivity * specificity), g_mean_low),
        brier=_estimate(_means(draws, people.person, squared_errors)),
        roc=_roc(people.positive, held_out.probability),
        calibration=_calibration(people.positive, held_out.probability),
        confusion=Confusion(
            true_positives=round(flagged[positive].sum(), 1),
            false_negatives=round((1 - flagged[positive]).sum(), 1),
            false_positives=round(flagged[~positive].sum(), 1),
            true_negatives=round((1 - flagged[~positive]).sum(), 1),
        ),
        permutation=permutation or _shuffled_against_scores(people, held_out.probability),
    )


def quantity_of(
    label: str, people: People, truth: Floats, estimated: Floats
) -> EstimatedQuantity | None:
    """`estimated` is (repeats, rows). Rows whose `truth` is NaN are left out."""
    known = np.isfinite(truth) & np.isfinite(estimated).all(axis=0)
    if not known.any():
        return None
    people, truth = people.take(np.flatnonzero(known)), truth[known]
    errors, draws = np.abs(estimated[:, known] - truth), _draws(people)
    return EstimatedQuantity(
        label=label,
        mean_absolute_error=_estimate(_means(draws, people.person, errors.mean(axis=0))),
        error_of_the_median=_estimate(_means(draws, people.person, abs(truth - np.median(truth)))),
        error_95=round(float(np.quantile(errors, 0.95)), 4),
        bounds=(truth.min(), truth.max()),
    )


def auc(positive: Integers, scores: Floats) -> float:
    """The mean over the repeats, if `scores` has several."""
    return _auc_of_ranks(positive, rankdata(np.atleast_2d(scores), axis=1).mean(axis=0))


def _auc_of_ranks(positive: Integers, ranks: Floats) -> float:
    positives = int(positive.sum())
    if not 0 < positives < len(positive):
        return 0.5
    return float((ranks @ positive / positives - (positives + 1) / 2) / (len(positive) - positives))


def _draws(people: People) -> Floats:
    """Row 0 is the cohort as it is."""
    return np.vstack([np.ones(people.count), people.draws(_RESAMPLES, np.random.default_rng(0))])


def _estimate(values: Floats, low_at_ceiling: float = np.inf) -> Estimate:
    """Resampling cannot show errors that a small cohort happens to lack; a formula then can."""
    low, high = np.quantile(values[1:], [0.025, 0.975])
    low = min(low, low_at_ceiling) if high > 1 - 1e-9 else low
    return Estimate(value=round(values[0], 4), low=round(low, 4), high=round(high, 4))


def _wilson_low(share: float, count: int) -> float:
    return _lowest_plausible(share, lambda true: true * (1 - true) / max(count, 1))


def _auc_low(value: float, people: People) -> float:
    """With the variance that Hanley and McNeil give for each true AUC."""
    m, n = max(people.positives, 1), max(people.negatives, 1)
    return _lowest_plausible(
        value,
        lambda a: a * (1 - a) * (1 + (m - 1) * (1 - a) / (2 - a) + (n - 1) * a / (1 + a)) / (m * n),
    )


def _lowest_plausible(observed: float, variance: Callable[[Floats], Floats]) -> float:
    true = np.linspace(0, 1, 1001)
    return float(true[np.argmax(observed - true <= _Z * np.sqrt(variance(true)) + 1e-9)])


def _means(draws: Floats, person: Integers, values: Floats) -> Floats:
    sums, sizes = (np.bincount(person, each, draws.shape[1]) for each in (values, None))
    return np.asarray(draws @ sums / np.maximum(draws @ sizes, 1))


def _aucs(draws: Floats, people: People, scores: Floats) -> Floats:
    levels, level = np.unique(scores, return_inverse=True)
    shape = (len(levels), people.count)
    positives, negatives = (
        sparse.csr_array((counted.astype(float), (level, people.person)), shape)
        for counted in (people.positive, 1 - people.positive)
    )
    aucs = []
    for some in np.array_split(draws, 1 + len(draws) * len(levels) // _CELLS_AT_ONCE):
        above, below = positives @ some.T, negatives @ some.T
        wins = (above * (np.cumsum(below, axis=0) - below / 2)).sum(axis=0)
        aucs.append(wins / np.maximum(above.sum(axis=0) * below.sum(axis=0), 1))
    return np.concatenate(aucs)


def _roc(positive: Integers, probabilities: Floats) -> tuple[tuple[float, float], ...]:
    """The mean over the repeats of the sensitivity at each false-positive rate."""
    rates, curves = np.linspace(0, 1, _ROC_POINTS), []
    for scores in probabilities:
        level = np.unique(-scores, return_inverse=True)[1]
        false, true = (np.r_[0, np.bincount(level, y).cumsum()] for y in (1 - positive, positive))
        curves.append(np.interp(rates, false / false[-1], true / true[-1]))
    points = np.column_stack([rates, np.mean(curves, axis=0)]).round(3)
    return ((0.0, 0.0), *((float(x), float(y)) for x, y in points))


def _calibration(positive: Integers, probabilities: Floats) -> tuple[CalibrationBin, ...]:
    given, truth = probabilities.ravel(), np.tile(positive, len(probabilities))
    bins = np.minimum(given * _CALIBRATION_BINS, _CALIBRATION_BINS - 1).astype(int)
    return tuple(
        CalibrationBin(
            predicted=round(given[bins == each].mean(), 3),
            observed=round(truth[bins == each].mean(), 3),
            share=round((bins == each).mean(), 3),
        )
        for each in np.unique(bins)
    )


def _shuffled_against_scores(people: People, probabilities: Floats) -> PermutationTest:
    rng, ranks = np.random.default_rng(0), rankdata(probabilities, axis=1).mean(axis=0)
    observed = _auc_of_ranks(people.positive, ranks)
    as_good = sum(
        _auc_of_ranks(people.shuffled(rng).positive, ranks) >= observed for _ in range(_SHUFFLES)
    )
    return PermutationTest(
        p=(1 + as_good) / (1 + _SHUFFLES), permutations=_SHUFFLES, retrained=False
    )
