"""The floor's frame: from the calibrated plane where there is one, else from the body itself."""

from dataclasses import dataclass

import numpy as np

from assessment.arrays import Floats, Mask, is_known, known_quantile, length, unit
from assessment.errors import NotMeasurable
from assessment.skeleton import ANKLES, HIPS, KNEES, Joint, leg_length

_ANKLE_HEIGHT_M, _SEATED_PELVIS_M = 0.08, 0.52
# Hip-to-ankle distance over leg length: 1 with straight knees, about 0.7 on a chair.
_STRAIGHT_LEG = 0.92
_MIN_FRAMES = 5
# Over a shorter path, the pelvis's bobbing outweighs the floor's slope.
_MIN_PATH_M = 1.0
# The body's own axis is good to a few degrees; a plane further off belongs to another pose.
_MAX_DISAGREEMENT_DEG = 25.0


@dataclass(frozen=True, eq=False)
class FloorFrame:
    axes: Floats  # rows: x, y (up) and z in the sensor's coordinates
    origin_m: Floats
    plane_rejected: bool  # a calibrated plane was given, but the body does not stand on it

    def level(self, positions_m: Floats) -> Floats:
        return (positions_m - self.origin_m) @ self.axes.T


def find_floor(
    positions_m: Floats,
    plane: tuple[float, float, float, float] | None,
    known_up: tuple[float, float, float] | None = None,
) -> FloorFrame:
    """Uses nothing but the geometry, so a rotated or shifted recording gives the same frame."""
    pelvis = positions_m[:, Joint.SPINE_BASE]
    seen = is_known(pelvis)
    upright = _upright_frames(positions_m)
    path = _path_direction(pelvis[upright])
    if path is None:
        up = _body_axis(positions_m, upright, Joint.SPINE_BASE)  # a stoop tilts only the trunk
    else:
        body = _body_axis(positions_m, upright, Joint.SPINE_SHOULDER)
        up = unit(body - (body @ path) * path)
    if known_up is not None and up @ known_up > np.cos(np.radians(_MAX_DISAGREEMENT_DEG)):
        up = np.array(known_up)  # from the ceiling, where no floor was seen

    floor_m = _floor_under_feet(positions_m, up)
    usable_plane = None if plane is None else _oriented(plane, up, pelvis[seen])
    if usable_plane is not None:
        up, floor_m = usable_plane

    start = np.median(pelvis[seen][:_MIN_FRAMES], axis=0)
    forward = _facing(positions_m, up) if path is None else _outward(path, pelvis[seen] - start)
    forward = unit(forward - (forward @ up) * up)
    return FloorFrame(
        axes=np.array([np.cross(up, forward), up, forward]),
        origin_m=start - (start @ up - floor_m) * up,
        plane_rejected=plane is not None and any(plane) and usable_plane is None,
    )


def _upright_frames(positions_m: Floats) -> Mask:
    legs = positions_m[:, HIPS] - positions_m[:, ANKLES]
    straightness = np.fmax(*length(legs).T) / leg_length(positions_m)
    trunk = unit(positions_m[:, Joint.SPINE_SHOULDER] - positions_m[:, Joint.SPINE_BASE])
    thighs = unit(np.mean(positions_m[:, HIPS] - positions_m[:, KNEES], axis=1))
    # Legs stretched out from a chair are straight too, but not in line with the trunk.
    in_line = np.sum(trunk * thighs, axis=1) > np.cos(np.radians(45))
    return np.asarray((straightness > _STRAIGHT_LEG) & in_line)


def _body_axis(positions_m: Floats, upright: Mask, top: Joint) -> Floats:
    """From the feet to `top` where the person stands; the trunk's axis if they never do."""
    standing = (positions_m[:, top] - positions_m[:, ANKLES].mean(axis=1))[upright]
    trunk = positions_m[:, Joint.SPINE_SHOULDER] - positions_m[:, Joint.SPINE_BASE]
    for axes in (standing, trunk):
        known = unit(axes[is_known(axes)])
        if len(known) >= _MIN_FRAMES:
            # Trimmed by angle: a median by coordinate would depend on the sensor's axes.
            agreement = known @ known.mean(axis=0)
            return unit(known[agreement >= np.quantile(agreement, 0.25)].mean(axis=0))
    raise NotMeasurable("The trunk was never in view. Check that the whole body faces the sensor.")


def _path_direction(pelvis_m: Floats) -> Floats | None:
    """The line along which the upright pelvis travels, which is level. None if it stays put."""
    if len(pelvis_m) < _MIN_FRAMES:
        return None
    centred = pelvis_m - pelvis_m.mean(axis=0)
    direction = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    low_m, high_m = np.quantile(centred @ direction, [0.02, 0.98])
    return np.asarray(direction) if high_m - low_m >= _MIN_PATH_M else None


def _outward(path: Floats, from_start_m: Floats) -> Floats:
    along_m = from_start_m @ path
    return path if along_m.max() >= -along_m.min() else -path


def _facing(positions_m: Floats, up: Floats) -> Floats:
    across = positions_m[:, Joint.SHOULDER_LEFT] - positions_m[:, Joint.SHOULDER_RIGHT]
    forward = np.cross(np.nansum(across, axis=0), up)
    return forward if length(forward) > 0 else np.cross(up, np.eye(3)[np.argmin(np.abs(up))])


def _floor_under_feet(positions_m: Floats, up: Floats) -> float:
    lower_ankle_m = known_quantile(np.fmin(*(positions_m[:, ANKLES] @ up).T))
    if np.isnan(lower_ankle_m):  # a task of the hands, in which the level only serves the picture
        return known_quantile(positions_m[:, Joint.SPINE_BASE] @ up) - _SEATED_PELVIS_M
    return lower_ankle_m - _ANKLE_HEIGHT_M


def _oriented(
    plane: tuple[float, float, float, float], body_up: Floats, pelvis_m: Floats
) -> tuple[Floats, float] | None:
    """The plane's upward normal and level, unless it is empty or is not what the person is on."""
    normal = np.array(plane[:3])
    size = float(length(normal)) * (1 if normal @ body_up >= 0 else -1)
    if size == 0:
        return None
    up, level_m = normal / size, -plane[3] / size
    pelvis_height_m = np.median(pelvis_m @ up) - level_m
    fits = up @ body_up > np.cos(np.radians(_MAX_DISAGREEMENT_DEG)) and 0.3 < pelvis_height_m < 1.3
    return (up, level_m) if fits else None
