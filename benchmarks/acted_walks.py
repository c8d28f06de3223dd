"""The trunk's motion in Kinect walks, as a stand-in for a sensor on the lower back."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from assessment import read_recording
from assessment.arrays import Floats, is_known, runs
from assessment.signals.filters import low_pass, rate_of_change
from assessment.signals.skeleton.clean import clean
from assessment.signals.skeleton.motion import X, Y, Z
from assessment.skeleton import Joint
from models.gait.hmm import WalkModel, encode_walk
from tests.support.real_data import SKELETONS

FILES = sorted((SKELETONS / "acted-gaits").glob("*.csv"))
_CUTOFF_HZ = 4.0


@dataclass(frozen=True)
class ActedWalk:
    person: str
    gait: str
    speed_m_s: float
    model: WalkModel


def acted_walk(path: Path) -> ActedWalk:
    """Nine channels, as in the paper: acceleration, rate of rotation and, for its compass, pose."""
    motion, _ = clean(read_recording(path))
    joints_m = low_pass(motion.positions_m, _CUTOFF_HZ)
    pelvis_m = joints_m[:, Joint.SPINE_BASE]
    spine = joints_m[:, Joint.SPINE_SHOULDER] - pelvis_m
    across = joints_m[:, Joint.SHOULDER_LEFT] - joints_m[:, Joint.SHOULDER_RIGHT]
    pose_rad = np.column_stack(
        [
            np.arctan2(spine[:, Z], spine[:, Y]),
            np.arctan2(spine[:, X], spine[:, Y]),
            np.arctan2(across[:, Z], np.abs(across[:, X])),
        ]
    )
    velocity_m_s = rate_of_change(pelvis_m)
    channels: Floats = np.hstack([rate_of_change(velocity_m_s), rate_of_change(pose_rad), pose_rad])
    person, _, rest = path.stem.partition("_")
    return ActedWalk(
        person=person,
        gait=rest.rpartition("_")[0],
        speed_m_s=float(np.nanmedian(velocity_m_s[:, Z])),
        model=encode_walk([channels[start:stop] for start, stop in runs(is_known(channels))]),
    )
