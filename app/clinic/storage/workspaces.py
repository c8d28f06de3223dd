"""Folders for a training's checkpoints, which are encrypted whenever it is not running."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, cast

from filelock import FileLock, Timeout

from app.clinic.storage.database import Database
from app.clinic.storage.keys import ClinicKey
from app.clinic.storage.sealed import SealedWriter, open_sealed
from app.errors import ClinicError
from assessment.recording.files import replacing
from messages import msg

_SEALED, _PURPOSE = ".sealed", "checkpoint"


def workspace_path(store: Database, target: str, run: str) -> Path:
    return _root(store) / target / run


@contextmanager
def training_in(store: Database, workspace: Path) -> Iterator[None]:
    """Decrypts what an earlier run left there. One training runs at a time in a clinic."""
    try:
        with _lock(store):
            try:
                if store.key:
                    _unseal(workspace, store.key)
                yield
            finally:
                _seal(store)
    except Timeout:
        raise ClinicError("Another Kinecog is training a model. Wait until it is done.") from None


def seal_abandoned_workspaces(store: Database) -> None:
    """Those of a training that a crash broke off."""
    if _root(store).exists():
        with suppress(Timeout), _lock(store):
            _seal(store)


def remove_workspaces(store: Database) -> None:
    try:
        with _lock(store), suppress(FileNotFoundError):
            shutil.rmtree(_root(store))
    except Timeout:
        raise OSError(0, msg("another Kinecog is training with it")) from None


def _root(store: Database) -> Path:
    return store.folder / "training"


def _lock(store: Database) -> FileLock:
    return FileLock(store.folder / "training.lock", blocking=False)


def _seal(store: Database) -> None:
    if store.key is None:
        return
    for plain in [p for p in _root(store).rglob("*") if p.is_file() and p.suffix != _SEALED]:
        # Where the disk is full, the checkpoint is given up rather than left readable.
        with suppress(OSError), plain.open("rb") as source:
            sealed = plain.with_name(plain.name + _SEALED)
            with replacing(sealed) as file, SealedWriter(file, store.key, _PURPOSE) as stream:
                shutil.copyfileobj(source, cast(IO[bytes], stream))
        with suppress(OSError):
            plain.unlink()


def _unseal(workspace: Path, key: ClinicKey) -> None:
    for sealed in list(workspace.rglob(f"*{_SEALED}")):
        # Without its checkpoint, a training only starts from the beginning.
        with (
            suppress(OSError, ClinicError),
            sealed.open("rb") as file,
            replacing(sealed.with_suffix("")) as plain,
        ):
            shutil.copyfileobj(open_sealed(file, key, _PURPOSE), plain)
