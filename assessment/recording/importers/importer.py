"""A format that Kinecog imports is one module in this folder, with an IMPORTER."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from assessment.errors import InputError
from assessment.progress import OnProgress
from assessment.recording.recording import Recording
from assessment.registry import Registry

MAX_TABLE_BYTES = 500_000_000  # an hour of skeleton is about 100 MB


@dataclass(frozen=True)
class OfferedFile:
    path: Path
    start: bytes = b""  # enough to know it by
    rest: IO[bytes] | None = None  # None for a folder; a pipe cannot be opened twice

    def whole(self) -> bytes:
        """Once only. A pipe has no size to ask for, so the read is bounded as well."""
        if self.rest and self.path.stat().st_size <= MAX_TABLE_BYTES:
            data = bytearray(self.start)
            while len(data) <= MAX_TABLE_BYTES:
                if not (block := self.rest.read(2**20)):
                    return bytes(data)
                data += block
        raise InputError(
            "the file is larger than the limit of {most} MB for a table (about five hours of "
            "skeleton); split it",
            MAX_TABLE_BYTES // 10**6,
        )


@dataclass(frozen=True)
class Importer:
    claims: Callable[[OfferedFile], bool]
    read: Callable[[OfferedFile, float | None, OnProgress], Recording]  # with any given frame rate
    last_resort: bool = False  # it is asked only when no other claims the file


IMPORTERS: Registry[Importer] = Registry("assessment.recording.importers", "IMPORTER")
