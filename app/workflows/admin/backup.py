"""Backing a clinic up, by hand or by its schedule."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout
from sqlcipher3 import dbapi2 as sqlite

from app.clinic import audit
from app.clinic.backup import backups
from app.clinic.backup.backup_file import (
    MAGIC,
    OWN_FILES,
    SUFFIX,
    BackupManifest,
    check_members,
    open_backup,
    write_backup,
)
from app.clinic.backup.backups import Copy, Kind
from app.clinic.backup.verify import Findings, verify
from app.clinic.roles import Act, Operator
from app.clinic.security.keyring import Keyring
from app.clinic.storage.database import FILE_NAME, connect
from app.clinic.storage.keys import ClinicKey
from app.clinic.store import Clinic
from app.errors import ClinicError
from assessment.progress import OnProgress, part_of, unwatched
from assessment.recording.files import sync_folder
from assessment.version import __version__
from messages import msg

_SCHEDULE = Operator(msg("Schedule"), None)
_SPARE_BYTES = 20_000_000  # a backup must not fill a disk that the clinic may share


class AlreadyBackingUp(ClinicError):
    pass


@dataclass(frozen=True)
class Backup:
    path: Path
    made_at: datetime
    size_bytes: int
    findings: Findings  # of the clinic itself: damage is backed up as it is, and reported


def suggested_name() -> str:
    return f"kinecog-{datetime.now():%Y-%m-%d-%H%M}{SUFFIX}"


def back_up(clinic: Clinic, place: Path, on_progress: OnProgress = unwatched) -> Backup:
    """To a file, or into a folder. It appears there only once it has been read back whole."""
    clinic.require(Act.BACK_UP)
    return _back_up(clinic, _path_at(clinic, place), Kind.BY_HAND, clinic.operator, on_progress)


def is_due(clinic: Clinic, today: date | None = None) -> bool:
    """By the calendar, so that a daily backup does not drift later each day."""
    if (schedule := backups.schedule_of(clinic)) is None:
        return False
    ages_days = (((today or date.today()) - c.made_at.date()).days for c in _scheduled(clinic))
    return not any(0 <= age < schedule.every_days for age in ages_days)


def back_up_if_due(clinic: Clinic, on_progress: OnProgress = unwatched) -> Backup | None:
    """On the authority of the administrator who set the schedule, so also at a locked window."""
    if not is_due(clinic) or (schedule := backups.schedule_of(clinic)) is None:
        return None
    path = _free_name(backups.usable_folder(clinic, schedule.folder))
    backup = _back_up(clinic, path, Kind.SCHEDULED, _SCHEDULE, on_progress)
    if not backup.findings.problems:  # else an older one may hold the only sound copy
        here = [copy for copy in _scheduled(clinic) if copy.path.exists() and copy.path != path]
        for copy in here[schedule.keep - 1 :]:
            with suppress(OSError):
                copy.path.unlink()
                backups.forget(clinic, copy)
    return backup


def _scheduled(clinic: Clinic) -> list[Copy]:
    """Those in the schedule's present folder, the newest first."""
    schedule = backups.schedule_of(clinic)
    return [
        copy
        for copy in backups.copies(clinic)
        if schedule and copy.finished and copy.kind == Kind.SCHEDULED
        if copy.path.parent == schedule.folder
    ]


def _path_at(clinic: Clinic, place: Path) -> Path:
    if os.path.isdir(place) or not place.suffix:  # noqa: PTH112 (Path.is_dir can raise)
        return _free_name(backups.usable_folder(clinic, place))
    path = backups.usable_folder(clinic, place.parent) / place.name
    start = b""
    with suppress(OSError, ValueError), path.open("rb") as existing:
        start = existing.read(len(MAGIC))
    if not MAGIC.startswith(start):
        raise ClinicError("{path} exists, and is no backup. Choose another name.", path)
    return path


def _free_name(folder: Path) -> Path:
    first = folder / suggested_name()
    paths = (first.with_stem(f"{first.stem}-{n}") if n > 1 else first for n in count(1))
    return next(path for path in paths if not os.path.lexists(path))


def _back_up(
    clinic: Clinic, path: Path, kind: Kind, operator: Operator, on_progress: OnProgress
) -> Backup:
    if (key := clinic.key) is None:
        raise ClinicError("The demo is not backed up: it has no key, and no real patient.")
    copy = Copy(path, kind, finished=False)
    try:
        with _workshop(clinic, key, path.parent) as workshop:
            findings = verify(clinic, part_of(on_progress, 0, 0.25), deep=False)
            with _listed(clinic, copy, operator):
                unfinished = _write(clinic, key, copy, workshop, part_of(on_progress, 0.25, 1))
                size_bytes = unfinished.stat().st_size
                unfinished.replace(path)
                sync_folder(path.parent)
    except (OSError, ValueError) as error:
        if isinstance(error, ClinicError):
            raise
        raise ClinicError(
            "No backup was made in {parent}: {cause}.", path.parent, _cause(error)
        ) from error
    return Backup(path, copy.made_at, size_bytes, findings)


