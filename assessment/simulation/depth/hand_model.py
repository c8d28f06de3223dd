"""A simulated forearm and hand, made of capsules, whose tip, opening and rotation are known.

Shapes are laid out for a hand with its wrist at the origin: x toward the thumb, y along the
fingers, z the way that the palm faces.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from assessment.arrays import Floats, unit
from assessment.recording.recording import DepthImage
from assessment.signals.depth.camera import Camera
from assessment.simulation.depth.depth_scene import Capsule, draw_capsules
from assessment.simulation.depth.room import CAMERA

Point = tuple[float, float, float] | Floats
Chain = tuple[Sequence[Point], float]  # joints, and the radius around them

_FINGER_M, _THUMB_M, _PALM_M = 0.0085, 0.0095, 0.0135
_KNUCKLES_M = np.array([[0.03, 0.09, 0], [0.01, 0.094, 0], [-0.01, 0.09, 0], [-0.029, 0.082, 0]])
_FINGER_LENGTHS_M = (0.082, 0.09, 0.083, 0.064)
_THUMB_BASE_M = (0.022, 0.022, 0.008)
_THUMB_TUCKED: Chain = ([_THUMB_BASE_M, (0.042, 0.055, 0.028), (0.016, 0.076, 0.05)], _THUMB_M)
_THUMB_OUT: Chain = ([_THUMB_BASE_M, (0.055, 0.052, 0.012), (0.088, 0.085, 0.014)], _THUMB_M)
_FOREARM_M = 0.26


@dataclass(frozen=True, eq=False)
class Hand:
    capsules: list[Capsule]
    tip_m: Floats  # the apex of the index finger
    wrist_m: Floats
    elbow_m: Floats


def draw_hand(
    depth_mm: DepthImage,
    wrist_m: Floats,
    elbow_m: Floats,
    side: str,
    *,
    opening_m: float | None = None,
    rotation_deg: float = 0.0,
    camera: Camera = CAMERA,
) -> DepthImage:
    """Draws a forearm and a hand in line with it into `depth_mm`, and returns that.

    With `opening_m`, thumb and index finger are that far apart and the other fingers are curled;
    without, the hand is flat. At a rotation of 0 the palm faces the sensor (or the floor, if the
    forearm points at the sensor). Pronation counts up; tapping needs the hand edge-on, at ±90.
    """
    fingers = _flat_fingers() if opening_m is None else _tapping_fingers(opening_m)
    axes = _axes(wrist_m - elbow_m, wrist_m, rotation_deg, side)
    return draw_capsules(depth_mm, _placed(fingers, wrist_m, elbow_m, axes), camera)


def pointing_hand(
    tip_m: Floats,
    direction: Floats,
    side: str = "right",
    *,
    rotation_deg: float = 0.0,
    forearm: Floats | None = None,
    thumb_out: bool = False,
    fist: bool = False,
    size: float = 1.0,
) -> Hand:
    """A hand whose index finger ends at `tip_m`, or would if it were not curled into a `fist`.

    `forearm` is the direction from elbow to wrist; without it, the wrist is straight.
    """
    axes = size * _axes(direction, tip_m, rotation_deg, side)
    index_end_m = _KNUCKLES_M[0] + (0, _FINGER_LENGTHS_M[0], 0)
    index = _curled(0) if fist else ([_KNUCKLES_M[0], index_end_m], _FINGER_M)
    fingers = [index, *map(_curled, (1, 2, 3)), _THUMB_OUT if thumb_out else _THUMB_TUCKED]
    wrist_m = tip_m - (index_end_m + np.array([0, _FINGER_M, 0])) @ axes
    elbow_m = wrist_m - size * _FOREARM_M * unit(direction if forearm is None else forearm)
    return Hand(_placed(fingers, wrist_m, elbow_m, axes), tip_m, wrist_m, elbow_m)


def upper_body(neck_m: Floats) -> list[Capsule]:
    """Head, nose and trunk of someone who faces the sensor."""
    parts: list[Chain] = [
        ([(0, 0.13, 0), (0, 0.17, 0)], 0.085),
        ([(0, 0.15, -0.082), (0, 0.12, -0.098)], 0.011),
        ([(0, 0.08, 0.01), (0, -0.05, 0.01)], 0.055),
        ([(-0.16, -0.07, 0), (0.16, -0.07, 0)], 0.06),
        *(([(x_m, -0.14, 0), (x_m, -0.5, 0)], 0.105) for x_m in (-0.065, 0.065)),
    ]
    return _capsules(parts, neck_m, np.eye(3))


def _axes(direction: Floats, place_m: Floats, rotation_deg: float, side: str) -> Floats:
    """The hand's x, y and z as rows. A positive rotation is pronation, on either side."""
    along = unit(direction)
    facing = -unit(place_m) + np.array([0, -0.2, 0])
    palm = unit(facing - (facing @ along) * along)
    thumb = np.cross(along, palm) * (1 if side == "right" else -1)
    cos, sin = np.cos(np.radians(rotation_deg)), np.sin(np.radians(rotation_deg))
    return np.array([cos * thumb + sin * palm, along, cos * palm - sin * thumb])


