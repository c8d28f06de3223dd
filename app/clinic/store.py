"""One clinic's folder: a database, and a recording file for each attempt."""

import json
import unicodedata
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime
from itertools import count
from pathlib import Path
from typing import Any

from app.clinic import audit
from app.clinic.records import Attempt, Patient, Visit
from app.clinic.roles import DEMO_OPERATOR, NOBODY, Act, Role
from app.clinic.storage.database import Database
from app.clinic.storage.keys import ClinicKey
from app.clinic.storage.recordings import RecordingFiles
from app.clinic.storage.search import fold, matching_keys
from app.errors import ClinicError
from assessment.recording.recording import Recording
from messages import msg

About = Patient | Visit | Attempt | None

_SEARCH_LIMIT = 200
_MAX_NAME_LENGTH, _MAX_CODE_LENGTH = 200, 40
_PATIENT = "name, code, birth_date, sex, notes, id"
_NEXT_PRECEDENCE = "(SELECT coalesce(max(precedence), 0) + 1 FROM attempts WHERE visit_id = ?)"


class Clinic(Database):
    """Without a key, as in the demo, nothing is encrypted and nobody has to sign in."""

    def __init__(self, folder: Path, key: ClinicKey | None = None) -> None:
        super().__init__(folder, key)
        self.operator = NOBODY if key else DEMO_OPERATOR
        self.recordings = RecordingFiles(folder, key)

    def require(self, act: Act) -> None:
        """Refuses unless the operator's role allows it. A refusal goes in the audit log."""
        if self.operator.id:  # another instance may have changed the role
            ((role,),) = self.run("SELECT role FROM operators WHERE id = ?", self.operator.id)
            self.operator = replace(self.operator, role=role and Role(role))
        if self.operator.may(act):
            return
        audit.append(self, self.operator, act, "refused")
        if self.operator.role is None:
            raise ClinicError("Sign in first.")
        raise ClinicError(
            "A {role} may not {act}. Ask an administrator.",
            msg(self.operator.role.value),
            act.value,
        )

    def authorise(self, act: Act, what: str, about: About = None) -> None:
        """Checks the role, and logs the act. `what` must hold no personal data."""
        with self.audited(act, what, about):
            pass

    @contextmanager
    def audited(self, act: Act, what: str, about: About = None) -> Iterator[Any]:
        """As `authorise`, around a transaction: the change and its entry, or neither."""
        self.require(act)
        with self.transaction() as connection:
            audit.append(self, self.operator, act, what, *self._ids_of(about))
            yield connection

    def save_patient(self, patient: Patient) -> Patient:
        """Adds a patient or, if they have an id, changes them."""
        what = msg("details changed") if self.patient_if_any(patient.id) else msg("patient added")
        patient = replace(
            patient,
            name=_tidy(patient.name),
            code=_tidy(patient.code),
            id=patient.id or _new_id(),
        )
        born = patient.birth_date.isoformat() if patient.birth_date else None
        with self.audited(Act.CHANGE, what, patient):
            patient = replace(patient, code=patient.code or self._free_code())
            self._check(patient)
            self.run(
                f"INSERT INTO patients ({_PATIENT}, search_key, known_since) "
                "VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) ON CONFLICT (id) DO UPDATE SET "
                "name = ?1, code = ?2, birth_date = ?3, sex = ?4, notes = ?5, search_key = ?7",
                *(patient.name, patient.code, born, patient.sex, patient.notes, patient.id),
                *(fold(f"{patient.name} {patient.code}"), _now().isoformat()),
            )
        return patient

    def patient(self, patient_id: str) -> Patient:
        if (patient := self.patient_if_any(patient_id)) is None:
            raise ClinicError("This patient has been merged with another, or erased.")
        return patient

    def patient_if_any(self, patient_id: str) -> Patient | None:
        rows = self.run(f"SELECT {_PATIENT} FROM patients WHERE id = ?", patient_id)
        return _patient(*rows[0]) if rows else None

    def all_patients(self) -> list[Patient]:
        rows = self.run(f"SELECT {_PATIENT} FROM patients ORDER BY search_key")
        return [_patient(*row) for row in rows]

    def find_patients(self, text: str = "", limit: int = _SEARCH_LIMIT) -> list[Patient]:
        """Those whose name or number holds every word of `text`, whatever the case or accents."""
        rows = self.run(
            f"SELECT {_PATIENT} FROM patients WHERE search_key IN (SELECT value FROM json_each(?)) "
            "ORDER BY search_key",
            json.dumps(matching_keys(self, text, limit)),
        )
        return [_patient(*row) for row in rows]

    def start_visit(self, patient_id: str, started_at: datetime | None = None) -> Visit:
        visit = Visit(_new_id(), patient_id, started_at or _now())
        with self.audited(Act.CHANGE, msg("visit started"), visit):
            self.run(
                "INSERT INTO visits (id, patient_id, started_at) VALUES (?, ?, ?)",
                *(visit.id, patient_id, visit.started_at.isoformat()),
            )
        return visit

    def redate_visit(self, visit: Visit, day: date) -> Visit:
        """For recordings that are imported after the day on which they were made."""
        born = self.patient(visit.patient_id).birth_date
        if day > date.today() or (born and day < born):
            raise ClinicError("A visit's date must lie between the patient's birth and today.")
        started_at = datetime.combine(day, visit.started_at.timetz())
        with self.audited(Act.CHANGE, msg("date of the visit"), visit):
            statement = "UPDATE visits SET started_at = ? WHERE id = ?"
            self.run(statement, started_at.isoformat(), visit.id)
        return replace(visit, started_at=started_at)

    def discard_if_empty(self, visit: Visit) -> None:
        self.run(
            "DELETE FROM visits WHERE id = ?1 "
            "AND NOT EXISTS (SELECT 1 FROM attempts WHERE visit_id = ?1)",
            visit.id,
        )

    def visits(self, patient_id: str) -> list[Visit]:
        """The newest first."""
        rows = self.run(
            "SELECT id, started_at FROM visits WHERE patient_id = ? "
            "ORDER BY julianday(started_at) DESC, rowid DESC",
            patient_id,
        )
        return [Visit(id_, patient_id, datetime.fromisoformat(at)) for id_, at in rows]

    def all_visits(self) -> list[Visit]:
        """The oldest first."""
        rows = self.run("SELECT * FROM visits ORDER BY julianday(started_at), rowid")
        return [Visit(id_, patient_id, datetime.fromisoformat(at)) for id_, patient_id, at in rows]

    def add_recording(self, visit: Visit, task: str, recording: Recording) -> Attempt:
        self.require(Act.CHANGE)
        attempt = new_attempt(visit, task)
        # The file first: a crash in between leaves a spare file, never a row without its file.
        with self.recordings.filing():
            self.recordings.save(attempt.id, replace(recording, task=task))
            return self.add_attempt(attempt)

    def add_skip(self, visit: Visit, task: str, reason: str) -> Attempt:
        if not reason.strip():
            raise ClinicError("Give the reason why the task is skipped.")
        return self.add_attempt(new_attempt(visit, task, _tidy(reason)))

    def prefer(self, attempt: Attempt) -> None:
        """Makes an earlier attempt the one that counts again."""
        with self.audited(
            Act.CHANGE, msg("earlier attempt preferred: {task}", attempt.task), attempt
        ):
            statement = f"UPDATE attempts SET precedence = {_NEXT_PRECEDENCE} WHERE id = ?"
            self.run(statement, attempt.visit_id, attempt.id)

    def attempts(self, visit: Visit) -> dict[str, list[Attempt]]:
        """By task, the one that counts first. A redo supersedes an attempt but keeps it."""
        rows = self.run(
            "SELECT id, task, saved_at, skip_reason FROM attempts WHERE visit_id = ? "
            "ORDER BY precedence DESC",
            visit.id,
        )
        by_task: dict[str, list[Attempt]] = {}
        for id_, task, at, reason in rows:
            attempt = Attempt(id_, visit.id, task, datetime.fromisoformat(at), reason)
            by_task.setdefault(task, []).append(attempt)
        return by_task

    def recording_path(self, attempt: Attempt) -> Path:
        return self.recordings.path(attempt.id)

    def add_attempt(self, attempt: Attempt) -> Attempt:
        """Files an attempt, whose recording, if it has one, is already at its path."""
        what = msg(
            "task {state}: {task}", "skipped" if attempt.skip_reason else "recorded", attempt.task
        )
        with self.audited(Act.CHANGE, what, attempt):
            self.run(
                f"INSERT INTO attempts VALUES (?, ?, ?, ?, ?, {_NEXT_PRECEDENCE})",
                *(attempt.id, attempt.visit_id, attempt.task, attempt.saved_at.isoformat()),
                *(attempt.skip_reason, attempt.visit_id),
            )
        return attempt

    def _ids_of(self, about: About) -> tuple[str | None, str | None]:
        """Of the patient, and of the visit."""
        if isinstance(about, Attempt):
            rows = self.run("SELECT patient_id FROM visits WHERE id = ?", about.visit_id)
            return rows[0][0] if rows else None, about.visit_id
        if isinstance(about, Visit):
            return about.patient_id, about.id
        return about.id if about else None, None

    def _check(self, patient: Patient) -> None:
        check_details(patient)
        if self._holder_of(patient.code) not in (None, patient.id):
            raise ClinicError("Another patient already has the ID {code}.", patient.code)

    def _holder_of(self, code: str) -> str | None:
        rows = self.run("SELECT id FROM patients WHERE code = ?", code)
        return str(rows[0][0]) if rows else None

    def _free_code(self) -> str:
        first = self.run("SELECT count(*) FROM patients")[0][0] + 1
        codes = (f"P{number:04}" for number in count(first))
        return next(code for code in codes if self._holder_of(code) is None)


def check_details(patient: Patient) -> None:
    if not 0 < len(patient.name) <= _MAX_NAME_LENGTH:
        raise ClinicError("Enter the patient's name, in at most {most} letters.", _MAX_NAME_LENGTH)
    if len(patient.code) > _MAX_CODE_LENGTH:
        raise ClinicError("A patient ID has at most {most} characters.", _MAX_CODE_LENGTH)
    if patient.birth_date and not date(1900, 1, 1) <= patient.birth_date <= date.today():
        raise ClinicError("The date of birth must lie between 1900 and today.")


def new_attempt(visit: Visit, task: str, skip_reason: str | None = None) -> Attempt:
    """Not stored yet."""
    return Attempt(_new_id(), visit.id, task, _now(), skip_reason)


def _patient(name: str, code: str, born: str | None, sex: Any, notes: str, id_: str) -> Patient:
    return Patient(name, code, date.fromisoformat(born) if born else None, sex, notes, id_)


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).split())


def _new_id() -> str:
    return uuid.uuid4().hex


def _now() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)
