"""What a clinician adds to an attempt: the conditions it was made in, and corrections."""

from dataclasses import dataclass
from datetime import datetime

from pydantic import TypeAdapter

from app.clinic.records import Attempt
from app.clinic.roles import Act
from app.clinic.store import Clinic
from assessment.measures.trial import UNCORRECTED, Correction
from messages import msg

_CORRECTION = TypeAdapter(Correction)


@dataclass(frozen=True)
class Conditions:
    aid: str | None = None
    stop_reason: str | None = None  # why a recording was ended early
    unable: bool = False  # it was skipped or stopped because the patient cannot do it safely


def conditions_of(clinic: Clinic, attempt: Attempt) -> Conditions:
    query = "SELECT aid, stop_reason, unable FROM conditions WHERE attempt_id = ?"
    rows = clinic.run(query, attempt.id)
    return Conditions(rows[0][0], rows[0][1], bool(rows[0][2])) if rows else Conditions()


def set_conditions(clinic: Clinic, attempt: Attempt, conditions: Conditions) -> None:
    aid, reason = (
        " ".join((t or "").split()) or None for t in (conditions.aid, conditions.stop_reason)
    )
    statement = "INSERT OR REPLACE INTO conditions VALUES (?, ?, ?, ?)"
    with clinic.audited(Act.CHANGE, f"conditions: {attempt.task}", attempt):
        clinic.run(statement, attempt.id, aid, reason, conditions.unable)


def correction_of(clinic: Clinic, attempt: Attempt) -> Correction:
    query = "SELECT correction FROM corrections WHERE attempt_id = ? ORDER BY id DESC LIMIT 1"
    rows = clinic.run(query, attempt.id)
    return _CORRECTION.validate_json(rows[0][0]) if rows else UNCORRECTED


def add_correction(clinic: Clinic, attempt: Attempt, correction: Correction) -> None:
    """It replaces the one before, which is kept."""
    with clinic.audited(Act.CHANGE, msg("events corrected: {task}", attempt.task), attempt):
        clinic.run(
            "INSERT INTO corrections (attempt_id, made_at, correction) VALUES (?, ?, ?)",
            attempt.id,
            datetime.now().astimezone().isoformat(timespec="seconds"),
            _CORRECTION.dump_json(correction).decode(),
        )
