"""Clean motion: what every measure is computed from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from assessment.arrays import Floats, Mask, length
from assessment.signals.filters import low_pass
from assessment.skeleton import FRAME_RATE_HZ, Joint

X, Y, Z = 0, 1, 2
GROUND = [X, Z]
# Keeps the course of a rise or a turn, and drops the jitter of single frames.
POSTURE_CUTOFF_HZ = 2.5


@dataclass(frozen=True, eq=False)
class Motion:
    """Joints at an even 30 Hz from the first frame on; NaN where a joint was not reliably seen.

    The floor is y = 0 and y is up. The person starts at the origin, and z is the way they walk
    or, if they stay put, face. Left and right are the person's own.
    """

    positions_m: Floats  # (frames, 25, 3)

    @cached_property
    def times_s(self) -> Floats:
        return np.arange(len(self.positions_m)) / FRAME_RATE_HZ

    @cached_property
    def seen(self) -> Mask:
        return np.isfinite(self.positions_m[:, Joint.SPINE_BASE, X])

    @cached_property
    def pelvis_m(self) -> Floats:
        return self.smooth(Joint.SPINE_BASE)

    @cached_property
    def trunk_lean_deg(self) -> Floats:
        """Angle between the trunk and the vertical, in any direction."""
        trunk = self.smooth(Joint.SPINE_SHOULDER) - self.pelvis_m
        return np.asarray(np.degrees(np.arctan2(length(trunk[:, GROUND]), trunk[:, Y])))

    def smooth(self, joint: Joint, cutoff_hz: float = POSTURE_CUTOFF_HZ) -> Floats:
        return low_pass(self.positions_m[:, joint], cutoff_hz)


def frames_in(duration_s: float) -> int:
    return round(duration_s * FRAME_RATE_HZ)


def seconds(frame: float) -> float:
    return float(frame / FRAME_RATE_HZ)
