"""The path on which the dot game is measured: the same for any device's rate of samples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter1d

from assessment.arrays import Floats, is_known, length, runs
from assessment.recording.logs.trail_log import GameLog
from assessment.signals.filters import rate_of_change

RATE_HZ = 120.0
# The SD of a Gaussian that passes up to 6 Hz. A Butterworth would overshoot stops, and add length.
SMOOTHING_S = 0.022


@dataclass(frozen=True, eq=False)
class TrailPath:
    """Evenly sampled from the recording's start, in board widths; NaN while tracking was lost."""

    points: Floats

    @cached_property
    def times_s(self) -> Floats:
        return np.arange(len(self.points)) / RATE_HZ

    @cached_property
    def speed(self) -> Floats:
        return length(rate_of_change(self.points, RATE_HZ))

    def span(self, start_s: float, end_s: float) -> slice:
        """The samples from one moment up to another."""
        return slice(*np.searchsorted(self.times_s, [start_s, end_s]))

    def at(self, time_s: float) -> Floats:
        return np.array([np.interp(time_s, self.times_s, axis) for axis in self.points.T])

    def length(self, start_s: float, end_s: float) -> float:
        points = np.vstack(
            [self.at(start_s), self.points[self.span(start_s, end_s)], self.at(end_s)]
        )
        return float(length(np.diff(points[is_known(points)], axis=0)).sum())

    def visits_s(self, centre: Floats, radius: float) -> list[tuple[float, float]]:
        """When the path enters and leaves a circle, interpolated between its samples."""
        outside = length(self.points - centre) - radius

        def crossing_s(index: int) -> float:
            if not 0 < index < len(outside) or np.isnan(outside[index - 1 : index + 1]).any():
                return index / RATE_HZ
            return float(index - outside[index] / (outside[index] - outside[index - 1])) / RATE_HZ

        return [(crossing_s(start), crossing_s(stop)) for start, stop in runs(outside <= 0)]


def measured_path(log: GameLog) -> TrailPath:
    """Straight lines between the raw samples, then a low-pass with no lag, between the pauses."""
    times_s = np.arange(max(2, int(np.ceil(log.times_s[-1] * RATE_HZ)) + 1)) / RATE_HZ
    points = np.full((len(times_s), 2), np.nan)
    known = is_known(log.pointer)
    if known.any():
        tracked = np.ones(len(times_s), dtype=bool)
        for start_s, end_s in (pause for each in log.rounds for pause in each.pauses_s):
            tracked &= (times_s <= start_s) | (times_s >= end_s)
        joined = np.column_stack(
            [np.interp(times_s, log.times_s[known], axis) for axis in log.pointer[known].T]
        )
        for start, stop in runs(tracked):
            points[start:stop] = gaussian_filter1d(
                joined[start:stop], SMOOTHING_S * RATE_HZ, axis=0, mode="nearest"
            )
    return TrailPath(points)
