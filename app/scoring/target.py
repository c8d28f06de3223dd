"""A question that a clinic's own model can answer, and the methods that compete for it.

A method only fits weights, whose id finds the code that applies them. Labels, cohort, card, model
file, the models page and the score's place in a visit are the same for all of them.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from assessment.analysis import Analysis
from assessment.progress import OnProgress
from models.arrays import Floats
from models.deep import WITHOUT_TORCH, can_train_networks
from models.files.card import Input
from models.files.score import Score
from models.validation.fitted import Fitted
from models.validation.people import MIN_PEOPLE, MIN_PER_CLASS, People

Analyses = Mapping[str, Analysis]  # of one visit, by task


@dataclass(frozen=True, eq=False)
class Examples:
    """The labelled visits, a row each."""

    people: People
    features: tuple[Input, ...]  # of the target's tasks
    x: Floats  # (rows, features); NaN where not measured
    signals: Sequence[Any]  # the target's `signal` of each row, read from disk at every access
    quantity: Floats  # the target's `quantity` label; NaN where there is none
    ages_years: Floats  # NaN where unknown
    repeats: int  # for `cross_validate`, so that all methods meet the same splits
    quick: bool
    workspace: Path  # for checkpoints; it outlives a cancel, while the rows stay the same


@dataclass(frozen=True)
class Method:
    name: str  # for `--method`
    title: str  # only shown
    fit: Callable[[Examples, OnProgress], Fitted]
    always: bool = False  # a cheap rival, which is trained whatever else is chosen
    is_network: bool = False  # needs torch and takes minutes, so the demo leaves it to be chosen

    def unavailable(self) -> str | None:
        """Why it cannot be trained on this PC."""
        return WITHOUT_TORCH if self.is_network and not can_train_networks() else None


@dataclass(frozen=True)
class SignalInput:
    """An input that is no single number, such as a skeleton clip."""

    input: Input  # raise its `definition` whenever `read` changes its meaning
    read: Callable[[Analyses], Any]  # gets all of the target's tasks; may raise NotMeasurable
    # Gets the model, the signal and the age.
    score: Callable[[Any, Any, int | None], Score] = lambda m, s, age: m.score(s, age_years=age)


@dataclass(frozen=True)
class Target:
    name: str  # stored on the card: never change it
    order: int
    title: str  # "Stroke, from the dot game"
    meaning: str  # completes "Of 100 people in the cohort with such results, about 40 ..."
    label: str  # the name of a label; see app.clinic.data.labels
    methods: tuple[Method, ...]
    tasks: tuple[str, ...] = ()  # empty: the motor battery
    at_most: float | None = None  # for a numeric label: positive at or below this
    at_least: float | None = None
    signal: SignalInput | None = None
    quantity: str | None = None  # a numeric label that methods may estimate too
    repeats: int = 10  # of the cross-validation; a quick training has at most 2
    min_people: int = MIN_PEOPLE
    min_per_class: int = MIN_PER_CLASS
    limits: tuple[str, ...] = ()
    # For a label that is marked in the recordings themselves; it gives None where there is none.
    label_from: Callable[[Analyses], float | None] | None = None
    how_to_label: str | None = None

    def is_positive(self, value: float) -> bool:
        if self.at_most is not None:
            return value <= self.at_most
        return value >= (1 if self.at_least is None else self.at_least)
