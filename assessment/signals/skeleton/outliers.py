"""Joints that the tracker invented, recognised by what a body cannot do."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from assessment.arrays import Floats, Mask, known_quantile, length, unit
from assessment.sensors import Noise
from assessment.signals.skeleton.motion import Y
from assessment.skeleton import ANKLES, BONES, Joint, bone_length

# In none of our tasks do both feet leave the floor, or does one go through it.
_MAX_LOWER_ANKLE_HEIGHT_M = 0.3
_MIN_ANKLE_HEIGHT_M = -0.15
_MAX_TRUNK_SPEED_M_S = 7.0
_TRUNK = [Joint.SPINE_BASE, Joint.SPINE_SHOULDER, Joint.HEAD]
_NEIGHBOURS = 4  # frames on each side
_MIN_WALKING_ADVANCE_M = 0.01  # in one frame


def stretched_joints(positions_m: Floats, noise: Noise) -> Mask:
    """(frames, 25): joints of the limbs whose bone is far from this person's usual length."""
    stretched = np.zeros(positions_m.shape[:2], dtype=bool)
    for parent, child in BONES:
        lengths_m = bone_length(positions_m, parent, child)
        usual_m = known_quantile(lengths_m)
        most_m = max(noise.bone_stretch_share * usual_m, noise.bone_stretch_m)
        stretched[:, child] = np.abs(lengths_m - usual_m) > most_m
    return stretched


def legs_off_the_floor(level_positions_m: Floats) -> Mask:
    """(frames,): the tracker folds up or sinks the legs once the feet are out of its view."""
    lower_ankle_m = np.fmin(*level_positions_m[:, ANKLES, Y].T)
    return np.asarray(
        (lower_ankle_m > _MAX_LOWER_ANKLE_HEIGHT_M) | (lower_ankle_m < _MIN_ANKLE_HEIGHT_M)
    )


def leaps(times_s: Floats, positions_m: Floats) -> Mask:
    """(frames,): the whole trunk has moved faster than a person can since the frame before."""
    moved_m = length(np.diff(positions_m[:, _TRUNK], axis=0)).min(axis=1)
    # A logger's clock can bunch frames that the sensor took a full period apart.
    elapsed_s = np.maximum(np.diff(times_s), np.median(np.diff(times_s)))
    return np.concatenate([[False], moved_m > _MAX_TRUNK_SPEED_M_S * elapsed_s])


def hidden_drop_share(positions_m: Floats) -> float:
    """For a file without times: the share of walking frames that follow unrecorded ones.

    A walking trunk advances evenly. Where all of it is suddenly over twice as far along its way,
    frames were lost; a fault of tracking moves single joints, in any direction.
    """
    if len(positions_m) <= 2 * _NEIGHBOURS + 1:
        return 0.0
    moved_m = np.diff(positions_m[:, _TRUNK], axis=0)  # (frames, joints, 3)
    windows_m = sliding_window_view(moved_m.mean(axis=1), 2 * _NEIGHBOURS + 1, axis=0)
    way = unit(windows_m.sum(axis=2))
    usual_m = np.median(np.einsum("fa,faw->fw", way, windows_m), axis=1)
    advance_m = np.einsum("fa,fja->fj", way, moved_m[_NEIGHBOURS:-_NEIGHBOURS]).min(axis=1)
    walking = usual_m > _MIN_WALKING_ADVANCE_M
    jumped = advance_m > 2 * usual_m
    return float(np.mean(jumped[walking])) if walking.sum() > 4 * _NEIGHBOURS else 0.0
