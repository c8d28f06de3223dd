"""One accelerometer's samples, as they come, to a row of features for every half second.

A row is the same however the samples were cut into pieces. Apart from `movement`, each feature is
the logarithm of a ratio of powers, so a sensor's gain and a person's vigour cancel out.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from assessment.arrays import Floats
from assessment.recording.wearable.sensors import Placement, Signal
from assessment.signals.freezing import spectra
from assessment.signals.freezing.spectra import SPAN_S, STEP_S, band_powers, middle_s
from assessment.signals.wearable.faults import MAX_BRIDGED_GAP_S

REVISION = 1  # raised when a feature's meaning changes, so that older models are refused
FEATURES = (
    "freeze_index",  # 3 to 8 Hz over 0.5 to 3 Hz, around the window
    "recent_freeze_index",  # over the last 4.5 s
    "vertical_freeze_index",
    "stride_share",  # below 1.75 Hz, of all: hurried, small steps lose it
    "lift",  # vertical over horizontal locomotor power: a frozen foot stays on the floor
    "usual_freeze_index",  # of this person's walking, as this sensor is mounted
    "usual_vertical_freeze_index",
)
# log10 of the power in g², at which it is even whether that part of the body moves.
MOVING = {Placement.ANKLE: -2.3, Placement.THIGH: -2.3, Placement.LOWER_BACK: -2.5}

_BEHIND, _AROUND, _AHEAD = 8, 2, 2  # windows
LOOK_AHEAD_S = SPAN_S / 2 + _AHEAD * STEP_S  # from a window's middle
_NOISE_G2 = 1e-4
_WALKING = 0.6  # above MOVING
_USUAL_WINDOWS, _USUAL_AT_FIRST, _USUAL_RANGE = 240, 10, 0.5
_USUAL_INDICES = {  # in Daphnet; a person's own take over within 15 s of walking
    Placement.ANKLE: (-0.15, -0.25),
    Placement.THIGH: (-0.1, -0.4),
    Placement.LOWER_BACK: (-0.2, -0.15),
}
_AT_ONCE = 1024  # windows


@dataclass(frozen=True, eq=False)
class Rows:
    windows: NDArray[np.int64]  # increasing; those in a gap are absent
    features: Floats  # (windows, FEATURES)
    movement: Floats  # log10 of the power from 0.5 to 8 Hz, less MOVING

    @classmethod
    def joined(cls, parts: list["Rows"]) -> "Rows":
        return cls(
            np.concatenate([np.empty(0, np.int64), *(part.windows for part in parts)]),
            np.concatenate([np.empty((0, len(FEATURES))), *(part.features for part in parts)]),
            np.concatenate([np.empty(0), *(part.movement for part in parts)]),
        )

    def take(self, chosen: NDArray[np.bool_]) -> "Rows":
        return Rows(self.windows[chosen], self.features[chosen], self.movement[chosen])


class FeatureStream:
    def __init__(self, placement: Placement) -> None:
        self._moving = MOVING[placement]
        self._prior = np.array(_USUAL_INDICES[placement])
        self._walked = np.full((_USUAL_WINDOWS, 2), np.nan)  # the latest indices while walking
        self._walked[-_USUAL_AT_FIRST:] = self._prior
        self._stretch: _Stretch | None = None
        self._now_s = 0.0

    @property
    def next_window(self) -> int:
        """No row will come for an earlier one."""
        return self._stretch.next_window if self._stretch else _window_from(self._now_s)

    def push(self, signal: Signal) -> Rows:
        parts = []
        for piece in signal.stretches(MAX_BRIDGED_GAP_S):
            parts.append(self._pass_time(float(piece.times_s[0])))
            self._stretch = self._stretch or _Stretch(float(piece.times_s[0]))
            parts.append(self._rows(*self._stretch.add(piece.times_s, piece.values)))
        if len(signal.times_s):
            parts.append(self._pass_time(float(signal.times_s[-1])))
        return Rows.joined(parts)

    def finish(self) -> Rows:
        stretch, self._stretch = self._stretch, None
        return self._rows(*stretch.close()) if stretch else Rows.joined([])

    def _pass_time(self, now_s: float) -> Rows:
        self._now_s = now_s
        silent = self._stretch and now_s - self._stretch.last_s > MAX_BRIDGED_GAP_S
        return self.finish() if silent else Rows.joined([])

    def _rows(self, first: int, powers: Floats) -> Rows:
        """`powers` reach _BEHIND windows before the first row, and _AHEAD after the last."""
        if len(powers) <= _BEHIND + _AHEAD:
            return Rows.joined([])
        stride, locomotor, freeze = (
            powers[:, band] for band in (spectra.STRIDE, spectra.LOCOMOTOR, spectra.FREEZE)
        )
        lifting = powers[:, spectra.VERTICAL_LOCOMOTOR]
        index = _log(freeze) - _log(locomotor)
        movement = _around(_log(locomotor + freeze)) - self._moving
        indices = np.column_stack(
            [_around(index), _around(_log(powers[:, spectra.VERTICAL_FREEZE]) - _log(lifting))]
        )
        features = np.column_stack(
            [
                indices[:, 0],
                _recent(index),
                indices[:, 1],
                _around(_log(stride) - _log(locomotor + freeze)),
                _recent(_log(lifting) - _log(np.maximum(0, locomotor - lifting))),
                self._usual(indices, movement > _WALKING),
            ]
        )
        return Rows(first + np.arange(len(features)), features, movement)

    def _usual(self, indices: Floats, walking: NDArray[np.bool_]) -> Floats:
        """The lower quartile of the last two minutes in motion, which freezes hardly raise."""
        walked = np.concatenate([self._walked, indices[walking]])
        self._walked = walked[-_USUAL_WINDOWS:]
        quartiles = []
        for start in range(0, len(walked) - _USUAL_WINDOWS + 1, _AT_ONCE):
            recent = sliding_window_view(walked, _USUAL_WINDOWS, axis=0)[start : start + _AT_ONCE]
            rank = np.isfinite(recent).sum(axis=2, keepdims=True) // 4
            quartiles.append(np.take_along_axis(np.sort(recent), rank, axis=2)[:, :, 0])
        usual = np.concatenate(quartiles)[np.cumsum(walking)]
        # Or else a freeze that fills a recording would become its usual walking.
        return np.asarray(np.minimum(usual, self._prior + _USUAL_RANGE))


class _Stretch:
    """Samples without a gap. It keeps only those that a spectrum still needs."""

    def __init__(self, first_s: float) -> None:
        self.last_s = self._first_s = first_s
        self.next_window = self._next_spectrum = _window_from(first_s)
        self._times_s, self._values = np.empty(0), np.empty((0, 3))
        self._powers = np.empty((0, 5))

    def add(self, times_s: Floats, values: Floats) -> tuple[int, Floats]:
        self._times_s = np.concatenate([self._times_s, times_s])
        self._values = np.concatenate([self._values, values])
        self.last_s = float(times_s[-1])
        return self._advance(_window_from(self.last_s - SPAN_S / 2), 0)

    def close(self) -> tuple[int, Floats]:
        return self._advance(_window_from(self.last_s), _AHEAD)

    def _advance(self, stop: int, padding: int) -> tuple[int, Floats]:
        first = self.next_window
        if self.last_s - self._first_s < SPAN_S:  # too short for one spectrum
            return first, self._powers
        parts = [self._powers]
        while (start := self._next_spectrum) < stop:
            self._next_spectrum = min(stop, start + _AT_ONCE)
            ends_s = middle_s(np.array([start, self._next_spectrum])) + np.array([-SPAN_S, SPAN_S])
            near = slice(*np.searchsorted(self._times_s, ends_s))
            times_s, values = self._times_s[near], self._values[near]
            parts.append(band_powers(times_s, values, start, self._next_spectrum))
            self._times_s, self._values = self._times_s[near.start :], self._values[near.start :]
        behind = 0 if len(self._powers) else _BEHIND
        powers = np.concatenate(parts)
        if behind or padding:
            powers = np.pad(powers, ((behind, padding), (0, 0)), "edge")
        self._powers = powers[-(_BEHIND + _AHEAD) :]
        self.next_window += max(0, len(powers) - _BEHIND - _AHEAD)
        return first, powers


def _window_from(time_s: float) -> int:
    """The first whose middle is not before this time."""
    return math.ceil(time_s / STEP_S - 0.5)


def _log(power_g2: Floats) -> Floats:
    return np.log10(power_g2 + _NOISE_G2)


def _around(values: Floats) -> Floats:
    return _mean(values[_BEHIND - _AROUND :], _AROUND + 1 + _AHEAD)


def _recent(values: Floats) -> Floats:
    return _mean(values[:-_AHEAD], _BEHIND + 1)


def _mean(values: Floats, count: int) -> Floats:
    """Summed in a fixed order, so that a stream and a file agree to the last bit."""
    rows = len(values) - count + 1
    return np.asarray(sum(values[shift : shift + rows] for shift in range(count)) / count)
