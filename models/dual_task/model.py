"""A trained dual-task network, as it is stored and applied. Needs no torch."""

from dataclasses import dataclass, replace

import numpy as np

from models.arrays import Floats
from models.deep.runtime import OnnxNetwork
from models.dual_task.samples import Sample
from models.files.model_file import Weights
from models.validation.calibration import PlattScaling

_METHOD = "dual-task-st-gcn"


@dataclass(frozen=True)
class NetworkAnswer:
    probability: float
    interval: tuple[float, float]
    score: float
    with_typical_answers: float  # the probability for this stepping and the cohort's median answers
    outside_cohort: bool  # an answer value was, and was scored as the nearer end of its range


@dataclass(frozen=True, eq=False)
class DualTaskModel:
    network: OnnxNetwork
    calibration: PlattScaling
    scores: Floats  # the cohort's mean, standard deviation, lowest and highest
    answers: Floats  # (3, values, 1): the cohort's lowest, median and highest

    @classmethod
    def from_weights(cls, weights: Weights) -> "DualTaskModel":
        if weights.method != _METHOD:
            raise ValueError(weights.method)
        arrays, network = weights.arrays, OnnxNetwork(weights.graphs["network"])
        return cls(
            network, PlattScaling(arrays["calibration"]), arrays["scores"], arrays["answers"]
        )

    def weights(self) -> Weights:
        arrays = {"calibration": self.calibration.lines, "scores": self.scores}
        return Weights(_METHOD, arrays | {"answers": self.answers}, {"network": self.network.graph})

    def read(self, sample: Sample) -> NetworkAnswer:
        low, median, high = self.answers
        within = np.clip(sample.answers, low, high)
        output, standardised = self._outputs(replace(sample, answers=within))
        typical, _ = self._outputs(replace(sample, answers=np.broadcast_to(median, within.shape)))
        return NetworkAnswer(
            probability=float(self.calibration.probability(output)),
            interval=self.calibration.interval(output),
            score=float(score_from(standardised, self.scores)),
            with_typical_answers=float(self.calibration.probability(typical)),
            outside_cohort=not np.array_equal(within, sample.answers),
        )

    def _outputs(self, sample: Sample) -> Floats:
        return np.asarray(self.network(*sample.scored_inputs()).mean(axis=0), dtype=np.float64)


def describe_scores(scores: Floats) -> Floats:
    return np.array([scores.mean(), scores.std() or 1.0, scores.min(), scores.max()])


def describe_answers(answers: Floats) -> Floats:
    """From (rows, values, trials)."""
    return np.asarray(np.quantile(answers, [0, 0.5, 1], axis=(0, 2))[..., None])


def score_from(standardised: Floats, described: Floats) -> Floats:
    mean, spread, lowest, highest = described
    return np.asarray(np.clip(mean + spread * standardised, lowest, highest))
