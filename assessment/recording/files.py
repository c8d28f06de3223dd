"""Reading a recording from any file that we understand, and writing our own."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from assessment.errors import InputError, reading
from assessment.progress import OnProgress, unwatched
from assessment.recording.importers.clock import MAX_RATE_HZ, MIN_RATE_HZ
from assessment.recording.importers.importer import IMPORTERS, OfferedFile
from assessment.recording.mcap.reader import Opener, read_mcap
from assessment.recording.mcap.records import MAGIC
from assessment.recording.mcap.writer import write_mcap
from assessment.recording.recording import Recording

_SNIFFED_BYTES = 65_536
_ENCRYPTED = b"KINECOG-"  # how a clinic's sealed files begin


def read_recording(
    path: str | os.PathLike[str], *, fps: float | None = None, on_progress: OnProgress = unwatched
) -> Recording:
    """A Kinecog recording, a skeleton table, an NTU RGB+D file or a folder of depth PNGs.

    Each is known by its content. One that names no sensor is taken for the reference sensor's,
    and so is its frame rate, if it has no times and `fps` is not given.
    `on_progress` is called with the share that is read, and may raise to cancel.
    A damaged recording is read up to the damage, which `origin.faults` then names.
    Raises InputError, naming the file and the cause.
    """
    path = Path(path)
    if fps is not None and not (math.isfinite(fps) and MIN_RATE_HZ <= fps <= MAX_RATE_HZ):
        raise InputError(
            "the frame rate must be {least:.0f} to {most:.0f}, not {fps:g}",
            MIN_RATE_HZ,
            MAX_RATE_HZ,
            fps,
        )
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for a name that is too long)
        return _imported(OfferedFile(path), fps, on_progress)
    with reading(path), path.open("rb") as stream:
        start = stream.read(_SNIFFED_BYTES)
        if start.startswith(MAGIC):
            return read_mcap(opener_of(path), on_progress)
        if start.startswith(_ENCRYPTED):
            raise InputError("the file is a clinic's own, and encrypted; export it from there")
        return _imported(OfferedFile(path, start, stream), fps, on_progress)


def _imported(file: OfferedFile, fps: float | None, on_progress: OnProgress) -> Recording:
    importers = sorted(IMPORTERS.all().values(), key=lambda importer: importer.last_resort)
    return next(each for each in importers if each.claims(file)).read(file, fps, on_progress)


def opener_of(path: Path) -> Opener:
    absolute = path.absolute()  # images are read later, perhaps from another working folder
    return lambda: absolute.open("rb")


def write_recording(recording: Recording, path: str | os.PathLike[str]) -> None:
    """Saves all of it as MCAP (docs/formats.md). A failure leaves any earlier file as it was."""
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
