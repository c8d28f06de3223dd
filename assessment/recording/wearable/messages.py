"""A sensor's JSON messages as signals. Keys are read as a file's column names are."""

import json
from collections import deque
from dataclasses import dataclass

import numpy as np

from assessment.errors import InputError
from assessment.recording.wearable.channels import SensorColumns, find_sensors
from assessment.recording.wearable.clock import Clock, ClockForm, find_clock
from assessment.recording.wearable.layouts import columns_of
from assessment.recording.wearable.mapping import Mapping
from assessment.recording.wearable.sensors import Signal
from assessment.tables.table import Table

_HEAD_ROWS = 128  # from which the rate and the unit are told
_REMEMBERED_MESSAGES = 5000
_GAP_AT_RESTART_S = 1.0
_MAX_UNREADABLE_AT_FIRST = 20

Row = dict[str, object]


@dataclass(frozen=True)
class _Layout:
    names: list[str]
    sensors: list[SensorColumns]
    clock: ClockForm


class MessageReader:
    """A message is one sample, a list of samples, or one object with a list for each key."""

    def __init__(self, mapping: Mapping, topic: str) -> None:
        self.unreadable = 0
        self._mapping, self._topic = mapping, topic
        self._head: list[Row] = []
        self._layout: _Layout | None = None
        self._clock: Clock | None = None
        self._offset_s = self._latest_s = 0.0
        self._seen: deque[int] = deque(maxlen=_REMEMBERED_MESSAGES)

    def read(self, payload: bytes) -> list[Signal]:
        """Empty for a message that brings nothing. Raises InputError if the first are unfit."""
        # After a dropped connection a broker may deliver a message twice. Without times, a second
        # one may as well be a sensor at rest.
        if self._layout is None or self._layout.clock.column is not None:
            if hash(payload) in self._seen:
                return []
            self._seen.append(hash(payload))
        try:
            rows = _rows_of(payload)
        except (ValueError, RecursionError):
            return self._skip()
        if self._layout is None:
            self._head += rows
            if len(self._head) < _HEAD_ROWS:
                return []
            rows, self._layout = self._head, self._understand(self._head)
        try:
            return self._signals(self._layout, _table(self._layout.names, rows))
        except InputError:
            return self._skip()

    def _skip(self) -> list[Signal]:
        self.unreadable += 1
        if self._layout is None and self.unreadable >= _MAX_UNREADABLE_AT_FIRST:
            raise InputError(
                'the messages are not JSON like {"time": 0.01, "ankle_acc_x": 0.1, '
                '"ankle_acc_y": 9.8, "ankle_acc_z": 0.3}'
            )
        return []

    def _understand(self, rows: list[Row]) -> _Layout:
        names = list(dict.fromkeys(name for row in rows for name in row))
        head = _table(names, rows)
        columns = columns_of(head, self._mapping.columns)
        sensors, _ = find_sensors(head, columns, self._mapping, self._topic)
        return _Layout(names, sensors, find_clock(head, columns, self._mapping.rate_hz))

    def _signals(self, layout: _Layout, table: Table) -> list[Signal]:
        values = [found.read(table) for found in layout.sensors]
        self._clock = self._clock or Clock(layout.clock)
        try:
            times_s = self._clock.times_s(table)
        except InputError:  # the sensor has restarted, and its clock with it
            clock = Clock(layout.clock)
            times_s = clock.times_s(table)
            self._clock, self._offset_s = clock, self._latest_s + _GAP_AT_RESTART_S
        if not (kept := np.isfinite(times_s)).any():
            return []
        times_s = times_s[kept] + self._offset_s
        self._latest_s = float(times_s[-1])
        return [
            Signal(found.sensor, times_s, each[kept], found.channels)
            for found, each in zip(layout.sensors, values, strict=True)
        ]


def _rows_of(payload: bytes) -> list[Row]:
    content = json.loads(payload, parse_int=float)
    if isinstance(content, dict):
        lists = {key: value for key, value in content.items() if isinstance(value, list)}
        rows = [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
        content = rows if lists else [content]
    if not (isinstance(content, list) and content and all(isinstance(r, dict) for r in content)):
        raise ValueError("no samples")
    return content


def _table(names: list[str], rows: list[Row]) -> Table:
    table = Table([names], np.full((len(rows), len(names)), np.nan), np.arange(len(rows)) + 1)
    for index, row in enumerate(rows):
        for column, name in enumerate(names):
            cell = row.get(name)
            if isinstance(cell, float):
                table.values[index, column] = cell if np.isfinite(cell) else np.nan
            elif isinstance(cell, str):
                table.words.setdefault(column, {})[index] = cell
    return table
