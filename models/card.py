"""What a reader must know before believing a model."""

from typing import Literal

from pydantic import BaseModel


class Estimate(BaseModel, frozen=True):
    """A validated figure with its 95% interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:.2f} ({self.low:.2f}–{self.high:.2f})"


class Validation(BaseModel, frozen=True):
    method: str
    auc: Estimate
    sensitivity: Estimate
    specificity: Estimate
    g_mean: Estimate
    brier: Estimate


class Input(BaseModel, frozen=True):
    name: str
    label: str
    unit: str
    logarithmic: bool = False  # for a skewed, positive quantity


class CohortRange(BaseModel, frozen=True):
    low: float
    median: float
    high: float


class Cohort(BaseModel, frozen=True):
    description: str
    credit: str
    people: int
    positives: int
    ages_years: tuple[int, int]
    ranges: dict[str, CohortRange]  # by input

    @property
    def prevalence(self) -> float:
        return self.positives / self.people


class Card(BaseModel, frozen=True):
    name: str
    kind: Literal["reference", "facility", "demo"]
    target: str  # models with the same target answer the same question from other inputs
    label: str  # what the cohort recorded, and no more
    meaning: str  # completes "Of 100 people in the cohort with such results, about 40 ..."
    inputs: tuple[Input, ...]
    cohort: Cohort
    validation: Validation
    age_and_sex_auc: Estimate
    settings: dict[str, float]
    limits: tuple[str, ...]
