"""What any model says about one person."""

from dataclasses import dataclass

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


def age_warnings(card: Card, age_years: float | None) -> list[str]:
    if card.cohort.ages_years is None:
        return []
    youngest, oldest = card.cohort.ages_years
    if age_years is None:
        return [f"The age is not known; the cohort was aged {youngest} to {oldest}."]
    if youngest <= age_years < oldest + 1:
        return []
    return [
        f"Age {age_years:.0f} is outside the cohort ({youngest} to {oldest}), "
        "so the score may not apply."
    ]
