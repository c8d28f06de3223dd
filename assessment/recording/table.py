"""A table of mostly numbers, with its separator, decimal mark and header found from its content."""

import csv
import statistics
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from assessment.arrays import Floats
from assessment.errors import InputError
from assessment.progress import OnProgress
from assessment.recording.numbers import is_number, is_word, parse_number, uses_decimal_comma
from assessment.recording.text import read_lines

_SEPARATORS = ("\t", ";", ",", "|", " ")
_FILLER = "".join(_SEPARATORS) + '"\x1a\u00a0`'
_SAMPLE_LINES = 12
_MAX_HEADER_LINES = 200
_MAX_LINE_LENGTH = 100_000
_BLOCK_LINES = 2000


@dataclass(eq=False)
class Table:
    header_rows: list[list[str]]  # all that stands above the numbers, padded to the table's width
    values: Floats  # (rows, columns); NaN where a cell is missing or is text
    line_numbers: NDArray[np.int64]  # of each row in the file, for messages
    words: dict[int, dict[int, str]] = field(default_factory=dict)  # column -> row -> text

    def is_text(self, column: int) -> bool:
        return len(self.words.get(column, ())) > len(self.values) / 2

    def numbers(self, columns: list[int]) -> Floats:
        """These columns' values. Text in one of them is an error, not a missing value."""
        for column in columns:
            for row, text in self.words.get(column, {}).items():
                raise InputError(
                    f"line {self.line_numbers[row]}, column {column + 1}: "
                    f"{text[:40]!r} is not a number; correct the cell or empty it"
                )
        return self.values[:, columns]


def read_table(data: bytes, on_progress: OnProgress) -> Table:
    all_lines = read_lines(data)
    filled = [
        index
        for index, line in enumerate(all_lines)
        if line.strip(_FILLER) and not line.startswith("```")
    ]
    if not filled:
        raise InputError("the file is empty")
    lines = [all_lines[index] for index in filled]
    if max(map(len, lines)) > _MAX_LINE_LENGTH:
        raise InputError("the file is not a table: its lines are far too long")

    separator = _find_separator(_spread(lines))
    first = _first_data_line(lines, separator)
    sample = [_split(line, separator) for line in _spread(lines[first:])]
    widths = [len(cells) for cells in sample]
    filled_width = statistics.median_high(_filled_width(cells) for cells in sample)
    width = statistics.median_high(widths)
    decimal_comma = uses_decimal_comma(cell for cells in sample for cell in cells)

    header_rows = [(_split(line, separator) + [""] * width)[:width] for line in lines[:first]]
    values = np.full((len(lines) - first, width), np.nan)
    table = Table(header_rows, values, np.array(filled[first:]) + 1)
    parser = _BodyParser(table, separator, decimal_comma, filled_width)
    for start in range(0, len(values), _BLOCK_LINES):
        on_progress(start / len(values))
        parser.parse(lines[first + start : first + start + _BLOCK_LINES], start)
    values[np.isinf(values)] = np.nan
    return table


@dataclass
class _BodyParser:
    table: Table
    separator: str
    decimal_comma: bool
    filled_width: int  # the table's width without empty columns at its right edge

    def parse(self, lines: list[str], first_row: int) -> None:
        try:
            block = self._parse_plain(lines)
            self.table.values[first_row : first_row + len(lines), : self.filled_width] = block
        except ValueError:
            for row, line in enumerate(lines, first_row):
                self._parse_line(line, row)

    def _parse_plain(self, lines: list[str]) -> Floats:
        """numpy's C parser, some twenty times faster, for a block that holds only plain numbers."""
        lines = [line.rstrip(self.separator + " ") for line in lines]
        if self.decimal_comma:
            # A point groups thousands here; "x" hands such a block to the careful parser.
            lines = [line.replace(".", "x").replace(",", ".") for line in lines]
        delimiter = None if self.separator == " " else self.separator
        block = np.loadtxt(lines, delimiter=delimiter, quotechar='"', comments=None, ndmin=2)
        if block.shape != (len(lines), self.filled_width):
            raise ValueError("ragged block")
        return block

    def _parse_line(self, line: str, row: int) -> None:
        cells = _split(line, self.separator)
        width = self.table.values.shape[1]
        if len(cells) < self.filled_width or _filled_width(cells) > width:
            where = f"line {self.table.line_numbers[row]} has {len(cells)} values"
            if row == len(self.table.values) - 1 and len(cells) < width:
                raise InputError(
                    f"the file is cut off: its last {where} instead of {self.filled_width}; "
                    "copy it again, or delete that line to use the rest"
                )
            raise InputError(f"{where} where the other lines have {self.filled_width}")
        for column, cell in enumerate(cells[:width]):
            value = self._parse_cell(cell)
            if value is None:
                self.table.words.setdefault(column, {})[row] = cell
            else:
                self.table.values[row, column] = value

    def _parse_cell(self, cell: str) -> float | None:
        if not self.decimal_comma and "_" not in cell:  # float() would read "1_0" as 10
            try:
                return float(cell)
            except ValueError:
                pass
        return parse_number(cell, self.decimal_comma)


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = line.strip().replace("\t", " ")
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _filled_width(cells: list[str]) -> int:
    return next((width for width in range(len(cells), 0, -1) if cells[width - 1]), 0)


def _spread(lines: list[str]) -> list[str]:
    """A few lines from all over the file."""
    return lines[:: max(1, len(lines) // _SAMPLE_LINES)]


def _find_separator(lines: list[str]) -> str:
    """Tabs, semicolons and bars do not occur inside numbers; commas and spaces can."""
    present = [s for s in _SEPARATORS if sum(s in line for line in lines) > len(lines) / 2]
    if present != [",", " "]:
        return present[0] if present else ","
    # "1.5, 2.5" or "1,5 2,5"? The wrong separator leaves pieces that are no numbers.
    cells = {s: [cell for line in lines for cell in _split(line, s)] for s in present}
    return max(present, key=lambda s: sum(map(is_number, cells[s])) / max(1, len(cells[s])))


def _first_data_line(lines: list[str], separator: str) -> int:
    sample = [_split(line, separator) for line in _spread(lines)]
    width = statistics.median_high([_filled_width(cells) for cells in sample])
    for index, line in enumerate(lines[:_MAX_HEADER_LINES]):
        cells = _split(line, separator)
        filled = [cell for cell in cells if cell]
        numbers = sum(map(is_number, cells))
        words = sum(map(is_word, cells))
        # Data frames are saved with 0, 1, 2, ... as their column names.
        counts_columns = len(filled) > 10 and filled == [str(i) for i in range(len(filled))]
        if numbers > words and len(cells) > width / 2 and not counts_columns:
            return index
    raise InputError("the file has no rows of numbers")
