"""The depth camera's optics: from pixels to points, and back. Whole pixels are their centres.

Image axes are x right, y down, z forward. The joints' axes are the same with y up, since depth
images are mirrored.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from assessment.arrays import Floats, unit
from assessment.recording.recording import Calibration, Intrinsics

FLIP_Y = np.array([1.0, -1.0, 1.0])  # between image axes and the joints' axes, either way
_NEAREST_M = 0.1
_MAX_RADIUS_SQUARED = 0.85  # the image's corners; beyond them the polynomial means nothing


@dataclass(frozen=True)
class Camera:
    """A pinhole behind a lens that bends each ray along its radius."""

    intrinsics_px: Intrinsics
    distortion: tuple[float, float, float] | None = None  # radial: of r², r⁴ and r⁶

    @property
    def fx(self) -> float:
        return self.intrinsics_px[0]

    @property
    def fy(self) -> float:
        return self.intrinsics_px[1]

    @staticmethod
    def of(calibration: Calibration) -> "Camera | None":
        optics = calibration.intrinsics_px
        return Camera(optics, calibration.distortion) if optics else None

    def rays(self, shape: tuple[int, ...], step_px: int = 1) -> Floats:
        """(rows, columns, 3): each sampled pixel's point at depth 1, in image axes. Read-only."""
        return _rays(self, shape, step_px)

    def points_of(self, columns: ArrayLike, rows: ArrayLike, z_m: ArrayLike) -> Floats:
        """(..., 3) in the joints' axes. Each coordinate lies in one run, where numpy is quicker."""
        fx, fy, cx, cy = self.intrinsics_px
        right_px, up_px = np.subtract(columns, cx), np.subtract(cy, rows)
        points_m = np.empty((3, *np.shape(columns)))
        points_m[0], points_m[1], points_m[2] = right_px * z_m / fx, up_px * z_m / fy, z_m
        if self.distortion:
            seen_r2, stretch = (right_px / fx) ** 2 + (up_px / fy) ** 2, 1.0
            for _ in range(8):  # the polynomial has no inverse in closed form
                stretch = self._stretch(seen_r2 / stretch**2)
            points_m[:2] /= stretch
        return points_m.transpose(*range(1, points_m.ndim), 0)

    def pixel_of(self, point_m: Floats) -> tuple[float, float]:
        """(column, row) of one point in the joints' axes."""
        column, row = self._project(*point_m.tolist())
        return float(column), float(row)

    def pixels_of(self, points_m: Floats) -> Floats:
        """(..., 2) for many points in image axes; NaN for what is not in front of the camera."""
        x_m, down_m, z_m = np.moveaxis(points_m, -1, 0)
        return np.stack(self._project(x_m, -down_m, np.where(z_m > _NEAREST_M, z_m, np.nan)), -1)

    def cropped(self, left: int, top: int) -> "Camera":
        fx, fy, cx, cy = self.intrinsics_px
        return Camera((fx, fy, cx - left, cy - top), self.distortion)

    def _project(self, x_m: Any, y_m: Any, z_m: Any) -> tuple[Any, Any]:
        fx, fy, cx, cy = self.intrinsics_px
        stretch = self._stretch((x_m**2 + y_m**2) / z_m**2) if self.distortion else 1.0
        return cx + fx * x_m / z_m * stretch, cy - fy * y_m / z_m * stretch

    def _stretch(self, radius_squared: Any) -> Any:
        """The factor by which the lens moves a ray away from the image's centre."""
        k2, k4, k6 = self.distortion or (0.0, 0.0, 0.0)
        r2 = np.minimum(radius_squared, _MAX_RADIUS_SQUARED)
        return 1 + r2 * (k2 + r2 * (k4 + r2 * k6))


def level_axes(up: Floats) -> Floats:
    """Rows, in image axes: to the right, straight ahead and up, for a level observer."""
    ahead = unit(np.array([0.0, 0.0, 1.0]) - up[2] * up)
    return np.array([np.cross(ahead, up), ahead, up])


@lru_cache(maxsize=8)
def _rays(camera: Camera, shape: tuple[int, ...], step_px: int) -> Floats:
    rows, columns = np.mgrid[0 : shape[0] : step_px, 0 : shape[1] : step_px]
    rays = np.ascontiguousarray(camera.points_of(columns, rows, 1.0) * FLIP_Y)
    rays.flags.writeable = False
    return rays
