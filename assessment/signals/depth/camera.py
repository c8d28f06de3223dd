"""The depth camera's optics: from pixels to points, and back.

Image axes are x right, y down, z forward. The joints' axes are the same with y up, since the
Kinect mirrors its images.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from assessment.arrays import Floats, unit
from assessment.recording.importers.depth_png import Intrinsics

FLIP_Y = np.array([1.0, -1.0, 1.0])  # between image axes and the joints' axes, either way
_NEAREST_M = 0.1
_MAX_RADIUS_SQUARED = 0.85  # the image's corners; beyond them the polynomial means nothing


@dataclass(frozen=True)
class Camera:
    intrinsics_px: Intrinsics
    distortion: tuple[float, float, float] | None = None  # radial: of r², r⁴ and r⁶

    def rays(self, shape: tuple[int, ...], step_px: int = 1) -> Floats:
        """(rows, columns, 3): each sampled pixel's point at a depth of 1. Read-only."""
        return _rays(self, shape, step_px)

    def pixels_of(self, points_m: Floats) -> Floats:
        """(column, row) of points in image axes; NaN for what is not in front of the camera."""
        fx, fy, cx, cy = self.intrinsics_px
        depth_m = points_m[..., 2:]
        slopes = points_m[..., :2] / np.where(depth_m > _NEAREST_M, depth_m, np.nan)
        return np.asarray(slopes * self.stretch(slopes) * (fx, fy) + (cx, cy))

    def stretch(self, slopes: Floats) -> Floats:
        """The factor by which the lens moves a ray away from the image's centre."""
        k2, k4, k6 = self.distortion or (0.0, 0.0, 0.0)
        r2 = np.minimum(np.sum(slopes * slopes, axis=-1, keepdims=True), _MAX_RADIUS_SQUARED)
        return np.asarray(1 + r2 * (k2 + r2 * (k4 + r2 * k6)))


def level_axes(up: Floats) -> Floats:
    """Rows, in image axes: to the right, straight ahead and up, for a level observer."""
    ahead = unit(np.array([0.0, 0.0, 1.0]) - up[2] * up)
    return np.array([np.cross(ahead, up), ahead, up])


@lru_cache(maxsize=8)
def _rays(camera: Camera, shape: tuple[int, ...], step_px: int) -> Floats:
    fx, fy, cx, cy = camera.intrinsics_px
    rows, columns = np.mgrid[0 : shape[0] : step_px, 0 : shape[1] : step_px]
    slopes = seen = np.dstack([(columns - cx) / fx, (rows - cy) / fy])
    for _ in range(8 if camera.distortion else 0):
        slopes = seen / camera.stretch(slopes)
    rays = np.dstack([slopes, np.ones(rows.shape)])
    rays.flags.writeable = False
    return rays
