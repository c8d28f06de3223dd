"""A hand's opening or rotation from a recording's depth images, on the motion's time axis."""

from dataclasses import replace
from functools import lru_cache
from typing import Literal

import numpy as np

from assessment.arrays import Floats, Mask
from assessment.recording.recording import DepthStream, Recording, Series
from assessment.signals.resample import resample_signal
from assessment.skeleton import FRAME_RATE_HZ

HandSignal = Literal["opening", "rotation"]  # in metres, and in degrees
_MAX_BRIDGED_S = 0.11


def series_name(kind: HandSignal, side: str) -> str:
    """A recording that is still growing brings the signal along under this name, not the images."""
    return f"{kind}-{side}"


def from_depth(recording: Recording, kind: HandSignal, side: str, wanted: Mask) -> Floats:
    """NaN outside the wanted frames, and wherever no image shows the hand."""
    series = recording.series.get(series_name(kind, side))
    if series is None and recording.depth and recording.calibration.intrinsics_px:
        frames = np.round((recording.depth.times_s - recording.start_s) * FRAME_RATE_HZ)
        images = np.flatnonzero(np.isin(frames, np.flatnonzero(wanted)))
        series = _remembered(recording, kind, side, tuple(images.tolist())) if images.size else None
    if series is None:
        return np.full(len(wanted), np.nan)
    values = series.values[:, 0].copy()
    if kind == "rotation":  # a palm and the back of a hand look alike
        values[np.isfinite(values)] = np.unwrap(values[np.isfinite(values)], period=180)
    grid_s = recording.start_s + np.arange(len(wanted)) / FRAME_RATE_HZ
    return np.where(wanted, resample_signal(series.times_s, values, grid_s, _MAX_BRIDGED_S), np.nan)


def read_images(recording: Recording, kind: HandSignal, side: str) -> Series:
    from assessment.signals.hand import opening, rotation  # they load OpenCV

    read = opening.finger_opening_m if kind == "opening" else rotation.palm_rotation_deg
    times_s, values = read(recording, side)
    return Series(times_s + recording.start_s, (kind,), values[:, None])


@lru_cache(maxsize=4)  # so that correcting a tap does not read every image again
def _remembered(
    recording: Recording, kind: HandSignal, side: str, images: tuple[int, ...]
) -> Series:
    depth = recording.depth
    assert depth is not None
    chosen = DepthStream(depth.times_s[list(images)], lambda index: depth.image_mm(images[index]))
    return read_images(replace(recording, depth=chosen), kind, side)
