"""A wearable file's time column, sample counter or stated rate, as seconds, block by block."""

import re
from dataclasses import dataclass

import numpy as np

from assessment.arrays import Floats
from assessment.errors import InputError
from assessment.recording.importers.clock import parse_time_text
from assessment.recording.wearable.column_names import ColumnRole, SensorColumn
from assessment.recording.wearable.mapping import MAX_RATE_HZ, MIN_RATE_HZ, NeedsMapping
from assessment.tables.table import Table

_DAY_S = 86_400.0
_UNITS_S = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0}
_USUAL_RATE_HZ = 50.0
_SPREADSHEET_DAYS = (25_000, 75_000)  # 1968 to 2105, as a spreadsheet counts them
_MAX_SPAN_S = 730 * _DAY_S
_MAX_LATE_S = 0.5
_MAX_STEP_AT_WRAP_S = 5.0
_DATE_AND_TIME = re.compile(r"(.*?)[\sT]*(\d+):(\d+):(\d+)(?:[.,:](\d+))?\s*([ap]m)?", re.I)
_STATED_RATE = re.compile(
    r"(\d+(?:[.,]\d+)?)\s*hz|(?:rate|frequency|\bfs)\W*(?:\(hz\)|\[hz\])?\W*(\d+(?:[.,]\d+)?)", re.I
)


@dataclass(frozen=True)
class ClockForm:
    rate_hz: float
    column: int | None = None  # None: the rows are counted
    tick_s: float = 1.0
    coarse_step_s: float | None = None  # where many rows share a stamp: the step between stamps


def stated_rate_hz(title: str) -> float | None:
    match = _STATED_RATE.search(title)
    rate_hz = float((match[1] or match[2]).replace(",", ".")) if match else 0.0
    return rate_hz if MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ else None


def find_clock(head: Table, columns: list[SensorColumn], rate_hz: float | None) -> ClockForm:
    """The finest time column; else the counter or the rows at `rate_hz`."""
    timed = [
        form
        for index, column in enumerate(columns)
        if column.role is ColumnRole.TIME
        and (form := _time_form(head, index, column.unit, rate_hz))
    ]
    if timed:
        return min(timed, key=lambda form: form.coarse_step_s or 0)
    if rate_hz is None:
        raise NeedsMapping("the file shows neither times nor a sampling rate", "rate_hz")
    for index, column in enumerate(columns):
        counts = column.role in (ColumnRole.COUNTER, ColumnRole.TIME) and not head.is_text(index)
        if counts and usual_step(head.values[:, index]) == 1:
            return ClockForm(rate_hz, index, 1 / rate_hz)
    return ClockForm(rate_hz)


def _time_form(
    head: Table, index: int, unit: str | None, rate_hz: float | None
) -> ClockForm | None:
    try:
        stamps = _Stamps().read(head, index)
    except InputError:
        if head.is_text(index) and not any(":" in text for text in head.words[index].values()):
            return None  # dates alone
        raise
    stamps = stamps[np.isfinite(stamps)]
    changes = np.flatnonzero(np.diff(stamps) != 0)
    coarse = len(changes) < 0.6 * (len(stamps) - 1)
    stamp_step = usual_step(stamps)
    if not stamp_step > 0 or (coarse and len(changes) < 3):
        return None
    step = stamp_step / usual_step(changes.astype(float)) if coarse else stamp_step
    if head.is_text(index) or unit:
        ticks_s = [_UNITS_S["s" if head.is_text(index) else unit or "s"]]
    elif _SPREADSHEET_DAYS[0] < stamps[0] < _SPREADSHEET_DAYS[1] and step < 2e-5:
        ticks_s = [_DAY_S]
    elif step == 1:
        return None  # a counter, whatever it is called
    else:
        ticks_s = [_UNITS_S[name] for name in ("s", "ms", "us", "ns")]
    tick_s = min(ticks_s, key=lambda s: abs(np.log(step * s * (rate_hz or _USUAL_RATE_HZ))))
    if not MIN_RATE_HZ <= 1 / (step * tick_s) <= MAX_RATE_HZ:
        return None
    return ClockForm(1 / (step * tick_s), index, tick_s, stamp_step * tick_s if coarse else None)


def usual_step(values: Floats) -> float:
    """The mean of the ordinary steps: rounded stamps make 64 Hz a mix of 15 and 16 ms."""
    steps = np.diff(values)
    steps = steps[np.isfinite(steps) & (steps != 0)]
    if not steps.size:
        return 0.0
    median = float(np.quantile(steps, 0.5, method="lower"))
    return float(steps[np.abs(steps - median) <= 0.55 * abs(median)].mean())


