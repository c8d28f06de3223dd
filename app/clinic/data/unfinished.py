"""Work in progress, noted so that the next start finds it after a crash."""

from datetime import datetime

from app.clinic.records import Attempt, Visit
from app.clinic.store import Clinic


def begin_attempt(clinic: Clinic, attempt: Attempt) -> None:
    """Files it at once, ahead of its recording, so that no file is ever without its patient."""
    clinic.run("INSERT INTO unfinished_attempts VALUES (?, ?)", attempt.id, attempt.visit_id)
    clinic.add_attempt(attempt)


def end_attempt(clinic: Clinic, attempt_id: str, *, keep: bool) -> None:
    with clinic.transaction() as connection:
        if keep:
            connection.execute(
                "INSERT OR REPLACE INTO streamed_lengths SELECT id, ? FROM attempts WHERE id = ?",
                (clinic.recordings.extent(attempt_id)[0], attempt_id),
            )
        else:
            connection.execute("DELETE FROM attempts WHERE id = ?", (attempt_id,))
        connection.execute("DELETE FROM unfinished_attempts WHERE attempt_id = ?", (attempt_id,))


def unfinished_attempts(clinic: Clinic) -> list[tuple[str, str]]:
    """The id of each, and of its visit."""
    return clinic.run("SELECT attempt_id, visit_id FROM unfinished_attempts ORDER BY rowid")


def mark_open(clinic: Clinic, visit_id: str) -> None:
    clinic.run("INSERT OR IGNORE INTO open_visits VALUES (?)", visit_id)


def mark_closed(clinic: Clinic, visit_id: str) -> None:
    clinic.run("DELETE FROM open_visits WHERE visit_id = ?", visit_id)


def open_visits(clinic: Clinic) -> list[Visit]:
    """The one that was opened last comes first."""
    rows = clinic.run(
        "SELECT id, patient_id, started_at FROM visits JOIN open_visits ON visit_id = id "
        "ORDER BY open_visits.rowid DESC"
    )
    return [Visit(id_, patient_id, datetime.fromisoformat(at)) for id_, patient_id, at in rows]
