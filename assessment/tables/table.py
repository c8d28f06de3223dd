"""A table of mostly numbers, with its separator, decimal mark and header found from its content."""

import csv
import statistics
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from assessment.arrays import Floats
from assessment.errors import InputError
from assessment.progress import OnProgress, unwatched
from assessment.tables.numbers import is_number, is_word, parse_number, uses_decimal_comma
from assessment.tables.text import read_lines, stream_lines
from messages import msg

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
                    "line {line_numbers}, column {column}: {text!r} is not a number; correct the "
                    "cell or empty it",
                    self.line_numbers[row],
                    column + 1,
                    text[:40],
                )
        return self.values[:, columns]


def read_table(data: bytes, on_progress: OnProgress) -> Table:
    lines, line_numbers = _filled_lines(read_lines(data), 1)
    if not lines:
        raise InputError("the file is empty")
    form = _find_form(lines)
    lines, line_numbers = lines[len(form.header_rows) :], line_numbers[len(form.header_rows) :]
    return _BodyParser(form, line_numbers, ends_file=True).parse_all(lines, on_progress)


def stream_table(path: Path, on_progress: OnProgress) -> Iterator[Table]:
    """A file of any length as a run of tables that share its header, in bounded memory."""
    form, first_number = None, 1
    for all_lines, share in stream_lines(path):
        on_progress(share)
        lines, line_numbers = _filled_lines(all_lines, first_number)
        first_number += len(all_lines)
        if lines and form is None:
            form = _find_form(lines)
            first = len(form.header_rows)
            lines, line_numbers = lines[first:], line_numbers[first:]
        if lines and form is not None:
            yield _BodyParser(form, line_numbers, ends_file=share == 1).parse_all(lines, unwatched)
    if form is None:
        raise InputError("the file is empty")


@dataclass(frozen=True)
class _Form:
    header_rows: list[list[str]]
    separator: str
    decimal_comma: bool
    width: int
    filled_width: int  # without empty columns at the right edge
    text_columns: tuple[int, ...]


def _filled_lines(all_lines: list[str], first_number: int) -> tuple[list[str], NDArray[np.int64]]:
    filled = [
        index
        for index, line in enumerate(all_lines)
        if line.strip(_FILLER) and not line.startswith("```")
    ]
    lines = [all_lines[index] for index in filled]
    if max(map(len, lines), default=0) > _MAX_LINE_LENGTH:
        raise InputError("the file is not a table: its lines are far too long")
    return lines, np.array(filled, dtype=np.int64) + first_number


def _find_form(lines: list[str]) -> _Form:
    separator = _find_separator(_spread(lines))
    first = _first_data_line(lines, separator)
    sample = [_split(line, separator) for line in _spread(lines[first:])]
    width = statistics.median_high(len(cells) for cells in sample)
    filled_width = statistics.median_high(_filled_width(cells) for cells in sample)
    worded = {column for cells in sample for column, cell in enumerate(cells) if is_word(cell)}
    return _Form(
        header_rows=[(_split(line, separator) + [""] * width)[:width] for line in lines[:first]],
        separator=separator,
        decimal_comma=uses_decimal_comma(cell for cells in sample for cell in cells),
        width=width,
        filled_width=filled_width,
        text_columns=tuple(column for column in sorted(worded) if column < filled_width),
    )


class _BodyParser:
    def __init__(self, form: _Form, line_numbers: NDArray[np.int64], ends_file: bool) -> None:
        values = np.full((len(line_numbers), form.width), np.nan)
        self.table = Table(form.header_rows, values, line_numbers)
        self.form = form
        self.ends_file = ends_file

    def parse_all(self, lines: list[str], on_progress: OnProgress) -> Table:
        for start in range(0, len(lines), _BLOCK_LINES):
            on_progress(start / len(lines))
            block = lines[start : start + _BLOCK_LINES]
            try:
                self._parse_plain(block, start)
            except ValueError:
                for row, line in enumerate(block, start):
                    self._parse_line(line, row)
        self.table.values[np.isinf(self.table.values)] = np.nan
        return self.table

    def _parse_plain(self, lines: list[str], first_row: int) -> None:
        """numpy's C parser, some twenty times faster, for a block whose numbers are all plain."""
        form = self.form
        lines = [line.rstrip(form.separator + " ") for line in lines]
        if form.decimal_comma:
            if form.text_columns:
                raise ValueError("exchanging the marks would change the text")
            # A point groups thousands here; "x" hands such a block to the careful parser.
            lines = [line.replace(".", "x").replace(",", ".") for line in lines]
        kinds = ["O" if c in form.text_columns else "f8" for c in range(form.filled_width)]
        block = np.loadtxt(
            lines,
            dtype=[(str(column), kind) for column, kind in enumerate(kinds)],
            delimiter=None if form.separator == " " else form.separator,
            quotechar='"',
            comments=None,
            ndmin=1,
        )
        if len(block) != len(lines):
            raise ValueError("a quotation runs over the end of a line")
        for column in range(form.filled_width):
            if column in form.text_columns:
                for row, cell in enumerate(block[str(column)].tolist(), first_row):
                    self._store(cell.strip(), row, column)
            else:
                self.table.values[first_row : first_row + len(lines), column] = block[str(column)]

    def _parse_line(self, line: str, row: int) -> None:
        cells = _split(line, self.form.separator)
        width, filled_width = self.form.width, self.form.filled_width
        if len(cells) < filled_width or _filled_width(cells) > width:
            where = msg(
                "line {line_numbers} has {count} values", self.table.line_numbers[row], len(cells)
            )
            if self.ends_file and row == len(self.table.values) - 1 and len(cells) < width:
                raise InputError(
                    "the file is cut off: its last {where} instead of {filled_width}; copy it "
                    "again, or delete that line to use the rest",
                    where,
                    filled_width,
                )
            raise InputError(
                "{where} where the other lines have {filled_width}", where, filled_width
            )
        for column, cell in enumerate(cells[:width]):
            self._store(cell, row, column)

    def _store(self, cell: str, row: int, column: int) -> None:
        value = self._parse_cell(cell)
        if value is None:
            self.table.words.setdefault(column, {})[row] = cell
        else:
            self.table.values[row, column] = value

    def _parse_cell(self, cell: str) -> float | None:
        if ":" in cell:  # a time of day, of which a file may have millions
            return None
        if not self.form.decimal_comma and "_" not in cell:  # float() would read "1_0" as 10
            try:
                return float(cell)
            except ValueError:
                pass
        return parse_number(cell, self.form.decimal_comma)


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
    usual_numbers = statistics.median_high([sum(map(is_number, cells)) for cells in sample])
    worded = Counter(c for cells in sample for c, cell in enumerate(cells) if is_word(cell))
    for index, line in enumerate(lines[:_MAX_HEADER_LINES]):
        cells = _split(line, separator)
        filled = [cell for cell in cells if cell]
        numbers = sum(map(is_number, cells))
        words = sum(map(is_word, cells))
        if numbers > usual_numbers / 2:  # then a time or a label in its usual column is no heading
            words -= sum(worded[c] > len(sample) / 2 and is_word(t) for c, t in enumerate(cells))
        # Data frames are saved with 0, 1, 2, ... as their column names.
        counts_columns = len(filled) > 10 and filled == [str(i) for i in range(len(filled))]
        if numbers > words and len(cells) > width / 2 and not counts_columns:
            return index
    raise InputError("the file has no rows of numbers")
