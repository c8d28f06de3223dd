"""What a reader must know before believing a model."""

from typing import Literal

from pydantic import BaseModel, Field, PositiveInt

from messages.fields import Stored, Unit

SIGNIFICANCE = 0.05

Kind = Literal["reference", "facility", "demo"]


class Estimate(BaseModel, frozen=True):
    """A validated figure with its 95% interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:.2f} ({self.low:.2f}–{self.high:.2f})"


class CalibrationBin(BaseModel, frozen=True):
    predicted: float  # the mean probability given
    observed: float  # the share that was positive
    share: float  # of all rows


class Confusion(BaseModel, frozen=True):
    """Rows, as the mean over the repeats."""

    true_positives: float
    false_negatives: float
    false_positives: float
    true_negatives: float

    @property
    def accuracy(self) -> float:
        right = self.true_positives + self.true_negatives
        return right / (right + self.false_positives + self.false_negatives)


class PermutationTest(BaseModel, frozen=True):
    p: float
    permutations: int
    retrained: bool  # else the labels were shuffled against fixed held-out scores


class Validation(BaseModel, frozen=True):
    method: Stored
    auc: Estimate
    sensitivity: Estimate
    specificity: Estimate
    g_mean: Estimate
    brier: Estimate
    roc: tuple[tuple[float, float], ...] = ()  # 1 - specificity, sensitivity
    calibration: tuple[CalibrationBin, ...] = ()
    confusion: Confusion | None = None
    permutation: PermutationTest | None = None

    @property
    def better_than_chance(self) -> bool:
        passed = self.permutation is None or self.permutation.p <= SIGNIFICANCE
        return passed and self.auc.low > 0.5


class EstimatedQuantity(BaseModel, frozen=True):
    """A number that the model estimates beside its probability, such as the MMSE score."""

    label: Stored
    mean_absolute_error: Estimate
    error_of_the_median: Estimate  # of giving everybody the cohort's median
    error_95: float  # 95% of the held-out errors were smaller
    bounds: tuple[float, float]  # of the cohort's values


class Rival(BaseModel, frozen=True):
    """Another method, validated on the same splits."""

    name: Stored
    auc: Estimate
    g_mean: Estimate
    mean_absolute_error: Estimate | None = None


class Input(BaseModel, frozen=True):
    name: str
    label: Stored
    unit: Unit
    logarithmic: bool = False  # for a skewed, positive quantity
    definition: str | None = None  # changes whenever the input's meaning does
    stability: float | None = None  # the share of the outer folds that selected it too
    category: str | None = None  # for a column of text: 1 where it holds this, else 0

    def amount(self, value: float, digits: int = 3) -> str:
        number = f"{value:.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"
        unit = "" if self.unit == "count" else self.unit
        return number + unit if unit in ("", "°") else f"{number} " + unit


class CohortRange(BaseModel, frozen=True):
    low: float
    median: float
    high: float


class Cohort(BaseModel, frozen=True):
    description: Stored
    credit: Stored
    people: PositiveInt
    positives: int
    ages_years: tuple[int, int] | None
    ranges: dict[str, CohortRange] = {}  # by input, where an input is one number
    rows: int | None = None  # where people have several
    # The cameras that recorded it, by name, where they are known.
    sensors: tuple[str, ...] = Field(default=(), exclude_if=lambda names: not names)

    @property
    def prevalence(self) -> float:
        return self.positives / self.people


class Card(BaseModel, frozen=True):
    name: str
    kind: Kind
    target: str  # models with the same target answer the same question from other inputs
    label: Stored  # what the cohort recorded, and no more
    meaning: Stored  # completes "Of 100 people in the cohort with such results, about 40 ..."
    inputs: tuple[Input, ...]
    cohort: Cohort
    validation: Validation
    age_and_sex_auc: Estimate | None  # None where the cohort does not give them
    settings: dict[str, float]
    limits: tuple[Stored, ...]  # the first is shown with every score
    method: Stored = "b-WELM"
    quantity: EstimatedQuantity | None = None
    rivals: tuple[Rival, ...] = ()
    left_out: dict[Stored, Stored] = {}  # columns that were not offered to the model, and why
