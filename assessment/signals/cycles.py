"""Repetitions in one signal: taps, turns of the hand, sweeps. From a sensor or from a trace."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.signal import find_peaks

from assessment.arrays import Floats, known_quantile
from assessment.signals.filters import fill_holes, low_pass

_CUTOFF_HZ = 10.0  # the fastest tapping is about 6 Hz
_MIN_PERIOD_S = 0.12
_MIN_SHARE_OF_RANGE = 0.08
# A wobble on the way is small beside the repetitions around it; a tiring hand shrinks them all.
_MIN_SHARE_OF_NEIGHBOURS = 0.3
_NEIGHBOURHOOD_PERIODS = 1.5
# Clear repetitions show the person's own period. What is far faster is tremor, or the tracker.
_CLEAR_SHARE_OF_RANGE = 0.35
_HARMONICS_KEPT = 3
_NOISE_PEAK_SDS = 6.0
_STROKE = (0.1, 0.9)  # of the way up; a plateau leaves its very ends uncertain


@dataclass(frozen=True, eq=False)
class Wave:
    """An evenly sampled signal, NaN where it was not seen, that is high in each repetition."""

    values: Floats
    rate_hz: float

    @cached_property
    def smooth(self) -> Floats:
        return low_pass(self.values, self.cutoff_hz, self.rate_hz)

    @property
    def times_s(self) -> Floats:
        return np.arange(len(self.values)) / self.rate_hz

    @cached_property
    def noise(self) -> float:
        """Standard deviation of the noise that smoothing has left, if that noise is white."""
        kept = 2 * self.cutoff_hz / self.rate_hz
        removed = 1.48 * known_quantile(np.abs(self.values - self.smooth))
        return float(removed * np.sqrt(kept / (1 - kept)))

    def between(self, start_s: float, end_s: float) -> Floats:
        first = max(0, int(start_s * self.rate_hz))
        return self.smooth[first : max(first, int(np.ceil(end_s * self.rate_hz))) + 1]

    @property
    def cutoff_hz(self) -> float:
        return min(_CUTOFF_HZ, self.rate_hz / 3.5)


@dataclass(frozen=True, eq=False)
class Cycle:
    peak_s: float
    end_s: float  # halfway down: the tap itself, by which the rhythm is timed
    size: float
    speed: float  # of the stroke up; NaN where it was not seen
    stroke: Floats  # the signal from its trough to its peak


def find_cycles(wave: Wave, min_size: float = 0.0) -> list[tuple[float, float]]:
    """For each repetition, when the signal passes halfway up and halfway down again."""
    if np.isfinite(wave.values).sum() < 3:
        return []
    signal = fill_holes(wave.smooth)
    extent = known_quantile(wave.smooth, 0.98) - known_quantile(wave.smooth, 0.02)
    least = max(min_size, _MIN_SHARE_OF_RANGE * extent, _NOISE_PEAK_SDS * wave.noise)
    least = max(least, 1e-9 * np.abs(signal).max(), 1e-300)  # a constant's rounding errors
    spacing = max(1, _MIN_PERIOD_S * wave.rate_hz)
    clearly = max(least, _CLEAR_SHARE_OF_RANGE * extent)
    clear, _ = find_peaks(signal, prominence=clearly, distance=spacing)
    period = float(np.median(np.diff(clear))) if len(clear) > 2 else wave.rate_hz
    if len(clear) > 2 and (cutoff_hz := _HARMONICS_KEPT * wave.rate_hz / period) < wave.cutoff_hz:
        signal = low_pass(signal, cutoff_hz, wave.rate_hz)
    peaks, found = find_peaks(signal, prominence=least, distance=spacing)
    heights, reach = found["prominences"], _NEIGHBOURHOOD_PERIODS * period
    firsts, stops = np.searchsorted(peaks, [peaks - reach, peaks + reach])
    around = [heights[a:b].max() for a, b in zip(firsts, stops, strict=True)]
    peaks = peaks[heights >= _MIN_SHARE_OF_NEIGHBOURS * np.array(around)]

    cycles = []
    bounds = [0, *peaks, len(signal) - 1]
    for before, peak, after in zip(bounds, peaks, bounds[2:], strict=False):
        way_up, way_down = signal[before : peak + 1][::-1], signal[peak : after + 1]
        halfway = (signal[peak] + max(way_up.min(), way_down.min())) / 2
        start, end = peak - _falls_to(way_up, halfway), peak + _falls_to(way_down, halfway)
        # A hand that is already open when a trace begins has not been seen to open.
        risen = start / wave.rate_hz >= _MIN_PERIOD_S
        if risen and np.isfinite(wave.smooth[int(start) : int(end) + 1]).all():
            cycles.append((start / wave.rate_hz, end / wave.rate_hz))
    return cycles


def describe(wave: Wave, spans_s: list[tuple[float, float]]) -> list[Cycle]:
    """What the signal does in each of two or more repetitions, whoever marked them."""
    cycles = []
    ends_s = [0.0, *(end_s for _, end_s in spans_s)]
    for (start_s, end_s), last_end_s in zip(spans_s, ends_s, strict=False):
        high = wave.between(start_s, end_s)
        if not np.isfinite(high).any():
            cycles.append(Cycle(start_s, end_s, np.nan, np.nan, high))
            continue
        peak = int(start_s * wave.rate_hz) + int(np.nanargmax(high))
        way_up = wave.smooth[int(min(start_s, last_end_s) * wave.rate_hz) : peak + 1]
        if not cycles:  # what led up to the task is no part of its first stroke
            way_up = _last_climb(way_up, wave.between(end_s, spans_s[1][0]))
        stroke = way_up[np.nanargmin(way_up) :]
        size = float(stroke[-1] - stroke[0])
        cycles.append(
            Cycle(peak / wave.rate_hz, end_s, size, _speed(stroke) * wave.rate_hz, stroke)
        )
    return cycles


def _last_climb(way_up: Floats, next_trough: Floats) -> Floats:
    """From where the signal was last as low as it will be after this peak."""
    low = np.flatnonzero(~(way_up[:-1] > np.fmin.reduce(next_trough, initial=np.inf)))
    return way_up[low[-1] if low.size else 0 :]


def _speed(stroke: Floats) -> float:
    """Mean change per sample over the middle of a rising stroke."""
    size = stroke[-1] - stroke[0]
    if not (size > 0 and np.isfinite(stroke).all()):
        return np.nan
    low, high = (stroke[0] + share * size for share in _STROKE)
    samples = len(stroke) - 1 - _falls_to(stroke[::-1], low)
    return float((high - low) / (_falls_to(-stroke, -high) - samples))


def _falls_to(values: Floats, level: float) -> float:
    """Where, between samples, values that start above this level first reach it."""
    index = int(np.argmax(values <= level))
    if index == 0:
        return 0.0
    return float(index - (level - values[index]) / (values[index - 1] - values[index]))
