"""What a patient has agreed to, on whose word, and who recorded it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import ClinicError
from messages import msg

Purpose = Literal["assessment", "video", "research"]
PURPOSES: dict[Purpose, str] = {
    "assessment": msg("Assessment, and keeping its recordings"),
    "video": msg("Colour video"),
    "research": msg("Research, and training models"),
}
_LATEST_FIRST = "ORDER BY julianday(recorded_at) DESC, id DESC"


@dataclass(frozen=True)
class Consent:
    recorded_at: datetime
    given_by: str | None  # None where it was refused or withdrawn
    recorded_by: str | None


def consent_of(clinic: Clinic, patient_id: str, purpose: Purpose) -> Consent | None:
    """None if they have not been asked."""
    rows = clinic.run(
        "SELECT recorded_at, given_by, recorded_by FROM consents "
        f"WHERE patient_id = ? AND purpose = ? {_LATEST_FIRST} LIMIT 1",
        *(patient_id, purpose),
    )
    return Consent(datetime.fromisoformat(rows[0][0]), *rows[0][1:]) if rows else None


def has_consent(clinic: Clinic, patient_id: str, purpose: Purpose) -> bool:
    consent = consent_of(clinic, patient_id, purpose)
    return bool(consent and consent.given_by)


def refusals(clinic: Clinic, purpose: Purpose) -> set[str]:
    """The ids of the patients whose last word is no."""
    query = f"SELECT patient_id, given_by FROM consents WHERE purpose = ? {_LATEST_FIRST}"
    last_words = dict(reversed(clinic.run(query, purpose)))
    return {patient_id for patient_id, given_by in last_words.items() if given_by is None}


def give_consent(clinic: Clinic, patient_id: str, purpose: Purpose, given_by: str) -> None:
    if not given_by.strip():
        raise ClinicError("Enter who gave the consent: the patient, or their representative.")
    _record(clinic, patient_id, purpose, given_by.strip())


def withdraw_consent(clinic: Clinic, patient_id: str, purpose: Purpose) -> None:
    _record(clinic, patient_id, purpose, None)


def _record(clinic: Clinic, patient_id: str, purpose: Purpose, given_by: str | None) -> None:
    now = datetime.now().astimezone().isoformat(timespec="seconds")
    with clinic.audited(Act.CHANGE, f"consent: {purpose}", clinic.patient(patient_id)):
        clinic.run(
            "INSERT INTO consents VALUES (NULL, ?, ?, ?, ?, ?)",
            *(patient_id, purpose, now, given_by, clinic.operator.name),
        )
