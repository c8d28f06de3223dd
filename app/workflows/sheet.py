"""A table with named columns and cells of any kind, as people save it: text or a workbook."""

import csv
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from assessment.errors import InputError, reading
from assessment.tables.numbers import is_number, is_word, parse_number, uses_decimal_comma
from assessment.tables.text import read_lines
from messages import listed, msg

_SEPARATORS = "\t;|, "  # the first ones never occur inside a number
_MAX_BYTES = 200_000_000
_SAMPLE_ROWS = 60
_UNKNOWN = {"", "?", "na", "n/a", "#n/a", "nan", "null", "unknown", "missing"}
# untranslated: what files say
_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average"}
_RULE = re.compile(r":?[-=]{3,}:?")
_RANGE = re.compile(r"(\d+) ?[-–] ?(\d+)")

_Row = tuple[int, list[str]]  # its line in the file, and its cells


@dataclass(frozen=True, eq=False)
class Sheet:
    file_name: str
    names: list[str]
    rows: list[list[str]]
    lines: list[int]  # of each row in the file, for messages

    def find(self, name: str) -> int | None:
        """The column of that name, whatever its case, spacing or code page."""
        for key in (str.strip, fold, _plain_letters):
            if (
                len(found := [k for k, n in enumerate(self.names) if key(n) == key(name) != ""])
                == 1
            ):
                return found[0]
        return None

    def column(self, name: str) -> int:
        """For a name that somebody typed, of which the beginning is enough."""
        if (index := self.find(name)) is not None:
            return index
        starting = [k for k, n in enumerate(self.names) if name and fold(n).startswith(fold(name))]
        if len(starting) == 1:
            return starting[0]
        choices = listed([self.names[k] for k in starting] or self.names, 12)
        problem = msg("several columns begin with") if starting else msg("there is no column")
        raise InputError(
            "{file_name}: {problem} {name!r}; choose among: {choices}",
            self.file_name,
            problem,
            name,
            choices,
        )

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def numbers(self, column: int) -> list[float | None]:
        """NaN for a missing value, and None for text. A band such as 80-84 is its middle."""
        cells = [cell.removesuffix("%") for cell in self.cells(column)]
        usual, other = self._decimal_comma, not self._decimal_comma
        values = [_number(cell, usual) for cell in cells]
        if None in values:  # a column may have been typed with the other decimal mark
            others = [_number(cell, other) for cell in cells]
            if others.count(None) < values.count(None):
                values, others = others, values
            return [b if a is None else a for a, b in zip(values, others, strict=True)]
        return values

    @cached_property
    def _decimal_comma(self) -> bool:
        sample = self.rows[:: max(1, len(self.rows) // _SAMPLE_ROWS)]
        return uses_decimal_comma(cell for row in sample for cell in row[:100])


def read_sheet(path: Path, expected: Iterable[str] = (), *, of_text: bool = False) -> Sheet:
    """`expected` names columns that help to tell the header from titles and descriptions.

    In a table `of_text`, a space separates nothing, and no row is taken for a remark.
    """
    with reading(path):
        if path.stat().st_size > _MAX_BYTES:
            raise InputError("the table is larger than {most} MB", _MAX_BYTES // 10**6)
        lines = read_lines(path.read_bytes())
        try:
            rows = _split(lines, _SEPARATORS.rstrip(" ") if of_text else _SEPARATORS)
        except csv.Error as error:
            raise InputError("the file is not a table ({cause})", error) from error
        return _sheet(path.name, rows, set(map(fold, expected)), bool(lines[-1]), of_text)


def fold(text: str) -> str:
    """The same for texts that differ only in case, spacing or the way an accent is encoded."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("’", "'").split())


def is_unknown(cell: str) -> bool:
    """For a cell of text, where "none" or "-" may be an answer."""
    return fold(cell) in _UNKNOWN


def _plain_letters(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", fold(name)) if re.search(r"[a-zA-Z]{2}", name) else ""


def _number(cell: str, decimal_comma: bool) -> float | None:
    if not decimal_comma and "_" not in cell:  # much faster; but float() would read "1_0" as 10
        try:
            return value if math.isfinite(value := float(cell)) else math.nan
        except ValueError:
            pass
    if (band := _RANGE.fullmatch(cell)) and int(band[1]) < int(band[2]):
        return (int(band[1]) + int(band[2])) / 2
    return math.nan if is_unknown(cell) else parse_number(cell, decimal_comma)


def _split(lines: list[str], separators: str) -> list[_Row]:
    filled = [line for line in lines if line.strip()]
    sample = filled[:: max(1, len(filled) // _SAMPLE_ROWS)]
    separator = next((s for s in separators if _separates(s, sample)), ",")
    if separator == " ":
        lines = [line.strip() for line in lines]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows = []
    for raw in reader:
        cells = [" ".join(cell.replace("\x1a", "").split()) for cell in raw]
        if any(cells) and not all(_RULE.fullmatch(cell) for cell in cells if cell):
            rows.append((reader.line_num, cells))
    return rows


def _separates(separator: str, lines: list[str]) -> bool:
    return sum(separator in re.sub(r'"[^"]*"', "", line) for line in lines) > len(lines) / 2


def _sheet(
    file_name: str, rows: list[_Row], expected: set[str], unfinished: bool, of_text: bool
) -> Sheet:
    if not rows:
        raise InputError("the file is empty")
    start = _header_index([cells for _, cells in rows[:_SAMPLE_ROWS]], expected)
    header, body = rows[start][1], rows[start + 1 :]
    body = [row for row in body if row[1] != header]
    body = body if of_text else _without_remarks(body, header)
    if not body:
        raise InputError("the table has no rows below its column names")
    widths = Counter(len(cells) for _, cells in body)
    if set(widths) == {len(header) + 1} and all(cells[-1] for _, cells in body):
        header = ["", *header]  # R leaves out the name of its row names
    width = max(len(header), widths.most_common(1)[0][0])
    for line, cells in body:
        # Some programs leave off a row's empty end; but then most rows would differ in length.
        short = len(cells) < width and widths[width] >= 0.9 * len(body) - 1
        if short and unfinished and line == body[-1][0]:
            raise InputError("the file is cut off: its last line, {line}, is not complete", line)
        if any(cells[width:]):
            raise InputError(
                "line {line} has {count} cells where the others have {width}",
                line,
                len(cells),
                width,
            )
    table = [(cells + [""] * width)[:width] for cells in (header, *(cells for _, cells in body))]
    used = [k for k in range(width) if any(row[k] for row in table)]
    names, *cells_by_row = ([row[k] for k in used] for row in table)
    return Sheet(file_name, _distinct(names), cells_by_row, [line for line, _ in body])


def _header_index(rows: list[list[str]], expected: set[str]) -> int:
    named = [len(expected & {fold(cell) for cell in cells}) for cells in rows]
    filled = [len(set(filter(None, cells))) for cells in rows]
    wide = [k for k in range(len(rows)) if filled[k] > max(filled) / 2 or named[k] > 1]
    if any(named[k] for k in wide):
        return max(wide, key=lambda k: named[k])
    # Of the rows above the numbers, names are the fullest, and come before their descriptions.
    first_data = next((k for k in wide[1:] if any(map(is_number, rows[k]))), wide[0] + 1)
    return max(range(first_data), key=lambda k: filled[k])


def _without_remarks(body: list[_Row], header: list[str]) -> list[_Row]:
    """Drops descriptions and units below the header, and notes and totals below the rows."""
    sample = [cells for _, cells in body[:: max(1, len(body) // _SAMPLE_ROWS)]]
    numeric = [
        k
        for k in range(len(header))
        if sum(is_number(cell) for cells in sample for cell in cells[k : k + 1]) >= len(sample) / 2
    ]

    def describes(cells: list[str]) -> bool:
        below = [cells[k] for k in numeric if k < len(cells)]
        return any(map(is_word, below)) and not any(map(is_number, cells))

    def closes(cells: list[str]) -> bool:
        first, *others = filter(None, cells)
        is_note = not others and is_word(first) and (" " in first or len(cells) == 1 < len(header))
        return is_note or fold(first).rstrip(":") in _SUMMARIES

    start = next((k for k, (_, cells) in enumerate(body) if not describes(cells)), 0)
    end = len(body)
    while end > start and closes(body[end - 1][1]):
        end -= 1
    return body[start:end]


def _distinct(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for index, name in enumerate(names):
        seen[name] += 1
        repeat = f" ({seen[name]})" if seen[name] > 1 else ""
        # untranslated: a column's name
        distinct.append(f"{name}{repeat}" if name else f"Unnamed: {index}")
    return distinct
