"""Model files between clinics, and the short battery that a model allows."""

from pathlib import Path

from app.clinic.data.own_models import NewModel, OwnModel, add_models
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.scoring.own_scores import built_in_target, require_same_definitions, tasks_needed
from app.workflows.output import writing
from assessment.batteries import Battery, shipped_batteries
from assessment.tasks import all_tasks
from messages import listed, msg
from models.errors import ModelError
from models.files.card import Card
from models.files.model_file import ModelFile, read_model_file, refusing_damage
from models.loading import model_of
from models.tabular.risk_model import without_rows

_MAX_LABEL_LENGTH = 60  # leaves room in a battery's title


def write_model(file: ModelFile, path: Path) -> None:
    with writing(path, msg("the model")) as stream:
        stream.write(file.to_bytes())


def export_model(clinic: Clinic, file: ModelFile, path: Path, *, with_rows: bool) -> None:
    file = file if with_rows else without_rows(file)
    if file.weights.contains_training_rows:
        clinic.authorise(
            Act.EXPORT_COHORT, msg("model with patients' rows: {target}", file.card.target)
        )
    else:
        clinic.authorise(Act.TRAIN, msg("model exported: {target}", file.card.target))
    write_model(file, path)


def import_model(clinic: Clinic, path: Path) -> OwnModel:
    clinic.require(Act.TRAIN)
    file = read_model_file(path)
    with refusing_damage(path.name):
        if file.card.kind == "reference":
            raise ModelError("this is a reference model; those come with Kinecog")
        if built_in_target(file.card) is None and (
            foreign := [each.label for each in file.card.inputs if each.definition is None]
        ):
            raise ModelError(
                "Kinecog does not measure its inputs ({foreign}); `kinecog score` applies it to a "
                "table",
                listed(foreign),
            )
        require_same_definitions(file.card)
        model_of(file)
    with clinic.audited(Act.TRAIN, msg("model imported")):
        return add_models(clinic, [NewModel(file, imported=True)])[0]


def short_battery(card: Card) -> tuple[Battery, int] | None:
    """The actions that the model needs, and the minutes that they save against the full battery."""
    motor = [task.name for task in all_tasks() if task.family == "motor"]
    full = max(shipped_batteries(), key=lambda each: len(set(each.tasks) & set(motor)))
    tasks = tuple(tasks_needed(card))
    short = Battery(title=msg("Short: {label}", card.label[:_MAX_LABEL_LENGTH]), tasks=tasks)
    saved = full.typical_minutes - short.typical_minutes
    return (short, saved) if set(tasks) & set(motor) and saved > 0 else None
