"""A wearable file, understood from its first minutes and then read block by block."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

import numpy as np

from assessment.arrays import Floats
from assessment.errors import InputError, reading
from assessment.progress import OnProgress, unwatched
from assessment.recording.wearable.channels import SensorColumns, find_sensors
from assessment.recording.wearable.clock import Clock, ClockForm, find_clock, stated_rate_hz
from assessment.recording.wearable.column_names import ColumnRole, SensorColumn
from assessment.recording.wearable.layouts import columns_of, titles
from assessment.recording.wearable.mapping import Mapping, NeedsMapping
from assessment.recording.wearable.sensors import Sensor, Signal
from assessment.tables.table import Table, stream_table
from messages import msg

_HEAD_ROWS = 20_000
_NO_MAPPING = Mapping()


@dataclass(frozen=True, eq=False)
class RowBlock:
    """Consecutive rows. Labels are kept apart from the signals, and are never an input."""

    times_s: Floats  # from the file's first sample
    signals: tuple[Signal, ...]
    labels: dict[str, Floats]  # by column name; NaN where a cell is empty or text


@dataclass(frozen=True, eq=False)
class WearableFile:
    path: Path
    mapping: Mapping
    columns: tuple[SensorColumn, ...]
    sensor_columns: tuple[SensorColumns, ...]
    clock: ClockForm
    first_stamp_s: float  # on the file's own clock, to line up two files
    notes: tuple[str, ...]

    @property
    def sensors(self) -> tuple[Sensor, ...]:
        return tuple(found.sensor for found in self.sensor_columns)

    @property
    def rate_hz(self) -> float:
        return self.clock.rate_hz

    def blocks(self, on_progress: OnProgress = unwatched) -> Iterator[RowBlock]:
        """The whole file, in bounded memory."""
        clock = Clock(self.clock)
        with _naming(self.path):
            tables = stream_table(self.path, on_progress)
            for table in _rows_of(self.mapping.subject, tables, list(self.columns)):
                times_s = clock.times_s(table)
                if (kept := np.isfinite(times_s)).any():
                    times_s = times_s[kept]
                    signals = tuple(
                        Signal(found.sensor, times_s, found.read(table)[kept], found.channels)
                        for found in self.sensor_columns
                    )
                    labels = {
                        column.name: table.values[kept, index]
                        for index, column in enumerate(self.columns)
                        if column.role is ColumnRole.LABEL
                    }
                    yield RowBlock(times_s, signals, labels)

    def read(self, on_progress: OnProgress = unwatched) -> RowBlock:
        """The whole file at once."""
        return join_blocks(list(self.blocks(on_progress)))


def open_wearable(path: str | os.PathLike[str], mapping: Mapping = _NO_MAPPING) -> WearableFile:
    """Raises NeedsMapping where the file does not show something, else InputError."""
    path = Path(path)
    with _naming(path):
        tables = stream_table(path, unwatched)
        first = next(tables)
        columns = columns_of(first, mapping.columns)
        if mapping.subject is None and len(subjects := _subjects(path, columns)) > 1:
            listed = ", ".join(subjects[:20])
            raise NeedsMapping(
                msg("the file holds several people ({listed}): choose one", listed), "subject"
            )
        head = _head(_rows_of(mapping.subject, chain([first], tables), columns))
        if head is None:
            raise NeedsMapping(
                msg("the file has no subject {subject!r}", mapping.subject), "subject"
            )
        sensors, notes = find_sensors(head, columns, mapping, f"{path.stem} {titles(head)}")
        form = find_clock(head, columns, mapping.rate_hz or stated_rate_hz(titles(head)))
        if mapping.rate_hz and abs(form.rate_hz / mapping.rate_hz - 1) > 0.02:
            notes.append(
                msg(
                    "The file's own times show {rate:.4g} Hz, and were used in place of the "
                    "{given:g} Hz given.",
                    form.rate_hz,
                    mapping.rate_hz,
                )
            )
        clock = Clock(form)
        clock.times_s(head)
    return WearableFile(
        path, mapping, tuple(columns), tuple(sensors), form, clock.first_stamp_s, tuple(notes)
    )


def first_rows(path: Path) -> Table:
    """For the mapping dialog to show."""
    with _naming(path):
        return next(stream_table(path, unwatched))


def subjects_in(path: str | os.PathLike[str], mapping: Mapping = _NO_MAPPING) -> list[str]:
    """The people that a subject column names, in the file's order."""
    path = Path(path)
    head = first_rows(path)
    with _naming(path):
        return _subjects(path, columns_of(head, mapping.columns))


def join_blocks(blocks: list[RowBlock]) -> RowBlock:
    times_s = np.concatenate([block.times_s for block in blocks])
    signals = tuple(
        replace(parts[0], times_s=times_s, values=np.concatenate([part.values for part in parts]))
        for parts in zip(*(block.signals for block in blocks), strict=True)
    )
    labels = {name: np.concatenate([b.labels[name] for b in blocks]) for name in blocks[0].labels}
    return RowBlock(times_s, signals, labels)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    with reading(path):
        if path.is_dir():
            raise InputError("this is a folder, not a file")
        if path.exists() and not path.is_file():
            raise InputError("this is a pipe or a device; save the recording as a file first")
        yield


def _head(tables: Iterator[Table]) -> Table | None:
    """The first rows, as one table."""
    head = next(tables, None)
    while head is not None and len(head.values) < _HEAD_ROWS and (table := next(tables, None)):
        for column, words in table.words.items():
            moved = {len(head.values) + row: text for row, text in words.items()}
            head.words.setdefault(column, {}).update(moved)
        head.values = np.concatenate([head.values, table.values])
        head.line_numbers = np.concatenate([head.line_numbers, table.line_numbers])
    return head


def _subject_column(columns: list[SensorColumn]) -> int | None:
    return next((i for i, column in enumerate(columns) if column.role is ColumnRole.SUBJECT), None)


def _subject_cells(table: Table, column: int) -> list[str]:
    """Empty where a cell is: some files name the person in their first row only."""
    words = table.words.get(column, {})
    numbers = table.values[:, column].tolist()
    return [words.get(row) or _plain(f"{value:.15g}") for row, value in enumerate(numbers)]


def _plain(subject: str) -> str:
    return "" if subject == "nan" else subject.strip().lstrip("0") or "0"


def _subjects(path: Path, columns: list[SensorColumn]) -> list[str]:
    column = _subject_column(columns)
    if column is None:
        return []
    cells = (_subject_cells(table, column) for table in stream_table(path, unwatched))
    return list(filter(None, dict.fromkeys(chain.from_iterable(cells))))


def _rows_of(
    subject: str | None, tables: Iterator[Table], columns: list[SensorColumn]
) -> Iterator[Table]:
    column = _subject_column(columns)
    for table in tables:
        if subject is None or column is None:
            yield table
            continue
        cells = _subject_cells(table, column)
        rows = [row for row, cell in enumerate(cells) if cell in (subject, _plain(subject))]
        if rows:
            words = {
                column: {new: texts[old] for new, old in enumerate(rows) if old in texts}
                for column, texts in table.words.items()
            }
            yield Table(table.header_rows, table.values[rows], table.line_numbers[rows], words)
