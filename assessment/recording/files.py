"""Reading a recording from any file that we understand, and writing our own."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from assessment.errors import InputError
from assessment.progress import OnProgress, unwatched
from assessment.recording.importers import ntu
from assessment.recording.importers.clock import MAX_RATE_HZ, MIN_RATE_HZ
from assessment.recording.importers.skeleton_table import read_skeleton_table
from assessment.recording.mcap.reader import Opener, read_mcap
from assessment.recording.mcap.records import MAGIC
from assessment.recording.mcap.writer import write_mcap
from assessment.recording.recording import Recording
from assessment.tables.text import read_lines

MAX_TABLE_BYTES = 500_000_000  # an hour of skeleton is about 100 MB
_SNIFFED_BYTES = 65_536
_ENCRYPTED = b"KINECOG-"  # how a clinic's sealed files begin
_WORKBOOKS = (b"PK", b"\xd0\xcf")


def read_recording(
    path: str | os.PathLike[str], *, fps: float | None = None, on_progress: OnProgress = unwatched
) -> Recording:
    """A Kinecog recording, a skeleton table, an NTU RGB+D file or a folder of depth PNGs.

    Each is known by its content. `fps` is the frame rate of one without times; 30 is assumed if
    it is not given. `on_progress` is called with the share that is read, and may raise to cancel.
    A damaged recording is read up to the damage, which `origin.faults` then names.
    Raises InputError, naming the file and the cause.
    """
    path = Path(path)
    if fps is not None and not (math.isfinite(fps) and MIN_RATE_HZ <= fps <= MAX_RATE_HZ):
        raise InputError(
            f"the frame rate must be {MIN_RATE_HZ:.0f} to {MAX_RATE_HZ:.0f}, not {fps:g}"
        )
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for a name that is too long)
        from assessment.recording.importers.depth_folder import read_depth_folder

        return read_depth_folder(path, fps, on_progress)
    try:
        with path.open("rb") as stream:
            start = stream.read(len(MAGIC))
            if start == MAGIC:
                return read_mcap(opener_of(path), on_progress)
            if start == _ENCRYPTED:
                raise InputError("the file is a clinic's own, and encrypted; export it from there")
            # A pipe has no size to ask for, so the read is bounded as well.
            if path.stat().st_size <= MAX_TABLE_BYTES:
                data = start + b"".join(_blocks(stream))
                if len(data) <= MAX_TABLE_BYTES:
                    return _read_text(data, fps, on_progress)
        raise InputError(
            f"the file is larger than the limit of {MAX_TABLE_BYTES // 10**6} MB for a table "
            "(about five hours of skeleton); split it"
        )
    except FileNotFoundError:
        raise InputError(f"{path}: the file does not exist") from None
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror})") from error
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error


def opener_of(path: Path) -> Opener:
    absolute = path.absolute()  # images are read later, perhaps from another working folder
    return lambda: absolute.open("rb")


def write_recording(recording: Recording, path: str | os.PathLike[str]) -> None:
    """Saves a recording in Kinecog's own format."""
    with replacing(Path(path)) as stream:
        write_mcap(recording, stream)


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A stream that becomes `path` only once it is whole, so a failure loses no earlier file."""
    unfinished = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with unfinished.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        unfinished.replace(path)
        sync_folder(path.parent)
    finally:
        unfinished.unlink(missing_ok=True)


def sync_folder(folder: Path) -> None:
    """So that a new name in it survives a power cut. Windows cannot open a folder for this."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _read_text(data: bytes, fps: float | None, on_progress: OnProgress) -> Recording:
    if not data.startswith(_WORKBOOKS) and ntu.is_ntu(read_lines(data[:_SNIFFED_BYTES])):
        return ntu.read_ntu(read_lines(data), fps, on_progress)
    return read_skeleton_table(data, fps, on_progress)


def _blocks(stream: IO[bytes], size: int = 2**20) -> Iterator[bytes]:
    for _ in range(MAX_TABLE_BYTES // size + 1):
        if not (block := stream.read(size)):
            return
        yield block
