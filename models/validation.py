"""Nested cross-validation by person: how a model does on people whom it has not seen."""

import numpy as np
from joblib import Parallel, delayed
from numpy.typing import NDArray
from scipy.stats import rankdata

from models.card import Estimate, Validation
from models.hidden_layer import Floats
from models.training import FOLDS, Integers, Sample, train

_RESAMPLES = 1000


def validate(sample: Sample, *, repeats: int = 10, seed: int = 0, jobs: int = 1) -> Validation:
    """Figures are means over the repeats; their intervals come from resampling people."""
    runs = Parallel(jobs)(delayed(_held_out)(sample, seed + repeat) for repeat in range(repeats))
    probabilities, flagged = (np.array(part) for part in zip(*runs, strict=True))

    def figures(rows: Integers) -> dict[str, float]:
        return _figures(sample.positive[rows] == 1, probabilities[:, rows], flagged[:, rows])

    rng = np.random.default_rng(seed)
    draws = (sample.resampled_rows(rng) for _ in range(_RESAMPLES))
    resampled = [figures(rows) for rows in draws if 0 < sample.positive[rows].mean() < 1]
    estimates = {}
    for name, value in figures(np.arange(len(sample.positive))).items():
        low, high = np.quantile([each[name] for each in resampled], [0.025, 0.975])
        estimates[name] = Estimate(value=round(value, 4), low=round(low, 4), high=round(high, 4))
    method = (
        f"Nested {FOLDS}-fold cross-validation by person, repeated {repeats} times. "
        "Sensitivity and specificity count a probability above the cohort's prevalence as positive."
    )
    return Validation(method=method, **estimates)


def _held_out(sample: Sample, seed: int) -> tuple[Floats, Floats]:
    probabilities, flagged = np.zeros((2, len(sample.positive)))
    for fitting, held_out in sample.splits(seed):
        network = train(sample.take(fitting), seed=seed).network
        probabilities[held_out] = network.probabilities(sample.x[held_out])[:, 0]
        flagged[held_out] = probabilities[held_out] > sample.positive[fitting].mean()
    return probabilities, flagged


def _figures(
    positive: NDArray[np.bool_], probabilities: Floats, flagged: Floats
) -> dict[str, float]:
    """Each of `probabilities` and `flagged` is (repeats, rows)."""
    positives, negatives = positive.sum(), (~positive).sum()
    mean_rank = rankdata(probabilities, axis=1)[:, positive].mean()
    sensitivity, specificity = flagged[:, positive].mean(), 1 - flagged[:, ~positive].mean()
    return {
        "auc": float((mean_rank - (positives + 1) / 2) / negatives),
        "sensitivity": float(sensitivity),
        "specificity": float(specificity),
        "g_mean": float(np.sqrt(sensitivity * specificity)),
        "brier": float(np.mean((probabilities - positive) ** 2)),
    }
