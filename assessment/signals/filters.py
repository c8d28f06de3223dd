"""Filters for evenly sampled signals with holes. A hole stays a hole."""

from functools import cache

import numpy as np
from scipy.signal import butter, sosfiltfilt

from assessment.arrays import Floats
from assessment.skeleton import FRAME_RATE_HZ


def fill_holes(signal: Floats) -> Floats:
    """Straight lines across NaN, along the first axis; the ends hold their nearest value."""
    columns = signal.reshape(len(signal), -1).copy()
    frames = np.arange(len(signal))
    for index in np.flatnonzero(np.isnan(columns).any(axis=0)):
        known = np.isfinite(columns[:, index])
        if known.any():
            columns[:, index] = np.interp(frames, frames[known], columns[known, index])
    return columns.reshape(signal.shape)


def low_pass(signal: Floats, cutoff_hz: float, rate_hz: float = FRAME_RATE_HZ) -> Floats:
    """Zero-phase Butterworth of fourth order (second, run both ways), along the first axis."""
    padding = min(len(signal) - 1, round(2 * rate_hz / cutoff_hz))
    smooth = sosfiltfilt(_sections(cutoff_hz, rate_hz), fill_holes(signal), axis=0, padlen=padding)
    return np.where(np.isnan(signal), np.nan, smooth)


def rate_of_change(signal: Floats, rate_hz: float = FRAME_RATE_HZ) -> Floats:
    return np.asarray(np.gradient(signal, 1 / rate_hz, axis=0))


@cache
def _sections(cutoff_hz: float, rate_hz: float) -> Floats:
    return np.asarray(butter(2, cutoff_hz, fs=rate_hz, output="sos"))
