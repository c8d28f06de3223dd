"""A visit's notes, and its signed reports, which are kept as they were."""

import hashlib
from dataclasses import dataclass
from datetime import datetime

from app.clinic.records import Visit
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import ClinicError
from messages import msg

MAX_MESSAGE_LENGTH = 600  # what the patient's one page has room for
_MAX_NOTES_LENGTH = 20_000


@dataclass(frozen=True)
class Notes:
    for_report: str = ""
    for_patient: str = ""


@dataclass(frozen=True)
class Signature:
    name: str
    signed_at: datetime


@dataclass(frozen=True)
class SignedReport:
    id: int
    signature: Signature
    language: str
    paper: str
    current: bool  # nothing in the visit has been changed since


def notes_of(clinic: Clinic, visit: Visit) -> Notes:
    query = "SELECT for_report, for_patient FROM visit_notes WHERE visit_id = ?"
    rows = clinic.run(query, visit.id)
    return Notes(*rows[0]) if rows else Notes()


def set_notes(clinic: Clinic, visit: Visit, notes: Notes) -> None:
    notes = Notes(notes.for_report.strip(), notes.for_patient.strip())
    if len(notes.for_report) > _MAX_NOTES_LENGTH:
        raise ClinicError("The notes have room for {most:,} characters.", _MAX_NOTES_LENGTH)
    if len(notes.for_patient) > MAX_MESSAGE_LENGTH:
        raise ClinicError(
            "The patient's page has room for a message of {most} characters, and this one has "
            "{count}.",
            MAX_MESSAGE_LENGTH,
            len(notes.for_patient),
        )
    if notes != notes_of(clinic, visit):
        with clinic.audited(Act.CHANGE, "notes", visit):
            statement = "INSERT OR REPLACE INTO visit_notes VALUES (?, ?, ?)"
            clinic.run(statement, visit.id, notes.for_report, notes.for_patient)


def signed_reports(clinic: Clinic, visit: Visit) -> list[SignedReport]:
    """The newest first."""
    rows = clinic.run(
        "SELECT id, signed_by, signed_at, language, paper, visit_digest = ? FROM signed_reports "
        "WHERE visit_id = ? ORDER BY id DESC",
        visit_digest(clinic, visit),
        visit.id,
    )
    return [
        SignedReport(id_, Signature(name, datetime.fromisoformat(at)), language, paper, bool(same))
        for id_, name, at, language, paper, same in rows
    ]


def signed_pdf(clinic: Clinic, report: SignedReport) -> bytes:
    return bytes(clinic.run("SELECT pdf FROM signed_reports WHERE id = ?", report.id)[0][0])


def add_signed(
    clinic: Clinic,
    visit: Visit,
    signature: Signature,
    printed_as: tuple[str, str],
    digest: str,
    pdf: bytes,
) -> None:
    """`printed_as` is the language and the paper; `digest`, the visit's when `pdf` was begun."""
    with clinic.audited(Act.CHANGE, msg("report signed"), visit):
        clinic.run(
            "INSERT INTO signed_reports VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
            *(visit.id, signature.name, signature.signed_at.isoformat(), *printed_as, digest, pdf),
        )


def visit_digest(clinic: Clinic, visit: Visit) -> str:
    """Changes with the patient's details, the date, the attempts, their corrections or the notes.

    It is stored, so what goes into it must stay as it is.
    """
    entered = [
        clinic.run(query, visit.id)
        for query in (
            "SELECT code, name, birth_date, sex, started_at FROM visits "
            "JOIN patients ON patients.id = patient_id WHERE visits.id = ?",
            "SELECT attempts.id, aid, stop_reason, coalesce(unable, 0), "
            "(SELECT correction FROM corrections WHERE attempt_id = attempts.id ORDER BY id DESC) "
            "FROM attempts LEFT JOIN conditions ON attempt_id = attempts.id "
            "WHERE visit_id = ? ORDER BY task, precedence",
        )
    ]
    return hashlib.sha256(ascii([entered, notes_of(clinic, visit).for_report]).encode()).hexdigest()
