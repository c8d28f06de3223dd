"""Restoring a backup. It is unpacked and verified beside the clinic before it takes its place."""

import hashlib
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import IO, Self

from filelock import FileLock, Timeout

from app.clinic.backup import backups
from app.clinic.backup.backup_file import BackupManifest, open_backup, read_keys
from app.clinic.backup.backups import Copy, Kind
from app.clinic.backup.verify import Findings, verify
from app.clinic.roles import Act
from app.clinic.security import accounts
from app.clinic.security.keyring import Credentials, Keyring, WrongSecret
from app.clinic.storage.archive import Archive
from app.clinic.storage.keys import ClinicKey
from app.clinic.storage.replacing_folder import (
    finish_interrupted,
    leftovers,
    place_to_set_aside,
    replace_folder,
)
from app.clinic.store import Clinic
from app.errors import ClinicError
from assessment.progress import OnProgress, part_of, unwatched
from assessment.recording.files import replacing, sync_folder
from messages import msg, without_stop

_SPARE_BYTES = 20_000_000


@dataclass(frozen=True)
class Access:
    """An administrator of the backup's day; or, with its recovery key, a new one."""

    credentials: Credentials
    recovery_key: str | None = None


@dataclass(frozen=True)
class Restored:
    made_at: datetime
    findings: Findings  # damage that the clinic already had when it was backed up
    set_aside: Path | None  # where the replaced clinic goes


def holds_a_clinic(folder: Path) -> bool:
    return any((folder / name).exists() for name in ("keys.json", "clinic.db"))


def authorise_replacing(clinic: Clinic) -> list[Copy]:
    """Gives its list of backups, which must outlive it."""
    clinic.authorise(Act.MANAGE, msg("replacing by a backup begun"))
    return backups.copies(clinic)


def sign_in_to_replace(folder: Path, credentials: Credentials) -> list[Copy]:
    """As `authorise_replacing`. A clinic that is too damaged to open has nobody to ask."""
    keyring = Keyring(folder)
    try:
        keyring.slot_name(credentials.name)
    except ClinicError:
        return []
    try:
        keyring.unlock(credentials)
    except WrongSecret:
        raise WrongSecret("The name or the password is wrong for the present clinic.") from None
    try:
        clinic = accounts.sign_in(folder, credentials)
    except WrongSecret:
        raise
    except ClinicError:
        return []
    with closing(clinic):
        return authorise_replacing(clinic)


class Restore:
    """`prepare`, then `complete`. Leaving the context before that changes nothing."""

    def __init__(self, backup: Path, folder: Path) -> None:
        self._backup, self._folder = backup, folder
        self._unpacked = leftovers(folder)[0]
        self._held = ExitStack()
        self._ready: tuple[BackupManifest, Path] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

    def prepare(
        self, access: Access, known: list[Copy], on_progress: OnProgress = unwatched
    ) -> Restored:
        """`known` lists the backups of the clinic that is replaced."""
        with self._explaining():
            self._claim()
            with self._backup.open("rb") as stream:
                key = _unlock(stream, self._unpacked, access)
                with open_backup(stream, key) as (manifest, archive):
                    _unpack(manifest, archive, self._unpacked, part_of(on_progress, 0, 0.5))
            aside = place_to_set_aside(self._folder)
            set_aside = aside if holds_a_clinic(self._folder) else None
            with closing(_open(self._unpacked, access)) as clinic:
                clinic.authorise(
                    Act.MANAGE, msg("backup of {made_at} restored", manifest.made_at.isoformat())
                )
                findings = verify(clinic, part_of(on_progress, 0.5, 1))
                self._list_copies(clinic, manifest, known, set_aside)
        self._ready = manifest, aside
        return Restored(manifest.made_at, findings, set_aside)

    def complete(self) -> None:
        """The clinic that is replaced must be closed by now."""
        assert self._ready is not None, "prepare comes first"
        manifest, aside = self._ready
        with self._explaining():
            for name, text in manifest.own_files.items():
                if not (path := self._folder.parent / name).exists():
                    path.parent.mkdir(parents=True, exist_ok=True)
                    with replacing(path) as stream:
                        stream.write(text.encode("latin-1"))
            replace_folder(self._folder, self._unpacked, aside)

    def _claim(self) -> None:
        self._held.close()
        self._folder.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self._folder.with_name("restore.lock"), blocking=False, thread_local=False)
        try:
            self._held.enter_context(lock)
        except Timeout:
            raise ClinicError("another restore is running") from None
        finish_interrupted(self._folder)
        for leftover in leftovers(self._folder):
            shutil.rmtree(leftover, ignore_errors=True)
        self._unpacked.mkdir(mode=0o700)
        self._held.callback(shutil.rmtree, self._unpacked, ignore_errors=True)

    def _list_copies(
        self, clinic: Clinic, manifest: BackupManifest, known: list[Copy], set_aside: Path | None
    ) -> None:
        listed = {copy.id: copy for copy in (*backups.copies(clinic), *known)}
        source = Copy(self._backup.resolve(), Kind.BY_HAND, manifest.made_at)
        if manifest.id in listed:  # it was copied into itself before it was finished
            listed[manifest.id] = replace(listed[manifest.id], finished=True)
        if not any((c.path, c.made_at) == (source.path, source.made_at) for c in listed.values()):
            listed[source.id] = source
        with clinic.transaction():
            for copy in (
                *listed.values(),
                *([Copy(set_aside, Kind.SET_ASIDE)] if set_aside else []),
            ):
                backups.note(clinic, copy)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            self._held.close()
            if isinstance(error, WrongSecret):
                advice = msg("It takes what was valid on the day of the backup.")
                raise WrongSecret("{cause} {advice}", error, advice) from error
            if not isinstance(error, OSError | ValueError):
                raise
            cause = without_stop(str(getattr(error, "strerror", None) or error))
            raise ClinicError(
                "{name} was not restored, and nothing has changed: {cause}.",
                self._backup.name,
                cause,
            ) from error


def _unlock(stream: IO[bytes], folder: Path, access: Access) -> ClinicKey:
    keyring = Keyring(folder)
    with replacing(keyring.path) as file:
        file.write(read_keys(stream))
    try:
        keyring.slot_name(access.credentials.name)
    except ClinicError as error:
        if "newer" in str(error):
            raise
        raise ClinicError("the file is damaged at its start") from error
    if access.recovery_key is None:
        return keyring.unlock(access.credentials)
    return keyring.recover(access.recovery_key)


def _open(folder: Path, access: Access) -> Clinic:
    if access.recovery_key is None:
        return accounts.sign_in(folder, access.credentials)
    return accounts.recover(folder, access.recovery_key, access.credentials)


def _unpack(
    manifest: BackupManifest, archive: Archive, folder: Path, on_progress: OnProgress
) -> None:
    total, done = sum(archive.sizes.values()), 0
    if (free := shutil.disk_usage(folder).free) < (needed := total + _SPARE_BYTES):
        raise ClinicError(
            "it needs {needed:,.0f} MB, and {free:,.0f} MB are free",
            needed / 1000000.0,
            free / 1000000.0,
        )
    for name, expected in manifest.sha256.items():
        on_progress(done / total)
        with archive.extract(name, folder).open("rb") as written:
            if hashlib.file_digest(written, "sha256").hexdigest() != expected:
                raise ClinicError("{name} differs from what was backed up", name)
        done += archive.sizes[name]
    sync_folder(folder / "recordings")
    sync_folder(folder)
