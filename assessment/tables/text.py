"""Bytes to lines of text, whichever program saved them."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path

from assessment.errors import InputError
from assessment.tables.workbook import UnreadableWorkbook, workbook_text
from messages import msg

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # first: it begins with UTF-16's mark
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_SIGNATURES = {
    b"\x89PNG": msg("a PNG picture"),
    b"\xff\xd8\xff": msg("a JPEG picture"),
    b"%PDF": msg("a PDF document"),
    b"\x1f\x8b": msg("a compressed archive"),
}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0e-\x19]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_SAMPLE_SIZE = 65_536
_BLOCK_CHARACTERS = 2**19
_BLOCK_ROWS = 8192


def read_lines(data: bytes) -> list[str]:
    """The lines of a text file; for a workbook, its first sheet of data as tab-separated lines."""
    if data.startswith(_WORKBOOK_SIGNATURES):
        return _workbook_lines(data)
    text = data.decode(_encoding(data), errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def stream_lines(path: Path) -> Iterator[tuple[list[str], float]]:
    """The same lines, some thousands at a time, each time with the share of the file that is read.

    A workbook is read whole: its format bounds it to a million rows.
    """
    with path.open("rb") as stream:
        start = stream.read(_SAMPLE_SIZE)
        if start.startswith(_WORKBOOK_SIGNATURES):
            rows = _workbook_lines(start + stream.read())
            for first in range(0, len(rows), _BLOCK_ROWS):
                yield rows[first : first + _BLOCK_ROWS], first / len(rows)
            return
        size = max(1, stream.seek(0, io.SEEK_END))
        stream.seek(0)
        text = io.TextIOWrapper(stream, _encoding(start), errors="replace")
        unfinished = ""
        while characters := text.read(_BLOCK_CHARACTERS):
            *lines, unfinished = (unfinished + characters).split("\n")
            if len(unfinished) > _BLOCK_CHARACTERS:
                raise InputError("the file is not a table: its lines are far too long")
            share = min(1.0, stream.tell() / size)
            if len(characters) < _BLOCK_CHARACTERS:
                yield [*lines, unfinished], share
                return
            yield lines, share
        yield [unfinished], 1.0


def _encoding(data: bytes) -> str:
    """Raises InputError where the bytes are no text."""
    for signature, kind in _OTHER_SIGNATURES.items():
        if data.startswith(signature):
            raise InputError("the file is {kind}, not a table of numbers", kind)
    encoding = _likeliest_encoding(data)
    if _CONTROL_CHARACTERS.search(data[:_SAMPLE_SIZE].decode(encoding, errors="replace")):
        raise InputError("the file holds binary data, not a table of numbers")
    return encoding


def _likeliest_encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:_SAMPLE_SIZE]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > 0.4 * len(start):
            return encoding
    try:
        # Incremental, since the start of a file may end inside a character.
        codecs.getincrementaldecoder("utf-8")().decode(data)
        return "utf-8"
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

        letters = _NOT_ASCII.findall(start.decode("utf-8", errors="replace"))
        if 2 * letters.count("\ufffd") < len(letters):
            return "utf-8"  # with a stray byte
        # Digits are the same in every code page, so a wrong guess can only garble words.
        guess = from_bytes(start).best()
        keeps_digits = guess is not None and "1,;\n".encode(guess.encoding) == b"1,;\n"
        return guess.encoding if guess and keeps_digits else "cp1252"


def _workbook_lines(data: bytes) -> list[str]:
    try:
        return workbook_text(data).split("\n")
    except UnreadableWorkbook as error:
        raise InputError(str(error)) from error
