"""Encrypted files that can be appended to, read at any place, and read after a crash.

This is the STREAM construction (Hoang, Reyhanitabar, Rogaway and Vizár, CRYPTO 2015) over
AES-256-GCM, with blocks of any length up to a limit. See docs/protection.md for the layout.
"""

import io
import secrets
import struct
from bisect import bisect_right
from contextlib import suppress
from typing import IO, Any, cast

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from app.clinic.storage.keys import ClinicKey
from app.errors import ClinicError
from messages import msg

MAGIC, FORMAT_VERSION = b"KINECOG-SEALED\n", 1
BLOCK_BYTES = 65_536
_HEADER = struct.Struct(f"<{len(MAGIC)}sB32s")  # magic, version, salt
_LENGTH = struct.Struct("<I")  # of a block's content; the last block, and no other, is empty
_TAG_BYTES = 16


class Damaged(ClinicError):
    """The file is not as it was written, or is not of this key and name."""


def _cipher(key: ClinicKey, name: str, salt: bytes) -> AESGCM:
    # untranslated: it makes a key
    return AESGCM(key.derive(f"sealed file {FORMAT_VERSION} {name}", salt))


def _nonce(number: int, *, last: bool) -> bytes:
    return number.to_bytes(11, "big") + bytes([last])


class SealedWriter(io.BufferedIOBase):
    """What has been flushed can be read back. Closing marks the end, and leaves `stream` open.

    The file opens only under the same `name`, so that one cannot be passed off as another.
    """

    def __init__(self, stream: IO[bytes], key: ClinicKey, name: str) -> None:
        salt = secrets.token_bytes(32)
        self._stream, self._cipher = stream, _cipher(key, name, salt)
        self._waiting = bytearray()
        self._blocks = self._position = 0
        self._stopped = True
        stream.write(_HEADER.pack(MAGIC, FORMAT_VERSION, salt))
        self._stopped = False

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def fileno(self) -> int:
        return self._stream.fileno()

    def write(self, data: Any) -> int:
        content = memoryview(data).cast("B")
        self._waiting += content
        self._position += len(content)
        while len(self._waiting) > BLOCK_BYTES:
            self._seal(BLOCK_BYTES)
        return len(content)

    def flush(self) -> None:
        if not self._stopped:
            if self._waiting:
                self._seal(len(self._waiting))
            self._stream.flush()

    def close(self) -> None:
        try:
            self.flush()
            if not self._stopped:
                self._seal(0)
                self._stream.flush()
        finally:
            self._stopped = True
            super().close()

    def __exit__(self, kind: Any, *_: object) -> None:
        self._stopped |= kind is not None  # what broke off must not look whole
        self.close()

    def __del__(self) -> None:
        """Nor must what was abandoned."""

    def _seal(self, length: int) -> None:
        if self._stopped:
            raise ValueError("the sealed file is closed, or an earlier write failed")
        self._stopped = True  # stays so if the write fails: a nonce is never used twice
        nonce = _nonce(self._blocks, last=not length)
        block = self._cipher.encrypt(nonce, self._waiting[:length], None)
        self._stream.write(_LENGTH.pack(length) + block)
        del self._waiting[:length]
        self._blocks += 1
        self._stopped = False


class SealedFile:
    """Where a file's blocks lie. It is found once, so that a later seek costs one block."""

    def __init__(self, stream: IO[bytes], key: ClinicKey, name: str) -> None:
        size = stream.seek(0, io.SEEK_END)
        stream.seek(0)
        header = stream.read(_HEADER.size)
        magic, version, salt = _HEADER.unpack(header.ljust(_HEADER.size, b"\0"))
        if magic == MAGIC and version > FORMAT_VERSION:
            raise ClinicError("the file is from a newer Kinecog; update Kinecog to open it")
        self._cipher = _cipher(key, name, salt)
        self.starts = [0]  # of each block in the content, and then the content's size
        self.whole = False
        if (magic, version) == (MAGIC, FORMAT_VERSION):
            self._find_blocks(stream, size)

    def block(self, stream: IO[bytes], number: int) -> bytes:
        last = number == len(self.starts) - 1
        length = 0 if last else self.starts[number + 1] - self.starts[number]
        stream.seek(self._offset(number) + _LENGTH.size)
        try:
            nonce = _nonce(number, last=last)
            return self._cipher.decrypt(nonce, stream.read(length + _TAG_BYTES), None)
        except InvalidTag:
            raise Damaged("the file is damaged near byte {offset}", self._offset(number)) from None

    def reader(self, stream: IO[bytes]) -> IO[bytes]:
        """The content, as far as it goes. Reading a damaged block raises Damaged."""
        return cast(IO[bytes], _Content(self, stream))

    def _offset(self, number: int) -> int:
        return _HEADER.size + self.starts[number] + number * (_LENGTH.size + _TAG_BYTES)

    def _find_blocks(self, stream: IO[bytes], size: int) -> None:
        while (room := size - stream.seek(self._offset(len(self.starts) - 1))) >= _LENGTH.size:
            (length,) = _LENGTH.unpack(stream.read(_LENGTH.size))
            room -= _LENGTH.size + _TAG_BYTES
            if not 0 < length <= min(room, BLOCK_BYTES):
                self.whole = length == room == 0 and self._is_sound(stream, len(self.starts) - 1)
                break
            self.starts.append(self.starts[-1] + length)
        # A power cut can leave the last blocks at their full length, but not written.
        while len(self.starts) > 1 and not self.whole:
            if self._is_sound(stream, len(self.starts) - 2):
                break
            self.starts.pop()

    def _is_sound(self, stream: IO[bytes], number: int) -> bool:
        with suppress(Damaged):
            self.block(stream, number)
            return True
        return False


class _Content(io.BufferedIOBase):
    def __init__(self, file: SealedFile, stream: IO[bytes]) -> None:
        self._file, self._stream = file, stream
        self._position = 0
        self._held = (-1, b"")

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._position, self._file.starts[-1])[whence]
        if position < 0:
            raise OSError(msg("a seek to before the file's start"))
        self._position = position
        return position

    def read(self, size: int | None = -1) -> bytes:
        starts, parts = self._file.starts, []
        end = starts[-1] if size is None or size < 0 else min(starts[-1], self._position + size)
        while self._position < end:
            number = bisect_right(starts, self._position) - 1
            if self._held[0] != number:
                self._held = number, self._file.block(self._stream, number)
            parts.append(self._held[1][self._position - starts[number] : end - starts[number]])
            self._position += len(parts[-1])
        return b"".join(parts)

    read1 = read


def open_sealed(stream: IO[bytes], key: ClinicKey, name: str) -> IO[bytes]:
    """The content of a file that was written to its end. Raises Damaged."""
    file = SealedFile(stream, key, name)
    if not file.whole:
        raise Damaged("the file is cut off or damaged")
    return file.reader(stream)
