"""The models that a clinic has trained or imported."""

import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from app.clinic.records import Visit
from app.clinic.roles import Act
from app.clinic.store import Clinic
from messages import msg
from models.files.model_file import ModelFile

State = Literal["new", "active", "retired"]


@dataclass(frozen=True)
class OwnModel:
    id: str
    target: str
    added_at: datetime
    state: State
    recommended: bool  # it validated best of those that were trained with it
    imported: bool


@dataclass(frozen=True)
class OutOfFold:
    """A visit that a model was trained on, scored by folds that had not seen the patient."""

    visit_id: str
    probability: float
    quantity: float | None
    fingerprint: str  # of the visit's features at that time
    fold: int | None  # whose model is kept


@dataclass(frozen=True, eq=False)
class NewModel:
    file: ModelFile
    recommended: bool = False
    imported: bool = False
    visits: Sequence[OutOfFold] = ()
    folds: Sequence[ModelFile] = ()


def add_models(clinic: Clinic, models: list[NewModel]) -> list[OwnModel]:
    """All of them, or none."""
    now = datetime.now().astimezone().replace(microsecond=0)
    added = []
    with clinic.transaction() as connection:
        for new in models:
            id_, target = uuid.uuid4().hex, new.file.card.target
            connection.execute(
                "INSERT INTO models VALUES (?, ?, ?, 'new', ?, ?, ?)",
                (id_, target, now.isoformat(), new.recommended, new.imported, new.file.to_bytes()),
            )
            connection.executemany(
                "INSERT INTO out_of_fold VALUES (?, ?, ?, ?, ?, ?)",
                [(id_, *vars(visit).values()) for visit in new.visits],
            )
            connection.executemany(
                "INSERT INTO fold_models VALUES (?, ?, ?)",
                [(id_, index, fold.to_bytes()) for index, fold in enumerate(new.folds)],
            )
            added.append(OwnModel(id_, target, now, "new", new.recommended, new.imported))
    return added


def own_models(clinic: Clinic) -> list[OwnModel]:
    """The newest first."""
    rows = clinic.run(
        "SELECT id, target, added_at, state, recommended, imported FROM models "
        "ORDER BY julianday(added_at) DESC, rowid"
    )
    return [
        OwnModel(id_, target, datetime.fromisoformat(at), state, bool(best), bool(imported))
        for id_, target, at, state, best, imported in rows
    ]


def model_file(clinic: Clinic, model: OwnModel, fold: int | None = None) -> ModelFile:
    if fold is None:
        rows = clinic.run("SELECT file FROM models WHERE id = ?", model.id)
    else:
        query = "SELECT file FROM fold_models WHERE model_id = ? AND fold = ?"
        rows = clinic.run(query, model.id, fold)
    return ModelFile.from_bytes(rows[0][0], msg("The stored model"))


def activate(clinic: Clinic, model: OwnModel) -> None:
    """Retires the model that answered the same question."""
    with clinic.audited(Act.TRAIN, msg("model activated: {target}", model.target)) as connection:
        connection.execute(
            "UPDATE models SET state = 'retired' WHERE target = ? AND state = 'active'",
            (model.target,),
        )
        connection.execute("UPDATE models SET state = 'active' WHERE id = ?", (model.id,))


def retire(clinic: Clinic, model: OwnModel) -> None:
    with clinic.audited(Act.TRAIN, msg("model retired: {target}", model.target)):
        clinic.run("UPDATE models SET state = 'retired' WHERE id = ?", model.id)


def delete_model(clinic: Clinic, model: OwnModel) -> None:
    with clinic.audited(Act.TRAIN, msg("model deleted: {target}", model.target)):
        clinic.run("DELETE FROM models WHERE id = ?", model.id)


def convert_files(
    clinic: Clinic, model: OwnModel, convert: Callable[[ModelFile], ModelFile]
) -> None:
    """The model's own, and those of its folds."""
    with clinic.audited(Act.TRAIN, msg("model converted: {target}", model.target)):
        converted = convert(model_file(clinic, model)).to_bytes()
        clinic.run("UPDATE models SET file = ? WHERE id = ?", converted, model.id)
        for (fold,) in clinic.run("SELECT fold FROM fold_models WHERE model_id = ?", model.id):
            converted = convert(model_file(clinic, model, fold)).to_bytes()
            statement = "UPDATE fold_models SET file = ? WHERE model_id = ? AND fold = ?"
            clinic.run(statement, converted, model.id, fold)


def trained_on(clinic: Clinic, model: OwnModel, visit: Visit) -> list[OutOfFold]:
    """This visit, and the patient's others, where the model was trained on them."""
    rows = clinic.run(
        "SELECT visit_id, probability, quantity, fingerprint, fold FROM out_of_fold "
        "JOIN visits ON visits.id = visit_id WHERE model_id = ? AND patient_id = ? "
        "ORDER BY visit_id != ?",
        *(model.id, visit.patient_id, visit.id),
    )
    return [OutOfFold(*row) for row in rows]
