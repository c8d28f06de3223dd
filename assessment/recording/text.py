"""Bytes to lines of text, whichever program saved them."""

import codecs
import csv
import io
import re

from assessment.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # first: it begins with UTF-16's mark
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_SIGNATURES = {
    b"\x89PNG": "a PNG picture",
    b"\xff\xd8\xff": "a JPEG picture",
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "a compressed archive",
}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLE_SIZE = 65_536


def read_lines(data: bytes) -> list[str]:
    """The lines of a text file; for a workbook, its first filled sheet as tab-separated lines."""
    if data.startswith(_WORKBOOK_SIGNATURES):
        return _workbook_lines(data)
    for signature, kind in _OTHER_SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"the file is {kind}, not a table of numbers")
    text = _decode(data)
    if _CONTROL_CHARACTERS.search(text, 0, _SAMPLE_SIZE):
        raise InputError("the file holds binary data, not a table of numbers")
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def _decode(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    start = data[:_SAMPLE_SIZE]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > 0.4 * len(start):
            return data.decode(encoding, errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

        # Digits are the same in every code page, so a wrong guess can only garble words.
        guess = from_bytes(start).best()
        keeps_digits = guess is not None and "1,;\n".encode(guess.encoding) == b"1,;\n"
        return data.decode(guess.encoding if guess and keeps_digits else "cp1252", "replace")


def _workbook_lines(data: bytes) -> list[str]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = (workbook.get_sheet_by_name(name) for name in workbook.sheet_names)
        rows = next((s.to_python(skip_empty_area=False) for s in sheets if s.height), [])
    except CalamineError as error:
        raise InputError("the file is an archive or a damaged workbook, not a table") from error
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    return text.getvalue().split("\n")
