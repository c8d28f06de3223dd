"""Cross-validation by person, for any kind of model: how it does on people whom it has not seen."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from models.arrays import Flags, Floats, Integers
from models.progress import OnProgress, silent, stage
from models.validation.calibration import PlattScaling
from models.validation.people import FOLDS, People


@dataclass(frozen=True, eq=False)
class Predicted:
    """A model's answers for some rows."""

    probability: ArrayLike
    quantity: ArrayLike | None = None  # where it also estimates a number
    threshold: float | None = None  # flags a row; by default the prevalence where it was fitted


# Gets the rows to fit on and the rows to predict. All that learns must happen inside it.
FitAndPredict = Callable[[Integers, Integers, OnProgress], Predicted]


@dataclass(frozen=True, eq=False)
class HeldOut:
    """Each row's answers from models that had not seen that person, as (repeats, rows)."""

    probability: Floats
    flagged: Flags
    quantity: Floats | None = None
    folds: int = FOLDS
    nested: bool = True  # all that learns, the calibration too, saw only its own fold's people

    @classmethod
    def gather(cls, people: People, answers: list[tuple[Integers, Predicted]]) -> "HeldOut":
        """From each fold's held-out rows and answers, repeat after repeat."""
        repeats = sum(len(rows) for rows, _ in answers) // len(people)
        folds = len(answers) // repeats
        probability, threshold, quantity = np.full((3, repeats, len(people)), np.nan)
        for index, (rows, answer) in enumerate(answers):
            place = (index // folds, rows)
            probability[place] = answer.probability
            prevalence = np.delete(people.positive, rows).mean()
            threshold[place] = prevalence if answer.threshold is None else answer.threshold
            if answer.quantity is not None:
                quantity[place] = answer.quantity
        estimated = None if np.isnan(quantity).all() else quantity
        return cls(probability, probability > threshold + 1e-9, estimated, folds)


def cross_validate(
    fit_and_predict: FitAndPredict,
    people: People,
    *,
    repeats: int = 1,
    folds: int = FOLDS,
    seed: int = 0,
    on_progress: OnProgress = silent,
) -> HeldOut:
    """Repeat r uses `people.splits(seed + r)`, so all methods meet the same splits."""
    splits = [each for repeat in range(repeats) for each in people.splits(seed + repeat, folds)]
    answers = []
    for index, (fitting, held_out) in enumerate(splits):
        progress = stage(on_progress, index, len(splits))
        progress(0)
        answers.append((held_out, fit_and_predict(fitting, held_out, progress)))
    return HeldOut.gather(people, answers)


def inner_calibration(
    outputs: Callable[[Integers, Integers], ArrayLike],
    people: People,
    rows: Integers,
    *,
    folds: int = FOLDS,
    resamples: int = 0,
) -> PlattScaling:
    """Calibrates within `rows` alone. `outputs(fitting, held_out)` gives a model's raw outputs."""
    inner = people.take(rows)
    held_out_outputs = np.zeros(len(rows))
    for fitting, held_out in inner.splits(0, folds):
        held_out_outputs[held_out] = outputs(rows[fitting], rows[held_out])
    return PlattScaling.fit(held_out_outputs, inner, resamples)
