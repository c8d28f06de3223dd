"""A body-worn sensor's samples on an even time axis."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from assessment.arrays import Floats
from assessment.recording.wearable.sensors import Signal
from assessment.signals.wearable.faults import MAX_BRIDGED_GAP_S


def sampled_at(signal: Signal, times_s: Floats) -> Floats:
    """(times, channels) for evenly spaced times; NaN in every gap too long to bridge."""
    even = np.full((len(times_s), signal.values.shape[1]), np.nan)
    for stretch in signal.stretches(MAX_BRIDGED_GAP_S):
        if len(stretch.times_s) < 2:
            continue
        # A faster sensor is averaged first, or its quick vibrations would fold into slow ones.
        per_sample = (times_s[1] - times_s[0]) / np.median(np.diff(stretch.times_s))
        values = uniform_filter1d(stretch.values, int(per_sample / 2) * 2 + 1, axis=0)
        within = slice(*np.searchsorted(times_s, stretch.times_s[[0, -1]] + [-1e-6, 1e-6]))
        for channel, column in enumerate(values.T):
            even[within, channel] = np.interp(times_s[within], stretch.times_s, column)
    return even
