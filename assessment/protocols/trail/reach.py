"""Fits the board to the arm: the patient draws circles in the air, as large as is comfortable."""

from dataclasses import dataclass

import numpy as np

from assessment.arrays import Floats
from assessment.protocols.trail.layouts import MARGIN
from assessment.recording.logs.trail_log import BOARD_HEIGHT

NARROWEST_M, WIDEST_M = 0.14, 0.55
_MOVING_M_PER_S = 0.04
_MOVING_FOR_S, _PATIENCE_S = 6.0, 20.0
_RAISING_S = 0.7  # of movement; the hand's way up is no part of the circles
_PREVIEW_WIDTH_M, _DRIFT_S = 1.0, 2.0
_UP_TO_DOWN = np.array([1.0, -1.0])
_MIDDLE = np.array([0.5, BOARD_HEIGHT / 2])


@dataclass(frozen=True, eq=False)
class Reach:
    """An upright board in the air. Both axes have one scale, so that a shape keeps its form."""

    centre_m: Floats  # the sensor's x and y
    width_m: float
    too_small: bool = False

    def on_board(self, tip_m: Floats) -> Floats:
        """The sensor's x runs to the right of someone who faces it, as the board's does."""
        return np.asarray(_MIDDLE + (tip_m[:2] - self.centre_m) * _UP_TO_DOWN / self.width_m)

    def in_air_m(self, point: Floats) -> Floats:
        return np.asarray(self.centre_m + (point - _MIDDLE) * _UP_TO_DOWN * self.width_m)


class ReachCalibration:
    def __init__(self) -> None:
        self._tips_m: list[Floats] = []
        self._last: tuple[float, Floats] | None = None
        self._drift_m: Floats | None = None
        self._moved_s = self._seen_s = 0.0

    @property
    def progress(self) -> float:
        """Counts only time in motion, so that nobody is hurried while they listen."""
        return min(1.0, max(self._moved_s / _MOVING_FOR_S, self._seen_s / _PATIENCE_S))

    def add(self, time_s: float, tip_m: Floats) -> None:
        """`tip_m` is smoothed: jitter must not pass for movement."""
        if self._drift_m is None:
            self._drift_m = tip_m[:2]
        if self._last is not None and 0 < (step_s := time_s - self._last[0]) < 0.25:
            self._seen_s += step_s
            self._drift_m = self._drift_m + (tip_m[:2] - self._drift_m) * step_s / _DRIFT_S
            if np.hypot(*(tip_m[:2] - self._last[1])) >= _MOVING_M_PER_S * step_s:
                self._moved_s += step_s
                if self._moved_s > _RAISING_S:
                    self._tips_m.append(tip_m[:2])
        self._last = time_s, tip_m[:2]

    def preview(self) -> Reach:
        """For the cursor meanwhile. It drifts to the middle, so the hand may circle anywhere."""
        assert self._drift_m is not None
        return Reach(self._drift_m, _PREVIEW_WIDTH_M)

    def reach(self) -> Reach:
        """The largest board whose corner dots lie on the oval that was drawn."""
        assert self._last is not None
        low_m, high_m = np.quantile(self._tips_m or [self._last[1]], [0.04, 0.96], axis=0)
        dots_span = np.array([1, BOARD_HEIGHT]) - 2 * MARGIN
        width_m = 1 / float(np.hypot(*(dots_span / np.maximum(high_m - low_m, 1e-6))))
        fitted_m = float(np.clip(width_m, NARROWEST_M, WIDEST_M))
        return Reach((low_m + high_m) / 2, fitted_m, too_small=width_m < NARROWEST_M)
