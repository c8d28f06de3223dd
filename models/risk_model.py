"""A trained model that turns measures into a calibrated probability."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from models.card import Card, Input
from models.errors import ModelError
from models.hidden_layer import Floats, HiddenLayer


@dataclass(frozen=True, eq=False)
class Network:
    """Hidden-layer b-WELM on standardised inputs, with its calibration folded into the output.

    Output row 0 is the model. The others were refitted on resampled cohorts, and their spread is
    the model's uncertainty.
    """

    centre: Floats
    scale: Floats
    hidden: HiddenLayer
    output: Floats  # (fits, nodes + 1), giving log-odds; the bias is last

    def probabilities(self, x: Floats) -> Floats:
        """(rows, fits)"""
        hidden = self.hidden((x - self.centre) / self.scale)
        log_odds = hidden @ self.output[:, :-1].T + self.output[:, -1]
        return np.asarray((1 + np.tanh(log_odds / 2)) / 2)  # the logistic, without overflow


@dataclass(frozen=True)
class Driver:
    input: Input
    value: float
    cohort_median: float
    effect: float  # the probability minus what it would be with this input at the median


@dataclass(frozen=True)
class Score:
    card: Card
    probability: float
    interval: tuple[float, float]  # 95%
    drivers: tuple[Driver, ...]  # the strongest first
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class RiskModel:
    card: Card
    _network: Network

    def missing(self, values: Mapping[str, float]) -> list[Input]:
        return [i for i in self.card.inputs if not math.isfinite(values.get(i.name, math.nan))]

    def score(self, values: Mapping[str, float], *, age_years: float | None = None) -> Score:
        """Scores one person from their inputs, by name. A missing input raises ModelError."""
        if missing := self.missing(values):
            raise ModelError(f"no score without {', '.join(i.label for i in missing)}")
        inputs = self.card.inputs
        ranges = [self.card.cohort.ranges[i.name] for i in inputs]
        given = np.array([values[i.name] for i in inputs])
        # Beyond its data a Gaussian model drifts back to the average, so the edge is scored.
        rows = np.tile(
            np.clip(given, [r.low for r in ranges], [r.high for r in ranges]), (len(inputs) + 1, 1)
        )
        np.fill_diagonal(rows[1:], [r.median for r in ranges])
        fits = self._network.probabilities(transform(rows, inputs))

        probability = float(fits[0, 0])
        low, high = np.quantile(fits[0], [0.025, 0.975]).tolist()
        drivers = [
            Driver(i, float(values[i.name]), r.median, probability - float(without))
            for i, r, without in zip(inputs, ranges, fits[1:, 0], strict=True)
        ]
        return Score(
            card=self.card,
            probability=probability,
            interval=(min(low, probability), max(high, probability)),
            drivers=tuple(sorted(drivers, key=lambda driver: -abs(driver.effect))),
            warnings=tuple(self._outside_cohort(values, age_years)),
        )

    def _outside_cohort(self, values: Mapping[str, float], age_years: float | None) -> list[str]:
        warnings = []
        youngest, oldest = self.card.cohort.ages_years
        if age_years is None:
            warnings.append(f"The age is not known; the cohort was aged {youngest} to {oldest}.")
        elif not youngest <= age_years < oldest + 1:
            warnings.append(
                f"Age {age_years:.0f} is outside the cohort ({youngest} to {oldest}), "
                "so the score may not apply."
            )
        for i in self.card.inputs:
            seen = self.card.cohort.ranges[i.name]
            if not seen.low <= values[i.name] <= seen.high:
                warnings.append(
                    f"{i.label} is outside the cohort's range ({seen.low:g} to {seen.high:g} "
                    f"{i.unit}), and was scored as the nearer end of it."
                )
        return warnings


def transform(x: Floats, inputs: tuple[Input, ...]) -> Floats:
    columns = [np.log(x[:, k]) if i.logarithmic else x[:, k] for k, i in enumerate(inputs)]
    return np.column_stack(columns)
