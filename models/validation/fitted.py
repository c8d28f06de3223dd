"""What training any method hands back, and how that becomes a model with a card."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from messages import msg
from models.arrays import Floats, Integers
from models.files.card import (
    Card,
    Cohort,
    CohortRange,
    Input,
    Kind,
    PermutationTest,
    Rival,
    Validation,
)
from models.files.model_file import ModelFile, Weights
from models.validation.baseline import age_and_sex_alone, age_span
from models.validation.folds import HeldOut
from models.validation.people import People

_LIMIT = msg(
    "It was validated on one cohort only, and the probability carries that cohort's prevalence."
)


@dataclass(frozen=True, eq=False)
class Fitted:
    """A method's weights from all rows, and its answers for people whom it had not seen."""

    weights: Weights
    held_out: HeldOut
    inputs: tuple[Input, ...] = ()  # those of the features offered that it needs
    ranges: dict[str, CohortRange] = field(default_factory=dict)
    settings: dict[str, float] = field(default_factory=dict)
    limits: tuple[str, ...] = ()
    permutation: PermutationTest | None = None
    validation: Validation | None = None  # where its figures are not those of `held_out`
    # The models of the first repeat's folds, if they are kept: each can score any later visit of
    # the people whom it did not see.
    folds: tuple["Fold", ...] = ()


@dataclass(frozen=True, eq=False)
class Fold:
    held_out_rows: Integers
    weights: Weights
    inputs: tuple[Input, ...] = ()
    ranges: dict[str, CohortRange] = field(default_factory=dict)

    def model(self, card: Card) -> ModelFile:
        cohort = card.cohort.model_copy(update={"ranges": self.ranges})
        return ModelFile(
            card.model_copy(update={"inputs": self.inputs, "cohort": cohort}), self.weights
        )


@dataclass(frozen=True, eq=False)
class Study:
    """The question and the cohort, which all methods share. The texts are those of `Card`."""

    name: str
    kind: Kind
    target: str
    label: str
    meaning: str
    description: str
    credit: str
    people: People
    age_and_sex: Floats  # (rows, 2): years, and 1 for female; NaN where unknown
    limits: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()  # limits that are not to stand beside every score
    quantity: tuple[str, Floats] | None = None  # its label, and its value in each row
    signal: Input | None = None  # the input of methods that name none
    left_out: dict[str, str] = field(default_factory=dict)
    sensors: tuple[str, ...] = ()

    def models(self, by_method: Mapping[str, Fitted]) -> list[ModelFile]:
        """The best validated first. Each card lists the other methods."""
        comparable = all(fitted.validation is None for fitted in by_method.values())
        baseline = age_and_sex_alone(self.age_and_sex, self.people) if comparable else None
        cards = [self._card(method, fitted) for method, fitted in by_method.items()]
        cards.sort(key=lambda card: -card.validation.auc.value - card.validation.g_mean.value)
        models = []
        for card in cards:
            rivals = tuple(_as_rival(other) for other in cards if other is not card)
            update = {"rivals": rivals, "age_and_sex_auc": baseline and baseline.auc}
            models.append(ModelFile(card.model_copy(update=update), by_method[card.method].weights))
        return models

    def _card(self, method: str, fitted: Fitted) -> Card:
        from models.validation.figures import (  # scipy.stats is slow to import
            quantity_of,
            validation_of,
        )

        people, estimated = self.people, fitted.held_out.quantity
        return Card(
            name=self.name,
            kind=self.kind,
            target=self.target,
            label=self.label,
            meaning=self.meaning,
            method=method,
            inputs=fitted.inputs or ((self.signal,) if self.signal else ()),
            cohort=Cohort(
                description=self.description,
                credit=self.credit,
                people=people.count,
                positives=people.positives,
                rows=len(people) if len(people) > people.count else None,
                ages_years=age_span(self.age_and_sex[:, 0]),
                ranges=fitted.ranges,
                sensors=self.sensors,
            ),
            validation=fitted.validation
            or validation_of(people, fitted.held_out, fitted.permutation),
            age_and_sex_auc=None,
            quantity=None
            if self.quantity is None or estimated is None
            else quantity_of(self.quantity[0], people, self.quantity[1], estimated),
            settings=fitted.settings,
            limits=(*self.limits, _LIMIT, *fitted.limits, *self.cautions),
            left_out=self.left_out,
        )


def _as_rival(card: Card) -> Rival:
    return Rival(
        name=card.method,
        auc=card.validation.auc,
        g_mean=card.validation.g_mean,
        mean_absolute_error=card.quantity.mean_absolute_error if card.quantity else None,
    )
