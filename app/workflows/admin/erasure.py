"""Erasing a patient, and saying what else they were part of."""

from dataclasses import dataclass
from datetime import datetime
from enum import Enum

from app.clinic.backup.backups import backups_made
from app.clinic.data import amendments, own_models
from app.clinic.data.own_models import OwnModel
from app.clinic.records import Patient
from app.clinic.roles import Act
from app.clinic.store import Clinic
from messages import joined, long_date, msg
from models.errors import ModelError
from models.tabular.risk_model import can_shed_rows, without_rows


class Fate(Enum):
    """Of a model that was trained on the patient. The value says it, before and after."""

    KEPT = msg("stays, as it holds only weights. Train it again to undo their part in it")
    STRIPPED = msg("keeps only its weights, as it held patients' rows. Scores may shift slightly")
    DELETED = msg("is deleted, as it holds their measurements and cannot do without")


@dataclass(frozen=True)
class AffectedModel:
    model: OwnModel
    title: str
    fate: Fate


@dataclass(frozen=True)
class Erasure:
    visits: int
    recordings: int
    models: tuple[AffectedModel, ...]
    backups: tuple[tuple[str, datetime], ...]  # where each was saved, and when

    def consequences(self) -> list[str]:
        models = [
            msg(
                "The model “{title}” of {day} {fate}.",
                each.title,
                long_date(each.model.added_at),
                each.fate.value,
            )
            for each in self.models
        ]
        backups = [
            msg(
                "The backup of {day}, {when:%H:%M} still holds them: {where}",
                long_date(when),
                when,
                where,
            )
            for where, when in self.backups
        ]
        return [
            *(models or [msg("No model here was trained on them.")]),
            *(backups or [msg("No backup that this clinic knows of holds them.")]),
            msg("Reports, tables and models that were exported are out of Kinecog's reach."),
        ]


def plan_erasure(clinic: Clinic, patient: Patient) -> Erasure:
    """Changes nothing."""
    clinic.require(Act.ERASE)
    visits = clinic.visits(clinic.patient(patient.id).id)
    attempts = [a for visit in visits for tries in clinic.attempts(visit).values() for a in tries]
    models = [
        _affected(clinic, model)
        for model in own_models.own_models(clinic)
        if visits and own_models.trained_on(clinic, model, visits[0])
    ]
    since = amendments.known_since(clinic, patient)
    backups = [each for each in backups_made(clinic) if since is None or each[1] >= since]
    recordings = sum(attempt.skip_reason is None for attempt in attempts)
    return Erasure(len(visits), recordings, tuple(models), tuple(backups))


def erase_patient(clinic: Clinic, patient: Patient) -> Erasure:
    clinic.require(Act.ERASE)
    with clinic.transaction():
        erasure = plan_erasure(clinic, patient)
        for each in erasure.models:
            if each.fate is Fate.DELETED:
                own_models.delete_model(clinic, each.model)
            elif each.fate is Fate.STRIPPED:
                own_models.convert_files(clinic, each.model, without_rows)
        amendments.erase_rows(clinic, patient)
    amendments.erase_files(clinic)
    return erasure


def _affected(clinic: Clinic, model: OwnModel) -> AffectedModel:
    try:
        file = own_models.model_file(clinic, model)
        if not file.weights.contains_training_rows:
            fate = Fate.KEPT
        else:
            fate = Fate.STRIPPED if can_shed_rows(file) else Fate.DELETED
    except ModelError:  # nobody can tell what it holds
        return AffectedModel(model, model.target, Fate.DELETED)
    return AffectedModel(model, joined(", ", [file.card.label, file.card.method]), fate)
