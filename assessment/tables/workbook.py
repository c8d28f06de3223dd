"""A workbook's cells as text, read by a process of its own.

A file of 5 kB can claim a sheet of 90 million cells. The library then asks for 3 GB, and aborts
if that is refused. So this file is also run as a script, and imports nothing of ours.
"""

import csv
import io
import subprocess
import sys
import zipfile
from contextlib import suppress

from messages import Refusal, msg

MAX_CELLS = 50_000_000
_MAX_UNPACKED_BYTES = 2_000_000_000
_MAX_TEXT_BYTES = 500_000_000
_MAX_MEMORY_BYTES = 4_000_000_000
_MAX_WAIT_S = 300
_DATA_SHEET_ROWS = 30
_EXIT_DAMAGED, _EXIT_TOO_LARGE = 10, 11


class UnreadableWorkbook(Refusal, ValueError):
    """The message names the cause."""


def workbook_text(data: bytes) -> str:
    """The first sheet of data, with tabs between the cells."""
    try:
        child = subprocess.run(
            [sys.executable, "-P", __file__],  # -P: our numbers.py must not hide Python's
            input=data,
            capture_output=True,
            timeout=_MAX_WAIT_S,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        raise UnreadableWorkbook(
            msg("the workbook takes too long to read; save it as CSV")
        ) from None
    if child.returncode == _EXIT_DAMAGED:
        raise UnreadableWorkbook(msg("the file is an archive or a damaged workbook, not a table"))
    if child.returncode:
        raise UnreadableWorkbook(
            msg(
                "the workbook is damaged, or too large to read (perhaps for a stray cell far below "
                "or beside the table); save the table as CSV"
            )
        )
    return child.stdout.decode()


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(OSError, ValueError):  # it is lower already, or the system has no such limit
            resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY_BYTES, _MAX_MEMORY_BYTES))


def _require_bounded(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
        raise MemoryError


def _write_cells(data: bytes) -> None:
    from python_calamine import CalamineWorkbook

    if data.startswith(b"PK"):
        _require_bounded(zipfile.ZipFile(io.BytesIO(data)))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = map(workbook.get_sheet_by_name, workbook.sheet_names)
    # A cover sheet or notes may come before the data.
    sheet = max(sheets, key=lambda each: min(each.height, _DATA_SHEET_ROWS), default=None)
    if sheet is None or sheet.end is None:
        return
    if (sheet.end[0] + 1) * (sheet.end[1] + 1) > MAX_CELLS:
        raise MemoryError
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in sheet.to_python(skip_empty_area=False):
        # A whole number is written without a point, so that it fits beside decimal commas.
        writer.writerow(int(c) if isinstance(c, float) and c.is_integer() else c for c in row)
        if text.tell() > _MAX_TEXT_BYTES:
            raise MemoryError
    sys.stdout.buffer.write(text.getvalue().encode(errors="replace"))


if __name__ == "__main__":
    _limit_memory()
    try:
        _write_cells(sys.stdin.buffer.read())
    except MemoryError:
        sys.exit(_EXIT_TOO_LARGE)
    except ImportError:
        raise
    except BaseException as error:  # the library's panics are no Exception
        sys.exit(
            _EXIT_TOO_LARGE if "Cell limit" in str(error) else _EXIT_DAMAGED
        )  # untranslated: a library says it
