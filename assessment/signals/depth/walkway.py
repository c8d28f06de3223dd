"""The floor in front of a calibrated sensor: where the marks go, and what it can see there."""

from dataclasses import dataclass

import numpy as np

from assessment.arrays import Floats, Mask
from assessment.recording.recording import DepthImage
from assessment.signals.depth.camera import Camera, level_axes
from messages import msg

WIDTH_M = 1.0
# Along the floor, from the point beneath the sensor.
MARKS_M = {msg("Turn"): 1.3, msg("Stand here"): 2.5, msg("Chair"): 4.3}
_TALL_M = 1.85
_ON_FLOOR_M = 0.04


@dataclass(frozen=True, eq=False)
class Walkway:
    """All in image axes."""

    camera: Camera
    shape: tuple[int, ...]
    up: Floats
    height_m: float

    def pixels_of(
        self, across_m: Floats | float, along_m: Floats | float, above_m: float = 0
    ) -> Floats:
        offsets_m = np.stack(np.broadcast_arrays(across_m, along_m, above_m - self.height_m), -1)
        return self.camera.pixels_of(offsets_m @ level_axes(self.up))

    def floor_in(self, depth_mm: DepthImage) -> Mask:
        heights_m = (self.camera.rays(self.shape) @ self.up) * depth_mm / 1000 + self.height_m
        return np.asarray((depth_mm > 0) & (np.abs(heights_m) < _ON_FLOOR_M))

    @property
    def feet_seen_from_m(self) -> float | None:
        return self._seen_from_m(0)

    @property
    def head_seen_from_m(self) -> float | None:
        return self._seen_from_m(_TALL_M)

    def _seen_from_m(self, above_m: float) -> float | None:
        """The distance from which this height stays in view up to the farthest mark."""
        along_m = np.arange(round(10 * max(MARKS_M.values())), 4, -1) / 10
        rows = self.pixels_of(0, along_m, above_m)[:, 1]
        seen = np.minimum.accumulate((rows >= 0) & (rows < self.shape[0]))
        return float(along_m[seen][-1]) if seen.any() else None
