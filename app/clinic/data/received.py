"""Filing records that were made in another clinic, under the ids that they came with."""

from datetime import datetime

from app.clinic.data.labels import Label
from app.clinic.records import Attempt, Visit
from app.clinic.store import Clinic


def is_pseudonym(record_id: str) -> bool:
    """The store's own ids are UUIDs of version 4, and those in a bundle are of version 5."""
    return record_id[12:13] == "5"


def add_visit(clinic: Clinic, visit: Visit) -> None:
    statement = "INSERT INTO visits (id, patient_id, started_at) VALUES (?, ?, ?)"
    clinic.run(statement, visit.id, visit.patient_id, visit.started_at.isoformat())


def define_label(clinic: Clinic, label: Label) -> None:
    values = (label.name, label.title, label.at_most, label.at_least)
    clinic.run("INSERT INTO own_labels VALUES (?, ?, ?, ?)", *values)


def has_attempt(clinic: Clinic, attempt_id: str) -> bool:
    return bool(clinic.run("SELECT 1 FROM attempts WHERE id = ?", attempt_id))


def corrected_at(clinic: Clinic, attempt: Attempt) -> datetime | None:
    query = "SELECT made_at FROM corrections WHERE attempt_id = ? ORDER BY id DESC LIMIT 1"
    rows = clinic.run(query, attempt.id)
    return datetime.fromisoformat(rows[0][0]) if rows else None


def date_correction(clinic: Clinic, attempt: Attempt, made_at: datetime) -> None:
    """The latest one keeps the time at which it was made, not that of its arrival."""
    clinic.run(
        "UPDATE corrections SET made_at = ? "
        "WHERE id = (SELECT max(id) FROM corrections WHERE attempt_id = ?)",
        *(made_at.isoformat(), attempt.id),
    )
