"""A jointed figure: from the pose of pelvis, trunk and feet to the Kinect's 25 joints."""

from dataclasses import dataclass

import numpy as np

from assessment.arrays import Floats, length, unit
from assessment.skeleton import JOINT_COUNT, SIDES, Joint, sided

THIGH_M, SHANK_M, ANKLE_HEIGHT_M = 0.42, 0.40, 0.08
UP = np.array([0.0, 1.0, 0.0])

_SPINE_M = {
    Joint.SPINE_BASE: 0.0,
    Joint.SPINE_MID: 0.28,
    Joint.SPINE_SHOULDER: 0.49,
    Joint.NECK: 0.56,
    Joint.HEAD: 0.70,
}
_HALF_HIPS_M, _HALF_SHOULDERS_M, _UPPER_ARM_M = 0.08, 0.18, 0.27
_FROM_ELBOW_M = {"wrist": 0.24, "hand": 0.31, "hand_tip": 0.38, "thumb": 0.33}


@dataclass(frozen=True, eq=False)
class Poses:
    """One row a frame, in the floor's frame. Heading 0 faces +z; positive turns left."""

    pelvis_m: Floats  # (frames, 3)
    heading_rad: Floats
    lean_rad: Floats
    ankles_m: Floats  # (frames, side, 3)
    arms_folded: bool


def forward_of(heading_rad: Floats | float) -> Floats:
    return np.stack([np.sin(heading_rad), 0 * np.sin(heading_rad), np.cos(heading_rad)], axis=-1)


def left_of(heading_rad: Floats | float) -> Floats:
    return forward_of(heading_rad + np.pi / 2)


def joints_of(poses: Poses) -> Floats:
    joints_m = np.zeros((len(poses.pelvis_m), JOINT_COUNT, 3))
    forward, left = forward_of(poses.heading_rad), left_of(poses.heading_rad)
    lean = poses.lean_rad[:, None]
    trunk = np.cos(lean) * UP + np.sin(lean) * forward
    for joint, height_m in _SPINE_M.items():
        joints_m[:, joint] = poses.pelvis_m + height_m * trunk

    for index, side in enumerate(SIDES):
        outward = left if side == "left" else -left
        hip, ankle = poses.pelvis_m + _HALF_HIPS_M * outward, poses.ankles_m[:, index]
        shoulder = joints_m[:, Joint.SPINE_SHOULDER] + _HALF_SHOULDERS_M * outward - 0.03 * trunk
        # An arm swings with the opposite leg.
        lead_m = np.sum((poses.ankles_m[:, 1 - index] - ankle) * forward, axis=1, keepdims=True)
        upper_arm = unit(-UP + 0.45 * lead_m * forward + 0.1 * outward)
        forearm = unit(upper_arm + 0.35 * forward)
        if poses.arms_folded:
            upper_arm, forearm = unit(0.4 * forward - trunk), unit(0.3 * trunk - outward)
        elbow = shoulder + _UPPER_ARM_M * upper_arm
        parts = {
            "hip": hip,
            "knee": _knee(hip, ankle, forward),
            "ankle": ankle,
            "foot": ankle + 0.12 * forward - 0.05 * UP,
            "shoulder": shoulder,
            "elbow": elbow,
            **{part: elbow + reach_m * forearm for part, reach_m in _FROM_ELBOW_M.items()},
        }
        parts["thumb"] = parts["thumb"] + 0.03 * forward
        for part, position_m in parts.items():
            joints_m[:, sided(part, side)] = position_m
    return joints_m


def _knee(hip_m: Floats, ankle_m: Floats, forward: Floats) -> Floats:
    """Where thigh and shank meet, bending forwards."""
    span_m = length(ankle_m - hip_m)[:, None]
    down = (ankle_m - hip_m) / span_m
    along_m = (THIGH_M**2 - SHANK_M**2 + span_m**2) / (2 * span_m)
    bend_m = np.sqrt(np.maximum(0.0, THIGH_M**2 - along_m**2))
    front = unit(forward - np.sum(forward * down, axis=1, keepdims=True) * down)
    return np.asarray(hip_m + along_m * down + bend_m * front)
