"""A backup on disk: the wrapped keys, then a sealed zip archive. See docs/backups.md."""

import hashlib
import io
import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Annotated, Any, cast

from pydantic import AwareDatetime, BaseModel, Field

from app.clinic.storage.archive import Archive
from app.clinic.storage.keys import ClinicKey
from app.clinic.storage.sealed import SealedWriter, open_sealed
from app.errors import ClinicError
from assessment.progress import OnProgress

SUFFIX = ".kcbackup"
MAGIC, FORMAT_VERSION = b"KINECOG-BACKUP\n", 2  # 2 may hold catalogues and report languages
# What a clinic puts in the data folder.
OWN_FILES = ("batteries/*.toml", "languages/*.po", "prompts/*/*.toml", "report-languages/*.toml")

_HEADER = struct.Struct(f"<{len(MAGIC)}sBI")  # magic, version, length of the keys
_MANIFEST = "backup.json"
_MAX_KEYS_BYTES, _MAX_MANIFEST_BYTES = 2**22, 2**29
_BLOCK_BYTES = 2**20
_Member = Annotated[str, Field(pattern=r"^(clinic\.db|recordings/[\w-]+\.sealed)$")]
_OWN_FOLDER = r"(batteries|languages|prompts/[\w -]+|report-languages)"
_OwnFile = Annotated[str, Field(pattern=rf"^{_OWN_FOLDER}/[^/\\:\x00]+\.(toml|po)$")]


class BackupManifest(BaseModel):
    id: str
    made_at: AwareDatetime
    made_by_version: str
    sha256: dict[_Member, str] = {}
    own_files: dict[_OwnFile, str] = {}  # their bytes, as Latin-1


def write_backup(
    stream: IO[bytes],
    key: ClinicKey,
    keys: bytes,
    manifest: BackupManifest,
    files: dict[str, Path],
    on_progress: OnProgress,
) -> None:
    """`files` gives the path of each member. One that is still growing is taken as it stands."""
    sizes = {name: path.stat().st_size for name, path in files.items()}
    total, done, digests = max(1, sum(sizes.values())), 0, {}
    stream.write(header := _HEADER.pack(MAGIC, FORMAT_VERSION, len(keys)) + keys)
    with (
        SealedWriter(stream, key, _sealed_name(header)) as sealed,
        zipfile.ZipFile(cast(IO[bytes], sealed), "w") as archive,  # ciphertext does not compress
    ):
        for name, path in files.items():
            digest, left = hashlib.sha256(), sizes[name]
            with path.open("rb") as source, archive.open(name, "w", force_zip64=True) as member:
                while block := source.read(min(left, _BLOCK_BYTES)):
                    member.write(block)
                    digest.update(block)
                    left, done = left - len(block), done + len(block)
                    on_progress(done / total)
            digests[name] = digest.hexdigest()
        whole = manifest.model_copy(update={"sha256": digests})
        archive.writestr(_MANIFEST, whole.model_dump_json())


def read_keys(stream: IO[bytes]) -> bytes:
    """keys.json as it was when the backup was made. It is all that can be read without a key."""
    stream.seek(0)
    magic, version, length = _HEADER.unpack(stream.read(_HEADER.size).ljust(_HEADER.size, b"\0"))
    if magic != MAGIC:
        raise ClinicError("this is not a Kinecog backup")
    if version > FORMAT_VERSION:
        raise ClinicError("the backup is from a newer Kinecog; update Kinecog to restore it")
    keys = stream.read(min(length, _MAX_KEYS_BYTES))
    if not version or len(keys) != length:
        raise ClinicError("the file is cut off or damaged")
    return keys


@contextmanager
def open_backup(stream: IO[bytes], key: ClinicKey) -> Iterator[tuple[BackupManifest, Archive]]:
    header_bytes = _HEADER.size + len(read_keys(stream))
    stream.seek(0)
    name = _sealed_name(stream.read(header_bytes))
    with Archive(open_sealed(cast(IO[bytes], _Rest(stream)), key, name)) as archive:
        content = archive.read(_MANIFEST, _MAX_MANIFEST_BYTES)
        try:
            manifest = BackupManifest.model_validate_json(content)
        except ValueError as error:
            raise ClinicError("the backup's list of contents is damaged") from error
        if not ("clinic.db" in manifest.sha256 and manifest.sha256.keys() <= archive.sizes.keys()):
            raise ClinicError("the backup is not complete")
        yield manifest, archive


def check_members(manifest: BackupManifest, archive: Archive, on_progress: OnProgress) -> None:
    """Reads every byte back."""
    total, done = max(1, sum(archive.sizes.values())), 0
    for name, expected in manifest.sha256.items():
        digest = hashlib.sha256()
        with archive.open(name) as member:
            while block := member.read(_BLOCK_BYTES):
                digest.update(block)
                on_progress((done := done + len(block)) / total)
        if digest.hexdigest() != expected:
            raise ClinicError("{name} differs from what was backed up", name)


def _sealed_name(header: bytes) -> str:
    """So that the content opens only behind the header that it was written with."""
    # untranslated: it makes a key
    return f"backup {hashlib.sha256(header).hexdigest()}"


class _Rest(io.BufferedIOBase):
    """A stream from where it now stands, as if it began there."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._start = stream, stream.tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._stream.seek(offset + self._start * (not whence), whence) - self._start

    def read(self, size: Any = -1) -> bytes:
        return self._stream.read(size)
