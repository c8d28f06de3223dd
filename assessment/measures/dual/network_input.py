"""What the network of Wu et al. 2021 takes from a dual task."""

import numpy as np

from assessment.arrays import Floats, unit
from assessment.errors import NotMeasurable
from assessment.recording.logs.dual_task_log import TrialPhase
from assessment.signals.filters import fill_holes, low_pass
from assessment.signals.skeleton.motion import Motion, X, Y, Z, frames_in
from assessment.skeleton import ANKLES, BONES, HIPS, KNEES, Joint

_DRIFT_CUTOFF_HZ = 0.3  # below the sway of the slowest stepping


def phase_clip_m(motion: Motion, phase: TrialPhase) -> Floats:
    return clip_m(motion.positions_m[frames_in(phase.start_s) : frames_in(phase.end_s)])


def clip_m(positions_m: Floats) -> Floats:
    """Each joint about its mean place, with y up from the floor and the person facing +z.

    Given the pose itself, a network learns the builds of its few people, and fails on new ones.
    As in the paper, frames in which the person was missed are skipped.
    """
    seen = np.isfinite(positions_m[:, [Joint.SPINE_BASE, *HIPS, *KNEES, *ANKLES]]).all(axis=(1, 2))
    if seen.sum() < 2:
        raise NotMeasurable("The legs were not seen during the stepping.")
    joints_m = fill_holes(positions_m[seen])
    for parent, child in BONES:  # a thumb round a button may never be seen
        if np.isnan(joints_m[:, child]).any():
            joints_m[:, child] = joints_m[:, parent]
    drift_m = low_pass(joints_m[:, Joint.SPINE_BASE], _DRIFT_CUTOFF_HZ)
    drift_m[:, Y] = 0
    left = unit(np.mean(joints_m[:, HIPS[0]] - joints_m[:, HIPS[1]], axis=0) * [1, 0, 1])
    axes = np.array([left, [0, 1, 0], [-left[Z], 0, left[X]]])
    joints_m -= drift_m[:, None]
    return np.asarray((joints_m - joints_m.mean(axis=0)) @ axes.T)
