"""From the frames' own times to an even time axis."""

import numpy as np

from assessment.arrays import Floats
from assessment.skeleton import FRAME_RATE_HZ

# Half a step: a straight line across a longer hole could hide a footfall.
MAX_BRIDGED_GAP_S = 0.25
_CLOCK_TOLERANCE_S = 1e-3


def resample(times_s: Floats, positions_m: Floats) -> Floats:
    """Positions at 30 Hz from the first time on. Each joint is bridged across short gaps only."""
    times_s = times_s - times_s[0]
    count = int((times_s[-1] + _CLOCK_TOLERANCE_S) * FRAME_RATE_HZ) + 1
    grid_s = np.arange(count) / FRAME_RATE_HZ
    even = np.full((count, *positions_m.shape[1:]), np.nan)
    for joint in range(positions_m.shape[1]):
        known = np.isfinite(positions_m[:, joint, 0])
        if not known.any():
            continue
        known_s = np.concatenate([[-np.inf], times_s[known], [np.inf]])
        after = np.searchsorted(known_s, grid_s - _CLOCK_TOLERANCE_S)
        on_a_frame = known_s[after] - grid_s < _CLOCK_TOLERANCE_S
        covered = on_a_frame | (known_s[after] - known_s[after - 1] <= MAX_BRIDGED_GAP_S)
        for axis in range(3):
            values = positions_m[known, joint, axis]
            even[covered, joint, axis] = np.interp(grid_s[covered], known_s[1:-1], values)
    return even
