"""A clinic's recording files. Nothing else opens them."""

import errno
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import IO, Any
from uuid import uuid4

from filelock import FileLock, Timeout

from app.clinic.storage.keys import ClinicKey
from app.clinic.storage.sealed import BLOCK_BYTES, SealedFile, SealedWriter
from app.errors import ClinicError
from assessment.errors import InputError
from assessment.progress import OnProgress, unwatched
from assessment.recording.files import opener_of, replacing
from assessment.recording.mcap.reader import NothingRecorded, Opener, read_mcap
from assessment.recording.mcap.records import MAGIC
from assessment.recording.mcap.writer import write_mcap
from assessment.recording.recording import Recording
from messages import msg

_PLAIN, _SEALED = ".mcap", ".sealed"
_ABANDONED_AFTER_S = 60
_FILING = "filing-"


class RecordingFiles:
    """Encrypted, if there is a key."""

    def __init__(self, clinic_folder: Path, key: ClinicKey | None) -> None:
        self._folder, self._key = clinic_folder / "recordings", key
        self._folder.mkdir(exist_ok=True)

    def path(self, attempt_id: str) -> Path:
        return self._folder / f"{attempt_id}{_SEALED if self._key else _PLAIN}"

    def open(self, attempt_id: str) -> AbstractContextManager[IO[bytes]]:
        """The MCAP file's bytes, as far as they go. Raises OSError and Damaged."""
        return self._opener(attempt_id)()

    def read(self, attempt_id: str, on_progress: OnProgress = unwatched) -> Recording:
        """Raises InputError. Images are read, and checked, only when they are asked for."""
        try:
            return read_mcap(self._opener(attempt_id), on_progress, check_images=False)
        except FileNotFoundError:
            raise NothingRecorded(
                "{path}: the file does not exist", self.path(attempt_id)
            ) from None
        except OSError as error:
            raise InputError("the recording cannot be read ({cause})", error.strerror) from error
        except ClinicError as error:
            raise InputError("the recording cannot be read: {cause}", error) from error

    def check(self, attempt_id: str) -> str | None:
        """What is wrong with the file's encrypted blocks. A crash's early end is not wrong."""
        try:
            with self.open(attempt_id) as content:
                while content.read(BLOCK_BYTES):
                    pass
                return None if content.tell() else msg("the file is empty or damaged at its start")
        except OSError as error:
            return msg("the file cannot be read ({cause})", error.strerror)
        except ClinicError as error:
            return str(error)

    def extent(self, attempt_id: str) -> tuple[int, bool]:
        """How many bytes of content can be read, and whether they reach the file's proper end."""
        try:
            with self.path(attempt_id).open("rb") as file:
                if self._key is not None:
                    # untranslated: it makes a key
                    sealed = SealedFile(file, self._key, f"recording {attempt_id}")
                    return sealed.starts[-1], sealed.whole
                size = file.seek(0, os.SEEK_END)
                file.seek(max(0, size - len(MAGIC)))
                return size, file.read() == MAGIC
        except OSError:
            return 0, False

    def save(self, attempt_id: str, recording: Recording) -> None:
        """All of it, or nothing."""
        try:
            with replacing(self.path(attempt_id)) as file, self._sealing(file, attempt_id) as out:
                write_mcap(recording, out)
        except OSError as error:
            raise ClinicError(
                "The recording could not be saved: {cause}.", error.strerror
            ) from error

    @contextmanager
    def create(self, attempt_id: str) -> Iterator[IO[bytes]]:
        """For streaming: it is only ever appended to."""
        with self._new_file(attempt_id) as file, self._sealing(file, attempt_id) as stream:
            yield stream

    def seal_plain_files(self, on_progress: OnProgress = unwatched) -> None:
        """Encrypts what was stored unencrypted. If it is cut short, a later call goes on."""
        plain = sorted(self._folder.glob(f"*{_PLAIN}")) if self._key else []
        try:
            for index, path in enumerate(plain):
                on_progress(index / len(plain))
                self._seal(path)
            for unfinished in self._folder.glob(".*.partial"):
                unfinished.unlink()
        except OSError as error:
            raise ClinicError(
                "The recordings could not all be encrypted ({cause}). Nothing is lost; the next "
                "start goes on with it.",
                error.strerror,
            ) from error

    def sync(self, stream: IO[bytes]) -> None:
        stream.flush()
        os.fsync(stream.fileno())

    def remove(self, attempt_id: str) -> None:
        self.path(attempt_id).unlink(missing_ok=True)

    def remove_abandoned_parts(self) -> None:
        """Those that a crash left of a `save`. A newer one may still be being written."""
        for part in self._folder.glob(".*.partial"):
            with suppress(FileNotFoundError):
                if time.time() - part.stat().st_mtime > _ABANDONED_AFTER_S:
                    part.unlink()

    @contextmanager
    def filing(self) -> Iterator[None]:
        """For whoever writes files ahead of their rows, so that none is taken for a spare one."""
        with ExitStack() as held:
            with suppress(OSError):  # the writing will then fail too, and say why
                held.enter_context(self.claim(f"{_FILING}{uuid4().hex}"))
            yield

    def settled_ids(self) -> set[str]:
        """Of all files; but none while somebody is filing, as their rows may be yet to come."""
        ids = {path.stem for path in self._folder.glob(self.path("*").name)}
        for lock in self._folder.glob(f"{_FILING}*.lock"):
            with self.claim(lock.stem) as abandoned:
                if not abandoned:
                    return set()
        return ids

    def free_bytes(self) -> int:
        return shutil.disk_usage(self._folder).free

    @contextmanager
    def claim(self, attempt_id: str) -> Iterator[bool]:
        """False while another window records this attempt. A dead process holds no claim."""
        path = self.path(attempt_id).with_suffix(".lock")
        lock = FileLock(path, blocking=False, thread_local=False)
        try:
            lock.acquire()
        except Timeout:
            yield False
            return
        try:
            yield True
        finally:
            lock.release()
            with suppress(OSError):
                path.unlink()

    def _seal(self, plain: Path) -> None:
        with plain.open("rb") as source:
            with replacing(self.path(plain.stem)) as file, self._sealing(file, plain.stem) as out:
                shutil.copyfileobj(source, out)
            source.seek(0)
            with self.open(plain.stem) as copy:
                while block := source.read(BLOCK_BYTES):
                    if copy.read(BLOCK_BYTES) != block:
                        raise OSError(errno.EIO, msg("a copy differs from its original"))
        plain.unlink()

    def _new_file(self, attempt_id: str) -> IO[bytes]:
        return self.path(attempt_id).open("xb")

    def _sealing(self, file: IO[bytes], attempt_id: str) -> AbstractContextManager[Any]:
        if self._key is None:
            return nullcontext(file)
        # untranslated: it makes a key
        return SealedWriter(file, self._key, f"recording {attempt_id}")

    def _opener(self, attempt_id: str) -> Opener:
        open_file = opener_of(self.path(attempt_id))
        if self._key is None:
            return open_file
        with open_file() as file:
            # untranslated: it makes a key
            sealed = SealedFile(file, self._key, f"recording {attempt_id}")

        @contextmanager
        def open_content() -> Iterator[IO[bytes]]:
            with open_file() as file:
                yield sealed.reader(file)

        return open_content
