"""Cross-validation by person, for any kind of model: how it does on people whom it has not seen."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from models.arrays import Flags, Floats, Integers
from models.progress import OnProgress, silent, stage
from models.validation.calibration import RESAMPLES, PlattScaling
from models.validation.people import FOLDS, People
from models.workers import watched_threads

Result = TypeVar("Result")

INNER_FOLDS = 3


@dataclass(frozen=True, eq=False)
class Split:
    """One fold's work. All that learns, the calibration too, may see only the `fitting` rows."""

    fitting: Integers
    held_out: Integers
    repeat: int
    on_progress: OnProgress


@dataclass(frozen=True, eq=False)
class Predicted:
    """A model's answers for some rows."""

    probability: ArrayLike
    quantity: ArrayLike | None = None  # where it also estimates a number
    threshold: float | None = None  # flags a row; by default the prevalence where it was fitted


@dataclass(frozen=True, eq=False)
class Outputs:
    """A model's answers before they are calibrated."""

    raw: Floats  # larger is more positive
    quantity: Floats | None = None


@dataclass(frozen=True, eq=False)
class HeldOut:
    """Each row's answers from models that had not seen that person, as (repeats, rows)."""

    probability: Floats
    flagged: Flags
    quantity: Floats | None = None
    folds: int = FOLDS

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


def in_folds(
    work: Callable[[Split], Result],
    people: People,
    *,
    repeats: int = 1,
    folds: int = FOLDS,
    seed: int = 0,
    jobs: int | None = None,
    on_progress: OnProgress = silent,
) -> list[tuple[Integers, Result]]:
    """The one loop over folds, outer or inner: each fold's held-out rows, and its result.

    Repeat r is dealt with the seed `seed + r`, so all methods meet the same splits. With `jobs`,
    the folds run in threads, and only a finished one counts as progress.
    """
    splits = [(*rows, r) for r in range(repeats) for rows in people.splits(seed + r, folds)]

    def run(index: int, progress: OnProgress) -> tuple[Integers, Result]:
        progress(0)
        return splits[index][1], work(Split(*splits[index], progress))

    if jobs is not None:
        return watched_threads(run, range(len(splits)), jobs, on_progress)
    return [run(index, stage(on_progress, index, len(splits))) for index in range(len(splits))]


def by_row(results: list[tuple[Integers, Floats]]) -> Floats:
    """One repeat's results, in the order of the rows. Their last axis is the row."""
    rows, values = (np.concatenate(each, axis=-1) for each in zip(*results, strict=True))
    return np.ascontiguousarray(values[..., np.argsort(rows)])


def cross_validate(
    predict: Callable[[Split], Predicted], people: People, repeats: int = 1
) -> HeldOut:
    """For a method that calibrates itself."""
    return HeldOut.gather(people, in_folds(predict, people, repeats=repeats))


def validate_and_calibrate(
    answer: Callable[[Split], Outputs], people: People, repeats: int, on_progress: OnProgress
) -> tuple[HeldOut, PlattScaling]:
    """For a method that gives raw outputs. Each fold is calibrated by inner folds of its own.

    The scaling that is returned is for the final model, from the last repeat's held-out outputs.
    """
    raw = np.zeros(len(people))

    def predict(outer: Split) -> Predicted:
        rows, seen = outer.fitting, people.take(outer.fitting)
        stages = (stage(outer.on_progress, index, INNER_FOLDS + 1) for index in count())

        def answered(fitting: Integers, held_out: Integers) -> Outputs:
            return answer(Split(fitting, held_out, outer.repeat, next(stages)))

        inner = in_folds(
            lambda s: answered(rows[s.fitting], rows[s.held_out]).raw, seen, folds=INNER_FOLDS
        )
        outputs = answered(rows, outer.held_out)
        raw[outer.held_out] = outputs.raw
        probability = PlattScaling.fit(by_row(inner), seen).probability(outputs.raw)
        return Predicted(probability, outputs.quantity)

    answers = in_folds(predict, people, repeats=repeats, on_progress=on_progress)
    return HeldOut.gather(people, answers), PlattScaling.fit(raw, people, RESAMPLES)
