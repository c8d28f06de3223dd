"""Between depth pixels and the skeleton's space: metres, x along the columns, y up, z away."""

import math

import numpy as np
from numpy.typing import ArrayLike

from assessment.arrays import Floats
from assessment.recording.importers.depth_png import Intrinsics


def points_of(columns: ArrayLike, rows: ArrayLike, z_m: ArrayLike, optics: Intrinsics) -> Floats:
    """(..., 3), but with each coordinate stored in one run, on which numpy is much quicker."""
    fx, fy, cx, cy = optics
    points_m = np.empty((3, *np.shape(columns)))
    points_m[0] = np.subtract(columns, cx) * z_m / fx
    points_m[1] = np.subtract(cy, rows) * z_m / fy
    points_m[2] = z_m
    return points_m.transpose(*range(1, points_m.ndim), 0)


def pixel_of(point_m: Floats, optics: Intrinsics) -> tuple[float, float]:
    """(column, row), where whole numbers are the centres of pixels."""
    fx, fy, cx, cy = optics
    x_m, y_m, z_m = point_m.tolist()
    return cx + fx * x_m / z_m, cy - fy * y_m / z_m


def distances(points_m: Floats, point_m: Floats) -> Floats:
    """From each of (n, 3) points to one."""
    offsets_m = points_m - point_m
    offsets_m *= offsets_m
    return np.asarray(np.sqrt(offsets_m[:, 0] + offsets_m[:, 1] + offsets_m[:, 2]))


def direction(vector: Floats) -> Floats:
    """`unit` for one vector, at a fifth of the cost."""
    return vector / max(math.hypot(*vector.tolist()), 1e-12)


def centroid(points_m: Floats) -> Floats:
    return np.asarray(np.add.reduce(points_m) / len(points_m))


def cross(first: Floats, second: Floats) -> Floats:
    """Of two single vectors, for which np.cross is slow."""
    (a, b, c), (x, y, z) = first.tolist(), second.tolist()
    return np.array([b * z - c * y, c * x - a * z, a * y - b * x])
