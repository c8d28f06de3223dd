"""A table and its data dictionary, as CSV or as an Excel workbook. Text always stays text."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from app.errors import ClinicError
from app.workflows.output import writing
from messages import msg

Cell = str | float | date | None
_Rows = Iterable[Sequence[Cell]]

_DICTIONARY_HEADER = ("column", "type", "unit", "label", "definition", "worse", "trust", "revision")
_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")
_OTHER_WORKBOOKS = (".xls", ".xlsm", ".xlsb", ".ods")


@dataclass(frozen=True)
class DictionaryLine:
    """A line of the data dictionary."""

    name: str
    type: str  # text, number, date, or the values that it takes
    unit: str
    label: str
    definition: str = ""
    worse: str = ""
    trust: str = ""
    revision: int | None = None


def is_workbook(path: Path) -> bool:
    if path.suffix.lower() in _OTHER_WORKBOOKS:
        raise ClinicError("{path}: a table is written as .csv or .xlsx; choose one of these", path)
    return path.suffix.lower() == ".xlsx"


def write_table(
    path: Path, columns: Sequence[DictionaryLine], rows: Iterable[Mapping[str, Cell]]
) -> None:
    """By the path's ending. A workbook has the dictionary as its second sheet."""
    names = [column.name for column in columns]
    cells = ([row.get(name) for name in names] for row in rows)
    with writing(path, msg("the table")) as stream:
        if is_workbook(path):
            dictionary = (_DICTIONARY_HEADER, map(astuple, columns))
            # untranslated: scripts find the sheets by name
            _write_workbook(stream, path.parent, {"Data": (names, cells), "Dictionary": dictionary})
        else:
            _write_csv(stream, names, cells)


def write_dictionary(path: Path, columns: Sequence[DictionaryLine]) -> None:
    with writing(path, msg("the data dictionary")) as stream:
        _write_csv(stream, _DICTIONARY_HEADER, map(astuple, columns))


def _write_csv(stream: IO[bytes], header: Sequence[str], rows: _Rows) -> None:
    # Without the byte-order mark, Excel garbles every letter outside ASCII.
    text = io.TextIOWrapper(stream, "utf-8-sig", "replace", newline="", write_through=True)
    table = csv.writer(text)
    table.writerow(map(_csv_cell, header))
    table.writerows(map(_csv_cell, row) for row in rows)
    text.detach()


def _csv_cell(value: Cell) -> str:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(_STARTS_A_FORMULA) else value
    if isinstance(value, date):
        return value.isoformat()
    return "" if value is None else _digits(value)


def _digits(value: float) -> str:
    return f"{value:.6g}"


def _write_workbook(
    stream: IO[bytes], folder: Path, sheets: Mapping[str, tuple[Sequence[str], _Rows]]
) -> None:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    # Rows are spooled beside the export, so that no record strays into the system's folders.
    with TemporaryDirectory(prefix=".kinecog-", dir=folder, ignore_cleanup_errors=True) as spool:
        options = {"constant_memory": True, "tmpdir": spool, "default_date_format": "yyyy-mm-dd"}
        try:
            with Workbook(stream, options) as workbook:
                bold = workbook.add_format({"bold": True})
                for title, (header, rows) in sheets.items():
                    _fill(workbook.add_worksheet(title), header, rows, bold)
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError that it wraps


def _fill(sheet: Any, header: Sequence[str], rows: _Rows, bold: Any) -> None:
    sheet.freeze_panes(1, 1)
    for column, name in enumerate(header):
        is_prose = name in ("column", "label", "definition", "file", "name")
        sheet.set_column(column, column, 45 if is_prose else max(12, len(name) + 2))
        sheet.write_string(0, column, name, bold)
    for row, cells in enumerate(rows, 1):
        for column, value in enumerate(cells):
            if isinstance(value, date):
                sheet.write_datetime(row, column, value)
            elif isinstance(value, int | float):
                sheet.write_number(row, column, float(_digits(value)))
            elif value:
                sheet.write_string(row, column, _plain(value))


def _plain(text: str) -> str:
    """XlsxWriter takes "<r>…</r>" for markup, and a file's name may hold undecodable bytes."""
    text = text.encode(errors="replace").decode()
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
