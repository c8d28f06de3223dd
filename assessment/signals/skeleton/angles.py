"""Angles of the trunk and the limbs, in the sagittal and the coronal plane."""

import numpy as np

from assessment.arrays import Floats, length, unit
from assessment.signals.filters import fill_holes, low_pass
from assessment.signals.skeleton.motion import GROUND, Motion, X, Y, Z
from assessment.skeleton import ANKLES, HIPS, KNEES, SIDES, Joint, sided

PLANES = ("sagittal", "coronal")
LIMB_JOINTS = ("shoulder", "elbow", "hip", "knee")
_CHAINS = (("shoulder", "elbow", "wrist"), ("hip", "knee", "ankle"))
_HEADING_CUTOFF_HZ = 0.5  # below the twist of each stride


def heading_of(motion: Motion) -> Floats:
    """(frames, 2): the way on the floor that the trunk faces."""
    joints_m = motion.positions_m
    across = joints_m[:, Joint.SHOULDER_LEFT] - joints_m[:, Joint.SHOULDER_RIGHT]
    across = across + joints_m[:, Joint.HIP_LEFT] - joints_m[:, Joint.HIP_RIGHT]
    across = low_pass(fill_holes(across), _HEADING_CUTOFF_HZ)
    return unit(np.column_stack([-across[:, Z], across[:, X]]))


def facing_of(motion: Motion) -> Floats:
    """(x, z): the way that someone who stays put faces, even if a file has mirrored them."""
    facing = unit(np.nansum(heading_of(motion), axis=0))
    joints_m = motion.positions_m[:, :, GROUND] @ facing
    in_front = [Joint.FOOT_LEFT, Joint.FOOT_RIGHT, *KNEES, Joint.WRIST_LEFT, Joint.WRIST_RIGHT]
    behind = [*ANKLES, *HIPS, Joint.SHOULDER_LEFT, Joint.SHOULDER_RIGHT]
    return facing if np.nansum(joints_m[:, in_front] - joints_m[:, behind]) >= 0 else -facing


def joint_angles_deg(motion: Motion, heading: Floats) -> dict[str, Floats]:
    """By "trunk_<plane>" and "<joint>_<plane>_<side>". Forwards and leftwards are positive.

    A shoulder's or hip's angle is its limb's against the vertical. An elbow's or knee's is that
    of the bone below it against the bone above.
    """
    joints_m = motion.smooth_joints_m
    forward = np.broadcast_to(heading, (len(joints_m), 2))

    def slope_deg(bone_m: Floats, downward: int) -> Floats:
        ahead_m = bone_m[:, X] * forward[:, 0] + bone_m[:, Z] * forward[:, 1]
        aside_m = bone_m[:, X] * forward[:, 1] - bone_m[:, Z] * forward[:, 0]
        sagittal = np.arctan2(ahead_m, -downward * bone_m[:, Y])
        coronal = np.arcsin(np.clip(aside_m / np.maximum(length(bone_m), 1e-9), -1, 1))
        return np.degrees([sagittal, coronal])

    trunk_deg = slope_deg(joints_m[:, Joint.SPINE_SHOULDER] - joints_m[:, Joint.SPINE_BASE], -1)
    angles = {f"trunk_{plane}": each for plane, each in zip(PLANES, trunk_deg, strict=True)}
    for side in SIDES:
        for chain in _CHAINS:
            root_m, middle_m, end_m = (joints_m[:, sided(part, side)] for part in chain)
            upper_deg = slope_deg(middle_m - root_m, 1)
            bend_deg = (slope_deg(end_m - middle_m, 1) - upper_deg + 180) % 360 - 180
            for joint, both_deg in zip(chain, (upper_deg, bend_deg), strict=False):
                angles |= {f"{joint}_{p}_{side}": a for p, a in zip(PLANES, both_deg, strict=True)}
    return angles
