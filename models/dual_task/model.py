"""A trained dual-task network, as it is stored and applied. Needs no torch."""

from dataclasses import replace

import numpy as np

from messages import msg
from models.arrays import Floats
from models.deep.runtime import OnnxNetwork
from models.dual_task.samples import Sample
from models.files.model_file import ModelFile
from models.files.score import Score
from models.validation.calibrated import CalibratedModel

_OUTSIDE = msg(
    "An answer speed or correct rate is outside the cohort's range, and was scored as the nearer "
    "end of it."
)


class DualTaskModel(CalibratedModel):
    def __init__(self, file: ModelFile) -> None:
        super().__init__(file)
        self.network = OnnxNetwork(file.weights.graphs["network"])

    def score(self, sample: Sample, *, age_years: float | None = None) -> Score:
        """The probability of a low score, and as `quantity` the score itself."""
        low, median, high = self._arrays["answers"]
        within = np.clip(sample.answers, low, high)
        output, standardised = self._outputs(replace(sample, answers=within))
        typical, _ = self._outputs(replace(sample, answers=np.broadcast_to(median, within.shape)))
        usual = self._calibration.probability(typical)
        explanation = msg(
            "With the cohort's usual answers, the same stepping would give {usual:.0%}.", usual
        )
        return self._score(
            output,
            age_years,
            [] if np.array_equal(within, sample.answers) else [_OUTSIDE],
            explanation=(explanation,),
            quantity=float(score_from(standardised, self._arrays["scores"])),
        )

    def _outputs(self, sample: Sample) -> Floats:
        return np.asarray(self.network(*sample.scored_inputs()).mean(axis=0), dtype=np.float64)


def describe_scores(scores: Floats) -> Floats:
    return np.array([scores.mean(), scores.std() or 1.0, scores.min(), scores.max()])


def describe_answers(answers: Floats) -> Floats:
    """(3, values, 1): the lowest, median and highest of (rows, values, trials)."""
    return np.asarray(np.quantile(answers, [0, 0.5, 1], axis=(0, 2))[..., None])


def score_from(standardised: Floats, described: Floats) -> Floats:
    mean, spread, lowest, highest = described
    return np.asarray(np.clip(mean + spread * standardised, lowest, highest))
