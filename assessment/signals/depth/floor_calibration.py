"""The sensor's pose from one depth image: which plane is the floor, or else the ceiling."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from assessment.arrays import Floats
from assessment.errors import InputError
from assessment.recording.recording import DepthImage
from assessment.signals.depth.camera import Camera
from assessment.signals.depth.planes import Cloud, Plane

# Under 45°, so that no wall can pass for a floor: from 34° upwards to 54° downwards.
_USUAL_UP = np.array([0.0, -math.cos(math.radians(10)), -math.sin(math.radians(10))])
_MAX_FROM_USUAL = math.cos(math.radians(44))
_MAY_BE_LEVEL = math.cos(math.radians(62))  # for one cell's noisy normal

_MIN_SIDE_PX = 48
_MIN_FLOOR_M2, _MIN_CEILING_M2 = 0.1, 0.6
_MIN_SENSOR_HEIGHT_M = 0.25  # nearer, it is the shelf that the sensor stands on
_MIN_CEILING_DISTANCE_M = 0.3
_MIN_ROOM_HEIGHT_M = 2.1
_SAME_SURFACE_M = 0.045
_SMALL_SHARE = 0.06  # of the image
_PARALLEL, _SQUARE = math.cos(math.radians(5)), math.sin(math.radians(5))
_BEYOND_M = 0.12
# A glossy floor shows some false points beneath itself.
_MAX_BEYOND_OF_IMAGE, _MAX_BEYOND_OF_PLANE = 0.01, 0.1


class NoFloorError(InputError):
    """Neither the floor nor the ceiling is in view."""


@dataclass(frozen=True, eq=False)
class SensorPose:
    up: Floats  # unit, in image axes
    surface: Literal["floor", "ceiling"]
    distance_m: float  # to that surface

    @property
    def height_m(self) -> float | None:
        return self.distance_m if self.surface == "floor" else None

    @property
    def tilt_deg(self) -> float:
        """Positive where the sensor looks down."""
        return math.degrees(math.asin(-self.up[2]))

    @property
    def roll_deg(self) -> float:
        return math.degrees(math.atan2(self.up[0], -self.up[1]))


def calibrate_floor(depth_mm: DepthImage, camera: Camera) -> SensorPose:
    """The sensor's height, tilt and roll, from the planes that RANSAC finds (Wu et al. 2021).

    The paper gives no detail. We take the lowest level plane with nothing beneath it, or else the
    ceiling; see docs/sensor.md. Raises NoFloorError, with the remedy, where neither shows.
    """
    if min(depth_mm.shape) < _MIN_SIDE_PX:
        raise NoFloorError("the image is too small: it needs {least} pixels a side", _MIN_SIDE_PX)
    if not depth_mm.any():
        raise NoFloorError(
            "the image holds no depth readings; check that nothing covers the sensor"
        )
    cloud = Cloud(depth_mm, camera)
    floor = _outermost(cloud, _USUAL_UP, _MIN_FLOOR_M2, _MIN_SENSOR_HEIGHT_M)
    ceiling = _outermost(cloud, -_USUAL_UP, _MIN_CEILING_M2, _MIN_CEILING_DISTANCE_M)
    if ceiling is not None and (floor is None or _overrules(ceiling, floor)):
        ceiling = cloud.refined(ceiling)
        return SensorPose(-ceiling.normal, "ceiling", ceiling.distance_m)
    if floor is None:
        raise NoFloorError(
            "neither the floor nor the ceiling is in view; tilt the sensor down, or clear the "
            "floor in front of it"
        )
    if (
        ceiling is not None
        and _is_small(cloud, floor)
        and len(ceiling.cells) > 2 * len(floor.cells)
    ):
        up = -cloud.refined(ceiling).normal  # a scrap of floor tells its level, but not its slope
        return SensorPose(up, "floor", -float(np.median(cloud.points_m[floor.cells] @ up)))
    floor = cloud.refined(floor)
    return SensorPose(floor.normal, "floor", floor.distance_m)


def _outermost(
    cloud: Cloud, facing: Floats, min_area_m2: float, min_distance_m: float
) -> Plane | None:
    """The largest level plane with nothing beyond it. Past a table's edge, the room goes on."""
    rejected: list[Plane] = []
    found: Plane | None = None
    for plane in cloud.planes(cloud.normals @ facing > _MAY_BE_LEVEL):
        centre_m = cloud.points_m[plane.cells].mean(axis=0)
        if found is not None and not _is_step_down(found, plane, centre_m):
            continue
        if (
            plane.normal @ facing >= _MAX_FROM_USUAL
            and plane.distance_m >= min_distance_m
            and np.median(cloud.areas_m2[plane.cells]) * len(plane.cells) >= min_area_m2
            and not any(_is_part_of(other, plane, centre_m) for other in rejected)
            and _hides_all_beyond(cloud, plane)
            and (not _is_small(cloud, plane) or _is_square_to_room(cloud, plane))
        ):
            found = plane
        else:
            rejected.append(plane)
    return found


def _is_step_down(upper: Plane, lower: Plane, centre_m: Floats) -> bool:
    """As from a mat or a bed that fills the view, to the little floor that shows beside it."""
    return _parallel(upper, lower) and bool(upper.heights_m(centre_m) < -_SAME_SURFACE_M)


def _is_part_of(whole: Plane, part: Plane, centre_m: Floats) -> bool:
    return _parallel(whole, part) and bool(abs(whole.heights_m(centre_m)) < _SAME_SURFACE_M)


def _parallel(one: Plane, other: Plane) -> bool:
    return bool(abs(one.normal @ other.normal) > _PARALLEL)


def _overrules(ceiling: Plane, floor: Plane) -> bool:
    if not _parallel(floor, ceiling):
        return len(ceiling.cells) > len(floor.cells)  # one of them slopes
    # No room is that low, so the "floor" is a table top whose edges are out of view.
    return floor.distance_m + ceiling.distance_m < _MIN_ROOM_HEIGHT_M


def _is_small(cloud: Cloud, plane: Plane) -> bool:
    return len(plane.cells) < _SMALL_SHARE * len(cloud.points_m)


def _is_square_to_room(cloud: Cloud, plane: Plane) -> bool:
    """Tells a scrap of floor from a cushion or a shoulder at the edge of the image."""
    largest = next(cloud.planes(np.isfinite(cloud.areas_m2)), None)
    if largest is None:
        return False
    return _parallel(largest, plane) or bool(abs(largest.normal @ plane.normal) < _SQUARE)


def _hides_all_beyond(cloud: Cloud, plane: Plane) -> bool:
    beyond = (plane.heights_m(cloud.points_m) < -_BEYOND_M).reshape(cloud.shape)
    on_plane = np.zeros(cloud.shape, bool)
    on_plane.flat[plane.cells] = True
    # What has the plane both to its left and to its right is a reflection in it.
    between = np.maximum.accumulate(on_plane, axis=1)
    between &= np.maximum.accumulate(on_plane[:, ::-1], axis=1)[:, ::-1]
    allowed = max(_MAX_BEYOND_OF_IMAGE * beyond.size, _MAX_BEYOND_OF_PLANE * len(plane.cells))
    return bool(np.count_nonzero(beyond & ~between) <= allowed) and bool(
        np.count_nonzero(beyond) <= len(plane.cells)
    )
