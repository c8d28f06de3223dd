"""Steps from the force under each foot."""

import numpy as np

from assessment.arrays import Floats, runs

_LANDED, _LIFTED = 0.3, 0.15  # of the foot's range of force
_LEAST_RANGE_N = 100.0


def landings_s(force_n: Floats, rate_hz: float) -> Floats:
    """When the foot takes load after it was lifted. `force_n` is its total, NaN in a gap."""
    if not np.isfinite(force_n).any():
        return np.empty(0)
    low_n, high_n = np.nanquantile(force_n, [0.05, 0.95])
    if high_n - low_n < _LEAST_RANGE_N:
        return np.empty(0)
    load = (force_n - low_n) / (high_n - low_n)
    starts = [
        start
        for start, stop in runs(load > _LIFTED)
        if start and np.isfinite(load[start - 1]) and load[start:stop].max() > _LANDED
    ]
    return np.array(starts, dtype=np.float64) / rate_hz
