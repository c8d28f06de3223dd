"""What any model says about one person."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from messages import msg
from models.arrays import Floats
from models.files.card import Card, Input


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
    drivers: tuple[Driver, ...] = ()  # the strongest first
    warnings: tuple[str, ...] = ()
    explanation: tuple[str, ...] = ()  # what drove it, where the inputs are not single numbers
    quantity: float | None = None  # the estimate that `card.quantity` describes
    out_of_fold: bool = False  # from models that had not seen this person, who is in the cohort


class Model(Protocol):
    """What `load_model` returns. What is `given` depends on the method."""

    @property
    def card(self) -> Card: ...

    def score(self, given: Any, /, *, age_years: float | None = None) -> Score: ...


def with_each_at_its_median(card: Card, given: Floats) -> Floats:
    """The row as it is given, and then one for each input."""
    rows = np.tile(given, (len(given) + 1, 1))
    np.fill_diagonal(rows[1:], [card.cohort.ranges[each.name].median for each in card.inputs])
    return rows


def drivers_of(card: Card, values: Mapping[str, float], by_row: Floats) -> tuple[Driver, ...]:
    """From the probabilities of the rows of `with_each_at_its_median`."""
    drivers = [
        Driver(i, float(values[i.name]), card.cohort.ranges[i.name].median, float(effect))
        for i, effect in zip(card.inputs, by_row[0] - by_row[1:], strict=True)
    ]
    return tuple(sorted(drivers, key=lambda driver: -abs(driver.effect)))


def age_warnings(card: Card, age_years: float | None) -> list[str]:
    if card.cohort.ages_years is None:
        return []
    youngest, oldest = card.cohort.ages_years
    if age_years is None:
        return [
            msg(
                "The age is not known; the cohort was aged {youngest} to {oldest}.",
                youngest,
                oldest,
            )
        ]
    if youngest <= age_years < oldest + 1:
        return []
    return [
        msg(
            "Age {age:.0f} is outside the cohort ({youngest} to {oldest}), so the score may not "
            "apply.",
            age_years,
            youngest,
            oldest,
        )
    ]
