"""Vector arithmetic for the hand code, which is too hot for numpy's general functions."""

import math

import numpy as np

from assessment.arrays import Floats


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
