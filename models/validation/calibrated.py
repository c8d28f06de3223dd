"""Validates and calibrates, by person, any model that gives a raw output."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from models.arrays import Floats, Integers
from models.progress import OnProgress, stage
from models.validation.calibration import PlattScaling
from models.validation.folds import HeldOut, Predicted, cross_validate, inner_calibration
from models.validation.people import People

_INNER_FOLDS = 3
_RESAMPLES = 200


@dataclass(frozen=True, eq=False)
class Outputs:
    raw: Floats  # larger is more positive
    quantity: Floats | None = None


# Gets the rows to fit on and the rows to answer for.
FitAndAnswer = Callable[[Integers, Integers, OnProgress], Outputs]


def validate_and_calibrate(
    fit_and_answer: FitAndAnswer, people: People, repeats: int, on_progress: OnProgress
) -> tuple[HeldOut, PlattScaling]:
    """A fold is calibrated within its own people, and the final model on held-out outputs."""
    raw = np.zeros(len(people))

    def fold(fitting: Integers, held_out: Integers, progress: OnProgress) -> Predicted:
        stages = (stage(progress, index, _INNER_FOLDS + 1) for index in count())
        calibration = inner_calibration(
            lambda seen, unseen: fit_and_answer(seen, unseen, next(stages)).raw,
            people,
            fitting,
            folds=_INNER_FOLDS,
        )
        outputs = fit_and_answer(fitting, held_out, next(stages))
        raw[held_out] = outputs.raw
        return Predicted(calibration.probability(outputs.raw), outputs.quantity)

    answers = cross_validate(fold, people, repeats=repeats, on_progress=on_progress)
    return answers, PlattScaling.fit(raw, people, _RESAMPLES)