@contextmanager
def _workshop(clinic: Clinic, key: ClinicKey, destination: Path) -> Iterator[Path]:
    """A folder for the unfinished file. What a killed backup left there goes first."""
    name = f".kinecog-{key.derive('backup folder name')[:4].hex()}.partial"
    lock = FileLock(clinic.folder / "backup.lock", blocking=False)
    try:
        lock.acquire()
    except Timeout:
        raise AlreadyBackingUp("A backup of this clinic is already running.") from None
    try:
        for copy in backups.copies(clinic):
            if not copy.finished and os.path.isdir(copy.path.parent):  # noqa: PTH112
                shutil.rmtree(copy.path.parent / name, ignore_errors=True)
                if not os.path.lexists(copy.path):
                    backups.forget(clinic, copy)
        shutil.rmtree(destination / name, ignore_errors=True)
        (destination / name).mkdir()
        yield destination / name
    finally:
        shutil.rmtree(destination / name, ignore_errors=True)
        lock.release()


@contextmanager
def _listed(clinic: Clinic, copy: Copy, operator: Operator) -> Iterator[None]:
    """Listed beforehand, so that erasing a patient can name it however the backup ends."""
    with clinic.transaction():
        audit.append(clinic, operator, Act.BACK_UP, msg("backup begun, {kind}", copy.kind))
        backups.note(clinic, copy)
    try:
        yield
    except BaseException:
        with suppress(ClinicError):
            backups.forget(clinic, copy)
        raise
    with clinic.transaction():
        # An earlier entry stays, since the same path may be on another drive. But the schedule
        # must no longer delete the file.
        for earlier in backups.copies(clinic):
            if earlier.path == copy.path:
                backups.note(clinic, replace(earlier, kind=Kind.BY_HAND))
        backups.note(clinic, replace(copy, finished=True))


def _write(
    clinic: Clinic, key: ClinicKey, copy: Copy, workshop: Path, on_progress: OnProgress
) -> Path:
    on_progress(0)
    _require_room(workshop, 2 * (clinic.folder / FILE_NAME).stat().st_size)
    clinic.snapshot(snapshot := workshop / FILE_NAME)
    files = {FILE_NAME: snapshot, **_recordings_of(snapshot, clinic)}
    _require_room(workshop, sum(path.stat().st_size for path in files.values()))
    home = clinic.folder.parent
    manifest = BackupManifest(
        id=copy.id,
        made_at=copy.made_at,
        made_by_version=__version__,
        own_files={
            path.relative_to(home).as_posix(): path.read_bytes().decode("latin-1")
            for pattern in OWN_FILES
            for path in home.glob(pattern)
        },
    )
    keys = Keyring(clinic.folder).path.read_bytes()
    unfinished = workshop / "backup"
    with unfinished.open("w+b") as stream:
        write_backup(stream, key, keys, manifest, files, part_of(on_progress, 0, 0.6))
        stream.flush()
        os.fsync(stream.fileno())
        if hasattr(os, "posix_fadvise"):  # so that it is read back from the drive, not from memory
            os.posix_fadvise(stream.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        try:
            with open_backup(stream, key) as (written, archive):
                check_members(written, archive, part_of(on_progress, 0.6, 1))
        except ClinicError as damage:
            raise OSError(errno.EIO, msg("the drive did not keep what was written")) from damage
    return unfinished


def _recordings_of(snapshot: Path, clinic: Clinic) -> dict[str, Path]:
    """Those that the snapshot knows: a spare file belongs to nobody."""
    try:
        with closing(connect(snapshot, clinic.key)) as connection:
            rows = connection.execute("SELECT id FROM attempts").fetchall()
    except sqlite.Error as error:
        raise ClinicError("The clinic's database is damaged ({cause}).", error) from error
    paths = (clinic.recordings.path(attempt_id) for (attempt_id,) in rows)
    return {f"recordings/{path.name}": path for path in paths if path.exists()}


def _require_room(folder: Path, size_bytes: int) -> None:
    needed, free = int(1.001 * size_bytes) + _SPARE_BYTES, shutil.disk_usage(folder).free
    if free < needed:
        cause = msg(
            "it needs {needed:,.0f} MB, and {free:,.0f} MB are free",
            needed / 1000000.0,
            free / 1000000.0,
        )
        raise OSError(errno.ENOSPC, cause)


def _cause(error: BaseException) -> str:
    while not isinstance(error, OSError) and error.__context__:  # closing fails after a write has
        error = error.__context__
    if isinstance(error, OSError) and error.errno == errno.EFBIG:
        return msg("the drive takes no file this large (FAT32 stops at 4 GB; use exFAT or NTFS)")
    return getattr(error, "strerror", None) or msg("a file's name cannot be used")
