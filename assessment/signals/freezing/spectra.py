"""Band powers of one accelerometer, which depend on neither its angle nor its rate."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from assessment.arrays import Floats, length, unit
from assessment.recording.wearable.sensors import GRAVITY_M_S2

STEP_S = 0.5  # window k is the time from k·STEP_S to (k + 1)·STEP_S
SPAN_S = 2.0  # of the spectrum around its middle
MIN_RATE_HZ = 20.0  # the freeze band ends at 8 Hz

# Columns of `band_powers`. Moore et al. 2008 give the locomotor and freeze bands.
STRIDE, LOCOMOTOR, FREEZE, VERTICAL_LOCOMOTOR, VERTICAL_FREEZE = range(5)

_RATE_HZ = 64
_OVERSAMPLING = 4  # averaged down, so that a fast sensor's vibrations do not alias
_SAMPLES, _HOP = round(SPAN_S * _RATE_HZ), round(STEP_S * _RATE_HZ)
_MAX_G = 8.0  # above a heel strike: it cuts only glitches
_TAPER = np.hanning(_SAMPLES + 2)[1:-1]
_FREQUENCIES_HZ = np.arange(1, 17) / SPAN_S
_BANDS = np.column_stack([_FREQUENCIES_HZ < 1.75, _FREQUENCIES_HZ < 3, _FREQUENCIES_HZ >= 3])


def middle_s(window: int | NDArray[np.int64]) -> Floats:
    return np.asarray((window + 0.5) * STEP_S)


def band_powers(times_s: Floats, values_m_s2: Floats, first: int, stop: int) -> Floats:
    """(windows, 5) in g², from samples without gaps. Their ends are held where a span overhangs.

    The locomotor and freeze bands are those of Moore et al. 2008, who take the vertical axis alone.
    We find the vertical from gravity, so the sensor may be worn at any angle.
    """
    start_s = middle_s(first) - SPAN_S / 2
    count = (_SAMPLES + _HOP * (stop - first - 1)) * _OVERSAMPLING
    grid_s = start_s + (np.arange(count) + 0.5) / (_RATE_HZ * _OVERSAMPLING)
    values_g = values_m_s2 / GRAVITY_M_S2
    values_g *= (_MAX_G / np.maximum(length(values_g), _MAX_G))[:, None]
    fine = np.array([np.interp(grid_s, times_s, axis) for axis in values_g.T])
    even = fine.reshape(3, -1, _OVERSAMPLING).mean(axis=2)
    spans = sliding_window_view(even, _SAMPLES, axis=1)[:, ::_HOP].transpose(1, 0, 2)

    gravity = (spans * _TAPER).sum(axis=2) / _TAPER.sum()
    spectra = np.fft.rfft((spans - gravity[:, :, None]) * _TAPER)[:, :, 1:17]
    total = (np.abs(spectra) ** 2).sum(axis=1)
    vertical = np.abs((spectra * unit(gravity)[:, :, None]).sum(axis=1)) ** 2
    # A sensor that takes gravity out shows no vertical: it gets the share of any one direction.
    vertical = np.where(length(gravity)[:, None] > 0.5, vertical, total / 3)
    scale = 2 / (_SAMPLES * _TAPER @ _TAPER) / _interpolation_gain(times_s, first, stop)
    bands = [((power * scale)[:, :, None] * _BANDS).sum(axis=1) for power in (total, vertical)]
    return np.hstack([bands[0], bands[1][:, 1:]])


def _interpolation_gain(times_s: Floats, first: int, stop: int) -> Floats:
    """Straight lines between samples weaken high frequencies, the more so at a low rate."""
    middles_s = middle_s(np.arange(first, stop))
    starts = np.searchsorted(times_s, middles_s - SPAN_S / 2)
    lasts = np.searchsorted(times_s, middles_s + SPAN_S / 2) - 1
    steps_s = (times_s[lasts] - times_s[starts]) / np.maximum(1, lasts - starts)
    return np.asarray(np.sinc(np.minimum(steps_s, 1 / MIN_RATE_HZ)[:, None] * _FREQUENCIES_HZ) ** 4)
