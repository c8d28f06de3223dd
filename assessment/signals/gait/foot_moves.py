"""Steps that belong to no walk: in a turn, out of a stance, after a push."""

import numpy as np

from assessment.arrays import Floats, length, merged, runs
from assessment.signals.filters import rate_of_change
from assessment.signals.skeleton.motion import Motion, frames_in
from assessment.skeleton import SIDES, sided

_MAX_LULL_S = 0.1  # a foot slows at the top of its lift
_MAX_JUMP_SHARE = 0.75


def find_foot_moves(motion: Motion) -> list[tuple[str, int, int]]:
    """Side, first frame and last frame of each."""
    moves, noise = [], motion.noise
    for side in SIDES:
        ankle_m, knee_m = (motion.smooth_joints_m[:, sided(p, side)] for p in ("ankle", "knee"))
        jumps_m = length(np.diff(motion.positions_m[:, sided("ankle", side)], axis=0))
        moving = length(rate_of_change(ankle_m)) > noise.ankle_speed_m_s
        for start, stop in merged(runs(moving), frames_in(_MAX_LULL_S)):
            start = max(0, start - 1)
            travel_m = _travel_m(ankle_m[start : stop + 1])
            if (
                travel_m >= noise.ankle_shift_m
                and _travel_m(knee_m[start : stop + 1]) >= noise.knee_shift_m
                and np.nan_to_num(jumps_m[start:stop]).max() < _MAX_JUMP_SHARE * travel_m
            ):
                moves.append((side, start, stop - 1))
    return sorted(moves, key=lambda move: move[1])


def _travel_m(track_m: Floats) -> float:
    """How far a joint gets from where it was first seen."""
    seen_m = track_m[np.isfinite(track_m[:, 0])]
    return float(length(seen_m - seen_m[:1]).max(initial=0.0))