class Clock:
    """Seconds from the first row, for each table of a file in turn."""

    def __init__(self, form: ClockForm) -> None:
        self._form = form
        self._stamps = _Stamps()
        self._first: float | None = None
        self._previous = 0.0
        self._added_s = 0.0  # by the wraps so far
        self._rows = 0
        self._latest_s = -np.inf

    @property
    def first_stamp_s(self) -> float:
        return (self._first or 0.0) * self._form.tick_s

    def times_s(self, table: Table) -> Floats:
        """NaN for a row to leave out: one without a time, a repeated one or a late one."""
        times_s = np.full(len(table.values), np.nan)
        if self._form.column is None:
            times_s = self._count(len(times_s))
        else:
            stamps = self._stamps.read(table, self._form.column)
            if (known := np.isfinite(stamps)).any():
                times_s[known] = self._elapsed_s(stamps[known])
        if (late := np.flatnonzero(np.abs(times_s) > _MAX_SPAN_S)).size:
            raise InputError(
                "time leaps by years at line {line_numbers}", table.line_numbers[late[0]]
            )
        # Rounding makes the result the same whichever unit and offset the clock had.
        times_s = np.round(times_s, 6)
        latest_s = np.fmax.accumulate(np.append(self._latest_s, times_s))
        self._latest_s = latest_s[-1]
        behind = np.flatnonzero(latest_s[:-1] - times_s > _MAX_LATE_S)
        if behind.size:
            raise InputError(
                "time runs backwards at line {line_numbers}; sort the rows by time or, if the file "
                "holds several recordings, save each apart",
                table.line_numbers[behind[0]],
            )
        return np.where(times_s > latest_s[:-1], times_s, np.nan)

    def _count(self, rows: int) -> Floats:
        self._rows += rows
        return np.arange(self._rows - rows, self._rows) / self._form.rate_hz

    def _elapsed_s(self, stamps: Floats) -> Floats:
        form = self._form
        if self._first is None:
            self._first = self._previous = float(stamps[0])
        before = np.append(self._previous, stamps[:-1])
        self._previous = float(stamps[-1])
        steps_s = (stamps - before) * form.tick_s
        added_s = np.zeros(len(stamps))
        for period_s in (_DAY_S, 3600.0, 60.0, 2**16 * form.tick_s, 2**32 * form.tick_s):
            wraps = (steps_s < 0) & (steps_s + period_s < _MAX_STEP_AT_WRAP_S)
            # A clock that wraps never shows its period; a file that restarts does, or falls short.
            below = before * form.tick_s < period_s
            added_s[wraps & below & (steps_s + period_s > 0)] = period_s
        if form.coarse_step_s is None:
            elapsed_s = (stamps - self._first) * form.tick_s
        else:
            lost_s = steps_s + added_s - form.coarse_step_s
            added_s = np.where(
                (lost_s > form.coarse_step_s / 2) | (steps_s + added_s < 0), lost_s, 0
            )
            elapsed_s = self._count(len(stamps))
        total_s = self._added_s + np.cumsum(added_s)
        self._added_s = float(total_s[-1])
        return np.asarray(elapsed_s + total_s)


class _Stamps:
    """A time column's numbers; text as seconds."""

    def __init__(self) -> None:
        self._days: dict[str, int] = {}

    def read(self, table: Table, column: int) -> Floats:
        if not table.is_text(column):
            return table.numbers([column])[:, 0]
        stamps_s = np.full(len(table.values), np.nan)
        for row, text in table.words[column].items():
            stamp_s = (parse_time_text(text) if ":" in text else None) or self._parse_local(text)
            if stamp_s is None:
                raise InputError(
                    "line {line_numbers}, column {column}: {text!r} is not a time; correct the "
                    "cell or empty it",
                    table.line_numbers[row],
                    column + 1,
                    text[:40],
                )
            stamps_s[row] = stamp_s
        return stamps_s

    def _parse_local(self, text: str) -> float | None:
        """Each new date counts as the next day, so 01/02/2024 need not be understood."""
        match = _DATE_AND_TIME.fullmatch(text)
        if match is None:
            return parse_time_text(text) if ":" in text else None
        date, hours, minutes, seconds, fraction, half = match.groups()
        hour = int(hours) % 12 + 12 * (half.lower() == "pm") if half else int(hours)
        day = self._days.setdefault(date, len(self._days))
        return day * _DAY_S + 3600 * hour + 60 * int(minutes) + float(f"{seconds}.{fraction or 0}")
