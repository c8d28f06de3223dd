"""A trained model that turns measures into a calibrated probability."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from messages import listed, msg
from models.arrays import Floats
from models.errors import ModelError
from models.files.card import Card, Input
from models.files.model_file import ModelFile
from models.files.score import Score, age_warnings, drivers_of, with_each_at_its_median
from models.tabular.network import KERNEL_FORM, Network
from models.validation.calibration import interval_of

_IMITATED = msg(
    "The figures are those of the kernel form. This hidden-layer form imitates it, and a "
    "probability may differ by some percentage points."
)


@dataclass(frozen=True, eq=False)
class RiskModel:
    """A trained b-WELM (Chen et al. 2018) with its `card`, as `load_model` returns it.

    The paper gives only a class. The probability is ours, and assumes the cohort's prevalence.
    """

    card: Card
    _network: Network

    def missing(self, values: Mapping[str, float]) -> list[Input]:
        """The card's inputs that are absent from `values`, or are no finite number."""
        return [i for i in self.card.inputs if not math.isfinite(values.get(i.name, math.nan))]

    def score(self, values: Mapping[str, float], *, age_years: float | None = None) -> Score:
        """Scores one person from their inputs, by name. A missing input raises ModelError.

        The age is no input: it only adds a warning where it lies outside the cohort.
        """
        if missing := self.missing(values):
            raise ModelError("no score without {missing}", listed([i.label for i in missing]))
        inputs = self.card.inputs
        ranges = [self.card.cohort.ranges[i.name] for i in inputs]
        given = np.array([values[i.name] for i in inputs])
        # Beyond its data a Gaussian model drifts back to the average, so the edge is scored.
        within = np.clip(given, [r.low for r in ranges], [r.high for r in ranges])
        rows = with_each_at_its_median(self.card, within)
        fits = self._network.probabilities(transform(rows, inputs))
        return Score(
            card=self.card,
            probability=float(fits[0, 0]),
            interval=interval_of(fits[0]),
            drivers=drivers_of(self.card, values, fits[:, 0]),
            warnings=(*age_warnings(self.card, age_years), *self._outside_cohort(values)),
        )

    def _outside_cohort(self, values: Mapping[str, float]) -> list[str]:
        ranges = self.card.cohort.ranges
        outside = [
            i
            for i in self.card.inputs
            if not ranges[i.name].low <= values[i.name] <= ranges[i.name].high
        ]
        if len(outside) > 1:
            return [
                msg(
                    "{count} inputs are outside the cohort's range, and were scored as the nearer "
                    "end of it: {outside}.",
                    len(outside),
                    listed([i.label for i in outside]),
                )
            ]
        return [
            msg(
                "{label} is outside the cohort's range ({low:.4g} to {amount}), and was scored as "
                "the nearer end of it.",
                i.label,
                ranges[i.name].low,
                i.amount(ranges[i.name].high, 4),
            )
            for i in outside
        ]


def transform(x: Floats, inputs: tuple[Input, ...]) -> Floats:
    columns = [np.log(x[:, k]) if i.logarithmic else x[:, k] for k, i in enumerate(inputs)]
    return np.column_stack(columns)


def risk_model_of(file: ModelFile) -> RiskModel:
    card = file.card
    network = Network.of(file.weights, len(card.inputs))
    if set(card.cohort.ranges) != {i.name for i in card.inputs}:
        raise ValueError(card.cohort.ranges)
    return RiskModel(card, network)


def can_shed_rows(file: ModelFile) -> bool:
    return file.weights.method == KERNEL_FORM


def without_rows(file: ModelFile) -> ModelFile:
    """The hidden-layer form, which may leave the clinic. Any other model stays as it is."""
    if not can_shed_rows(file):
        return file
    network = Network.of(file.weights, len(file.card.inputs))
    with threadpool_limits(1):  # or else the rounding would depend on the number of cores
        weights = network.without_rows().weights()
    return ModelFile(
        file.card.model_copy(update={"limits": (*file.card.limits, _IMITATED)}), weights
    )
