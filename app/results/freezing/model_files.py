"""Freezing models as files, with their cards."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from app.results.freezing.agreement import Agreement
from assessment.signals.freezing.features import REVISION
from assessment.signals.freezing.weights import SHIPPED_MODEL, Networks, as_arrays, from_arrays
from models.errors import ModelError
from models.files.card import Input, Validation
from models.files.model_file import ModelFile, Weights, read_model_file, refusing_damage
from resources import resource_path

TARGET = "freezing"
MEANING = "froze"
INPUT = Input(
    name="freezing.acceleration",
    label="Acceleration of the ankle; of the thigh and lower back too, where recorded",
    unit="m/s²",
    definition=str(REVISION),
)
BLIND_SPOTS = (
    "A freeze without any trembling looks like standing still, and is missed.",
    "A leg's tremor at rest, foot tapping or running can pass for a freeze.",
)
_METHOD = "freezing-windows"


def weights_of(networks: Networks) -> Weights:
    return Weights(_METHOD, as_arrays(networks))


def networks_of(file: ModelFile) -> Networks:
    if file.weights.method != _METHOD:
        raise ModelError(f"this is a model of “{file.card.label}”, not of freezing of gait")
    if [each.definition for each in file.card.inputs] != [INPUT.definition]:
        raise ModelError("the model's inputs are measured in another way now; train it again")
    if not (networks := from_arrays(file.weights.arrays)):
        raise ModelError("the model holds no weights")
    return networks


@cache
def shipped_model() -> ModelFile:
    return read_model_file(resource_path(SHIPPED_MODEL))


def open_model(path: Path | None, *, simulated: bool) -> tuple[ModelFile, Networks]:
    """Without a path, the shipped one."""
    file = shipped_model() if path is None else read_model_file(path)
    with refusing_damage(path.name if path else file.card.name):
        if file.card.kind == "demo" and not simulated:
            raise ModelError("a demo model knows only simulated people, and scores no real one")
        return file, networks_of(file)


def validation_by_window(agreement: Agreement, person: Sequence[object], method: str) -> Validation:
    """`person` is for each walk. Intervals come from resampling people."""
    from models.validation.figures import validation_of
    from models.validation.folds import HeldOut
    from models.validation.people import People

    people = People.of(agreement.truth, np.array(person)[agreement.walk])
    # Rounded, since the intervals' cost grows with the number of different probabilities.
    held_out = HeldOut(agreement.probability.round(3)[None], agreement.flagged[None])
    text = f"{method} Figures are for half-second windows; {agreement.episodes_in_words}."
    # Shuffling labels between people tests nothing where each person has both classes.
    return validation_of(people, held_out).model_copy(update={"method": text, "permutation": None})
