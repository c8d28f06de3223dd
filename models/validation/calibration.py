"""From a model's raw output to a probability: Platt's scaling, fitted on held-out outputs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from models.arrays import Floats
from models.validation.people import People

RESAMPLES = 200  # of people, for a score's interval

_RIDGE = 0.3  # on the slope per standard deviation: keeps it finite where the classes separate
_NEWTON_STEPS = 25


def logistic(log_odds: ArrayLike) -> Floats:
    return np.asarray((1 + np.tanh(np.asarray(log_odds) / 2)) / 2)  # this form cannot overflow


def log_odds_of(probability: ArrayLike) -> Floats:
    bounded = np.clip(np.asarray(probability), 1e-6, 1 - 1e-6)
    return np.asarray(np.log(bounded / (1 - bounded)))


@dataclass(frozen=True, eq=False)
class PlattScaling:
    """Row 0 is the calibration. The others, fitted on resampled people, give the interval."""

    lines: Floats  # (fits, 2): slope and intercept of the log-odds

    @classmethod
    def fit(cls, held_out: ArrayLike, people: People, resamples: int = 0) -> "PlattScaling":
        """`held_out` holds each row's output from a model that had not seen that person."""
        outputs = np.asarray(held_out, dtype=np.float64)
        return cls(platt(outputs, people.positive == 1, people.copies(resamples)))

    def folded_into(self, output: Floats) -> Floats:
        """Output weights as (fits, nodes + 1), the bias last, changed to give log-odds."""
        scaled = output * self.lines[:, :1]
        scaled[:, -1] += self.lines[:, 1]
        return scaled

    def probability(self, outputs: ArrayLike) -> Floats:
        return logistic(self.lines[0, 0] * np.asarray(outputs) + self.lines[0, 1])

    def interval(self, output: float) -> tuple[float, float]:
        return interval_of(logistic(self.lines @ [output, 1]))


def interval_of(fits: Floats) -> tuple[float, float]:
    """The middle 95% of the fits, stretched to hold the first."""
    low, high = np.quantile(fits, [0.025, 0.975])
    return float(min(low, fits[0])), float(max(high, fits[0]))


def platt(outputs: Floats, positive: ArrayLike, weights: Floats) -> Floats:
    """(fits, 2) for (fits, rows) of weights, all solved at once by Newton's method (Platt 1999).

    A ridge takes the place of Platt's softened targets. Outputs that fail on held-out people mean
    no information, not the opposite of it, so a slope is never negative.
    """
    centre, spread = outputs.mean(), outputs.std() or 1.0
    design = np.column_stack([(outputs - centre) / spread, np.ones(len(outputs))])
    products = (design[:, :, None] * design[:, None, :]).reshape(-1, 4)
    labels, penalty = np.asarray(positive, dtype=np.float64), np.array([_RIDGE, 1e-6])
    flat = np.column_stack(
        [np.zeros(len(weights)), log_odds_of(weights @ labels / weights.sum(axis=1))]
    )
    lines = flat.copy()
    for _ in range(_NEWTON_STEPS):
        fitted = logistic(lines @ design.T)
        gradient = (weights * (fitted - labels)) @ design + penalty * lines
        curvature = ((weights * fitted * (1 - fitted)) @ products).reshape(-1, 2, 2)
        step = np.linalg.solve(curvature + np.diag(penalty), gradient[:, :, None])[:, :, 0]
        lines -= step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True))
        if np.abs(step).max() < 1e-8:
            break
    lines = np.where(lines[:, :1] > 0, lines, flat)
    slopes = lines[:, 0] / spread
    return np.column_stack([slopes, lines[:, 1] - slopes * centre])
