"""One hand through a recording's depth images, with its forearm cut off."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from assessment.arrays import Floats, Mask, is_known, known_quantile, unit
from assessment.errors import NotMeasurable
from assessment.recording.recording import Recording
from assessment.signals.depth.camera import Camera
from assessment.signals.hand.limbs import LIMB_RADIUS_M, Hint, Limb, find_limbs
from assessment.signals.hand.vectors import centroid, distances
from assessment.skeleton import sided

_HAND_LENGTH_M = 0.17
_HAND_AREA_M2 = (20e-4, 220e-4)
_SKELETON_WITHIN_S = 0.1
_UNHINTED_MM = 1000  # too near for a skeleton; farther off, furniture would pass for a hand


@dataclass(frozen=True, eq=False)
class HandView:
    limb: Limb
    hand: Mask  # which of the limb's points lie beyond the wrist
    forearm: Floats  # the direction from elbow to wrist

    @property
    def points_m(self) -> Floats:
        return self.limb.points_m[self.hand & self.limb.firm]


def depth_times_s(recording: Recording) -> Floats:
    """From the recording's start. Raises NotMeasurable if the hand cannot be looked for."""
    if recording.depth is None:
        raise NotMeasurable("The recording has no depth images.")
    if recording.calibration.intrinsics_px is None:
        raise NotMeasurable("The optics of the depth camera are not known.")
    return recording.depth.times_s - recording.start_s


def hand_views(recording: Recording, side: str, farthest_mm: int) -> Iterator[HandView | None]:
    """One for each depth image. Without any skeleton, the nearest hand stands for either side."""
    depth, camera = recording.depth, Camera.of(recording.calibration)
    assert depth is not None and camera is not None
    arms_m = recording.positions_m[:, [sided("elbow", side), sided("wrist", side)]]
    seen = is_known(arms_m).all(axis=1)
    arms_m, arm_times_s = arms_m[seen], recording.times_s[seen]
    has_skeleton = bool(np.isfinite(recording.positions_m).any())
    if not has_skeleton:
        farthest_mm = min(farthest_mm, _UNHINTED_MM)
    for index, time_s in enumerate(depth.times_s):
        near = np.abs(arm_times_s - time_s) <= _SKELETON_WITHIN_S
        hints, forearm = [], None
        if near.any():
            elbow_m, wrist_m = np.median(arms_m[near], axis=0)
            forearm = unit(wrist_m - elbow_m)
            hints = [Hint(wrist_m + 0.09 * forearm, 0.15, 0.0, binding=True)]
        if has_skeleton and (not hints or wrist_m[2] > farthest_mm / 1000 + 0.2):
            yield None
            continue
        limbs = find_limbs(depth.image_mm(index), camera, hints, farthest_mm)
        yield next(filter(None, (_cut_at_wrist(limb, forearm) for limb in limbs)), None)


def _cut_at_wrist(limb: Limb, forearm: Floats | None) -> HandView | None:
    points_m = limb.points_m
    if forearm is not None:
        elbow_m = limb.seed_m - 0.4 * forearm
    elif (cut := distances(points_m, limb.seed_m) > LIMB_RADIUS_M - 0.03).any():
        elbow_m = centroid(points_m[cut])
    else:  # the hand hides its own arm
        elbow_m = centroid(points_m) + 0.3 * unit(limb.seed_m)
    from_elbow_m = distances(points_m, elbow_m)
    fingers_m = centroid(points_m[from_elbow_m >= known_quantile(from_elbow_m, 0.95)])
    hand = distances(points_m, fingers_m) <= _HAND_LENGTH_M - 0.015
    if not _HAND_AREA_M2[0] <= limb.area_m2(hand) <= _HAND_AREA_M2[1]:
        return None
    if forearm is None:
        forearm = unit(centroid(points_m[hand]) - elbow_m)
    return HandView(limb, hand, forearm)
