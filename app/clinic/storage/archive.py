"""Reading a zip archive that anybody may have written."""

import io
import os
import re
import shutil
import stat
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Self

from app.errors import ClinicError
from messages import msg

# Tables and JSON shrink about tenfold; a bomb shrinks a thousandfold, or overlaps its members.
_ALWAYS_ALLOWED_BYTES, _MAX_GROWTH = 64_000_000, 200
_BLOCK_BYTES = 2**20
_PART_OF_A_NAME = re.compile(r"[A-Za-z0-9_-]([A-Za-z0-9_.-]{0,120}[A-Za-z0-9_-])?")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OverflowError, UnicodeError)
_DAMAGED = msg("the archive is damaged or cut off")


class Archive:
    """Raises ClinicError at once if a member could leave its folder, or unpack without bound."""

    def __init__(self, stream: IO[bytes]) -> None:
        size = stream.seek(0, io.SEEK_END)
        with _refusing_damage():
            self._zip = zipfile.ZipFile(stream)
        members = [each for each in self._zip.infolist() if not each.filename.endswith("/")]
        for member in members:
            _check(member, size)
        if len({member.filename.lower() for member in members}) < len(members):
            raise ClinicError("the archive holds two files of the same name")
        self.sizes = {member.filename: member.file_size for member in members}
        if sum(self.sizes.values()) > _ALWAYS_ALLOWED_BYTES + _MAX_GROWTH * size:
            raise ClinicError("the archive unpacks to far more than its own size")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._zip.close()

    @property
    def names(self) -> list[str]:
        return list(self.sizes)

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        """It ends at the member's stated size. Read it by size: zipfile's `read()` has no bound."""
        if name not in self.sizes:
            raise ClinicError("the archive lacks {name}", name)
        with _refusing_damage(), self._zip.open(name) as member:
            yield member

    def read(self, name: str, max_bytes: int) -> bytes:
        with self.open(name) as member:
            if self.sizes[name] > max_bytes:
                raise ClinicError(
                    "{name} is larger than the limit of {max_bytes:,} bytes", name, max_bytes
                )
            return member.read(self.sizes[name] + 1)

    def extract(self, name: str, folder: Path) -> Path:
        """To a new file, which is on the disk when this returns. Raises OSError too."""
        with self.open(name) as member:
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                shutil.copyfileobj(member, file, _BLOCK_BYTES)
                file.flush()
                os.fsync(file.fileno())
        return path


def _check(member: zipfile.ZipInfo, archive_bytes: int) -> None:
    name = member.orig_filename
    is_plain = all(
        _PART_OF_A_NAME.fullmatch(part) and not _WINDOWS_DEVICE.fullmatch(part)
        for part in name.split("/")
    )
    if not is_plain or stat.S_ISLNK(member.external_attr >> 16):
        raise ClinicError("the archive holds {name!r}, which is no plain file within it", name[:80])
    # zipfile unpacks the other methods in one piece, however large.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ClinicError("the archive is packed in a way that Kinecog does not use")
    if not 0 <= member.header_offset < archive_bytes:
        raise ClinicError(_DAMAGED)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise ClinicError(_DAMAGED) from error
