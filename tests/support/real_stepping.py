"""Steps in place in the real recordings, by an independent count."""

import numpy as np

from assessment import analyze, read_recording
from assessment.arrays import Floats, runs
from assessment.skeleton import ANKLES, FRAME_RATE_HZ, SIDES
from tests.support.real_data import SKELETONS

_UP_M, _DOWN_M = 0.05, 0.025


def ankle_lifts_s(raw_m: Floats) -> list[tuple[float, str]]:
    """When one raw ankle is clearly above the other.

    Shares no joint, filter or floor with the detector, which uses the cleaned knees and hips.
    """
    apart_m = raw_m[:, ANKLES[0], 1] - raw_m[:, ANKLES[1], 1]
    apart_m = apart_m - np.median(apart_m)
    return sorted(
        ((start + stop) / 2 / FRAME_RATE_HZ, side)
        for side, above_m in zip(SIDES, (apart_m, -apart_m), strict=True)
        for start, stop in runs(above_m > _DOWN_M)
        if above_m[start:stop].max() > _UP_M
    )


def compare(name: str) -> tuple[int, int, int]:
    """Steps detected, ankle lifts counted, and lifts that lie in a step of the same side."""
    recording = read_recording(SKELETONS / name)
    steps = [event for event in analyze(recording, "stepping").events if event.name == "step"]
    lifts = ankle_lifts_s(recording.positions_m)
    matched = sum(
        any(step.side == side and step.start_s <= time_s <= step.end_s for step in steps)
        for time_s, side in lifts
    )
    return len(steps), len(lifts), matched