def _curled(finger: int) -> Chain:
    bends_m = np.array([(0, 0, 0), (0, 0.004, 0.04), (0, -0.022, 0.043), (0, -0.032, 0.025)])
    return list(_KNUCKLES_M[finger] + bends_m), _FINGER_M


def _flat_fingers() -> list[Chain]:
    fingers: list[Chain] = [
        ([knuckle_m, knuckle_m + length_m * unit(np.array([4 * knuckle_m[0], 1, 0.1]))], _FINGER_M)
        for knuckle_m, length_m in zip(_KNUCKLES_M, _FINGER_LENGTHS_M, strict=True)
    ]
    return [*fingers, _THUMB_OUT]


def _tapping_fingers(opening_m: float) -> list[Chain]:
    contact_m, apart = np.array([0.036, 0.128, 0.058]), unit(np.array([0, 0.5, -0.87]))
    index_m = contact_m + (0.65 * opening_m + _FINGER_M) * apart
    thumb_m = contact_m - (0.35 * opening_m + _THUMB_M) * apart
    bend_m = (_KNUCKLES_M[0] + index_m) / 2 + 0.1 * max(0, 0.12 - opening_m) * apart
    thumb_joint_m = (_THUMB_BASE_M + thumb_m) / 2 - 0.01 * apart
    return [
        ([_KNUCKLES_M[0], bend_m, index_m], _FINGER_M),
        ([_THUMB_BASE_M, thumb_joint_m, thumb_m], _THUMB_M),
        *map(_curled, (1, 2, 3)),
    ]


def _placed(fingers: list[Chain], wrist_m: Floats, elbow_m: Floats, axes: Floats) -> list[Capsule]:
    size = float(np.linalg.norm(axes[0]))
    palm: list[Chain] = [
        ([(0.55 * knuckle_m[0], 0.012, 0), knuckle_m - (0, 0.004, 0)], _PALM_M)
        for knuckle_m in _KNUCKLES_M
    ]
    thick_m = wrist_m + 0.45 * (elbow_m - wrist_m)
    forearm = [Capsule(wrist_m, thick_m, 0.025 * size), Capsule(thick_m, elbow_m, 0.035 * size)]
    return forearm + _capsules(palm + fingers, wrist_m, axes)


def _capsules(chains: list[Chain], origin_m: Floats, axes: Floats) -> list[Capsule]:
    size = float(np.linalg.norm(axes[0]))
    return [
        Capsule(start_m, end_m, size * radius_m)
        for joints_m, radius_m in chains
        for start_m, end_m in pairwise(origin_m + np.array(joints_m) @ axes)
    ]
