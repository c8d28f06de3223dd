"""A table's time column or frame counter, as seconds."""

import re
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from assessment.arrays import Floats, known_quantile
from assessment.errors import InputError
from assessment.recording.importers.column_names import SECONDS_PER_UNIT
from assessment.sensors import profile_of

MIN_RATE_HZ, MAX_RATE_HZ = 5.0, 250.0
# Clocks that show only part of the time of day, and counters that overflow.
_WRAP_PERIODS_S = (1.0, 60.0, 3600.0, 86_400.0)
_WRAP_COUNTS = (2.0**16, 2.0**32)
_MAX_STEP_AT_WRAP_S = 5.0
_TIME_OF_DAY = re.compile(r"(?:(\d+):)?(\d+):(\d+(?:\.\d+)?)")


def parse_time_text(text: str) -> float | None:
    """Seconds from "12:01:59.967" or an ISO date and time; None for other text."""
    text = text.replace(",", ".")
    if match := _TIME_OF_DAY.fullmatch(text):
        return 3600 * int(match[1] or 0) + 60 * int(match[2]) + float(match[3])
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def is_counter(values: Floats) -> bool:
    """Whole numbers that mostly go up by one (or by two, where half the frames were dropped)."""
    return bool(np.all(values == np.round(values))) and _usual_step(values) in (1, 2)


def clock_unit_s(values: Floats, stated_unit: str | None = None) -> float | None:
    """Seconds per tick: the stated unit, else the one that comes closest to the usual rate.

    None if the values do not advance at the rate of any body tracker.
    """
    step = _usual_step(values)
    if not step > 0:
        return None
    units_s = [SECONDS_PER_UNIT[stated_unit]] if stated_unit else list(SECONDS_PER_UNIT.values())
    usual_hz = profile_of().rate_hz
    unit_s = min(units_s, key=lambda u: abs(np.log(step * u * usual_hz)))
    return unit_s if MIN_RATE_HZ * 0.99 <= 1 / (step * unit_s) <= MAX_RATE_HZ else None


def elapsed_s(values: Floats, unit_s: float) -> Floats:
    """Seconds since the first frame, with a wrapping clock unrolled."""
    times_s = (values - values[0]) * unit_s
    steps_s = np.diff(times_s, prepend=0.0)
    periods_s = sorted([*_WRAP_PERIODS_S, *(count * unit_s for count in _WRAP_COUNTS)])
    period_s = next((p for p in periods_s if p >= values.max() * unit_s), None)
    if period_s is not None:
        longest_s = min(_MAX_STEP_AT_WRAP_S, period_s / 2)
        times_s += period_s * np.cumsum((steps_s < 0) & (steps_s + period_s < longest_s))
    # Rounding makes the result the same whichever unit and offset the clock had.
    return np.asarray(np.round(times_s, 6))


def frames_in_order(times_s: Floats, line_numbers: NDArray[np.int64]) -> NDArray[np.intp]:
    """The frames to keep: a repeated or late frame goes; a restarted clock is refused."""
    latest_s = np.maximum.accumulate(times_s)
    behind = np.flatnonzero(latest_s - times_s > 0.5)
    if behind.size:
        raise InputError(
            "time runs backwards at line {line_numbers}; if the file holds several recordings, "
            "save each one apart",
            line_numbers[behind[0]],
        )
    return np.flatnonzero(np.diff(latest_s, prepend=-np.inf) > 0)


def _usual_step(values: Floats) -> float:
    """The median of the steps, where some frames may be written twice."""
    steps = np.diff(values)
    moving = steps[steps != 0]
    return known_quantile(moving) if moving.size >= steps.size / 3 else 0.0
