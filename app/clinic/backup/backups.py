"""The clinic's list of its backups, and its schedule."""

import uuid
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import ClinicError
from messages import msg

_MAX_DAYS, _MAX_KEPT = 90, 365


class Kind(StrEnum):
    BY_HAND = msg("by hand")
    SCHEDULED = "scheduled"
    SET_ASIDE = msg("set aside")  # the folder that a restore replaced


def _now() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)


@dataclass(frozen=True)
class Copy:
    path: Path
    kind: Kind
    made_at: datetime = field(default_factory=_now)
    finished: bool = True
    id: str = field(default_factory=lambda: uuid.uuid4().hex)


@dataclass(frozen=True)
class Schedule:
    folder: Path
    every_days: int = 1
    keep: int = 7


def copies(clinic: Clinic) -> list[Copy]:
    """The newest first."""
    rows = clinic.run(
        "SELECT path, kind, made_at, finished, id FROM backups "
        "ORDER BY julianday(made_at) DESC, rowid DESC"
    )
    return [
        Copy(Path(path), Kind(kind), datetime.fromisoformat(at), bool(finished), id_)
        for path, kind, at, finished, id_ in rows
    ]


def backups_made(clinic: Clinic) -> list[tuple[str, datetime]]:
    """Where and when. An interrupted one counts, since its remains hold patients too."""
    return [(str(copy.path), copy.made_at) for copy in copies(clinic)]


def last_backup(clinic: Clinic) -> Copy | None:
    return next((c for c in copies(clinic) if c.finished and c.kind != Kind.SET_ASIDE), None)


def recording_span(clinic: Clinic) -> tuple[datetime, datetime] | None:
    """When the first and the latest attempt were saved."""
    query = "SELECT saved_at FROM attempts ORDER BY rowid {} LIMIT 1"
    rows = clinic.run(query.format("ASC")) + clinic.run(query.format("DESC"))
    times = [datetime.fromisoformat(at) for (at,) in rows]
    return (min(times), max(times)) if times else None


def note(clinic: Clinic, copy: Copy) -> None:
    path = str(copy.path).encode(errors="replace").decode()  # a name may be in no encoding
    row = (copy.id, path, copy.made_at.isoformat(), copy.kind, copy.finished)
    clinic.run("INSERT OR REPLACE INTO backups VALUES (?, ?, ?, ?, ?)", *row)


def forget(clinic: Clinic, copy: Copy) -> None:
    clinic.run("DELETE FROM backups WHERE id = ?", copy.id)


def schedule_of(clinic: Clinic) -> Schedule | None:
    stored = clinic.setting("backup_schedule")
    return (
        Schedule(Path(stored["folder"]), stored["every_days"], stored["keep"]) if stored else None
    )


def set_schedule(clinic: Clinic, schedule: Schedule | None) -> None:
    with clinic.audited(Act.MANAGE, msg("backup schedule {value}", "set" if schedule else "ended")):
        stored = None
        if schedule:
            if not (1 <= schedule.every_days <= _MAX_DAYS and 1 <= schedule.keep <= _MAX_KEPT):
                raise ClinicError(
                    "Back up every 1 to {days} days, and keep 1 to {backups} backups.",
                    _MAX_DAYS,
                    _MAX_KEPT,
                )
            folder = str(usable_folder(clinic, schedule.folder))
            stored = {"folder": folder, "every_days": schedule.every_days, "keep": schedule.keep}
        clinic.set_setting("backup_schedule", stored)


def usable_folder(clinic: Clinic, folder: Path) -> Path:
    """It is never created: an unplugged drive's folder would then land on this disk."""
    try:
        absolute = folder.expanduser().resolve()
        exists = absolute.is_dir()
    except (OSError, ValueError, RuntimeError):
        exists = False
    if not exists:
        raise ClinicError("There is no folder {folder}. Is its drive connected?", folder)
    if absolute.is_relative_to(clinic.folder.resolve()):
        raise ClinicError("Choose a folder outside the clinic's own, best on another drive.")
    return absolute
