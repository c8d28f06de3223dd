"""Several instances on one clinic. The system releases each lock when its process dies."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout
from sqlcipher3 import dbapi2 as sqlite

from app.errors import ClinicError
from messages import msg

PATIENCE_S = 30


@contextmanager
def in_turn(folder: Path) -> Iterator[None]:
    """Waits for any other instance that is opening the store, or changing the keys."""
    lock = FileLock(folder / "turn.lock", timeout=PATIENCE_S)
    try:
        lock.acquire()
    except Timeout:
        raise ClinicError("Another Kinecog is busy with this clinic. Try again soon.") from None
    except OSError as error:
        raise ClinicError(
            "{folder} cannot be written ({cause}).", folder, error.strerror
        ) from error
    try:
        yield
    finally:
        lock.release()


@contextmanager
def in_use(folder: Path) -> Iterator[None]:
    """Held, by any number of instances, for as long as they have the clinic open."""
    refusal = msg(
        "Another Kinecog is upgrading or restoring this clinic. Try again when it is done."
    )
    with _locked(folder, "BEGIN; SELECT * FROM sqlite_master;", refusal):
        yield


@contextmanager
def alone(folder: Path) -> Iterator[None]:
    """For what no other instance may see half done. Refuses while any has the clinic open."""
    refusal = msg("Another Kinecog has this clinic open. Close it, and try again.")
    with _locked(folder, "PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE;", refusal):
        yield


@contextmanager
def _locked(folder: Path, statements: str, refusal: str) -> Iterator[None]:
    # An empty database: SQLite has shared and exclusive locks on every system.
    try:
        lock = sqlite.connect(folder / "in-use.lock", timeout=0.2, check_same_thread=False)
    except sqlite.Error as error:
        raise ClinicError(
            "the clinic's data in {folder} cannot be opened: {cause}", folder, error
        ) from error
    with closing(lock):
        try:
            lock.executescript(statements)
        except sqlite.Error as error:
            raise ClinicError(refusal if "locked" in str(error) else f"{folder}: {error}") from None
        yield
