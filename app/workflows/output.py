"""Writing an exported file: whole, or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from app.errors import ClinicError
from assessment.recording.files import replacing


@contextmanager
def writing(path: Path, what: str) -> Iterator[IO[bytes]]:
    if not path.name or "\0" in str(path):
        raise ClinicError("{path}: {what} cannot be written (this is not a file name)", path, what)
    try:
        with replacing(path) as stream:
            yield stream
    except OSError as error:
        raise ClinicError(
            "{path}: {what} cannot be written ({cause})", path, what, error.strerror
        ) from error
