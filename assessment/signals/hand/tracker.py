"""Follows one pointing fingertip through a stream of depth images."""

import numpy as np

from assessment.arrays import Floats
from assessment.recording.recording import DepthImage
from assessment.signals.depth.camera import Camera
from assessment.signals.hand.fingers import Fingertip, pointing_finger, same_finger
from assessment.signals.hand.limbs import Hint, find_limbs, in_speckle

_FOLLOWED_FRAMES, _REMEMBERED_FRAMES = 5, 10
_FARTHEST_MM = 1800  # beyond it, a finger is three pixels wide


class FingertipTracker:
    """A finger that has hardly moved is followed in a small window, for a few frames at a time.

    Otherwise the whole image is searched, and the last tip and the skeleton's hand only decide
    where to look first. So no error can last.
    """

    def __init__(self, camera: Camera) -> None:
        self._camera = camera
        self._last: Fingertip | None = None
        self._frames_missed = self._frames_followed = 0

    def track(self, depth_mm: DepthImage, hand_m: Floats | None = None) -> Fingertip | None:
        """`hand_m` is the skeleton's joint of the pointing hand, if there is one."""
        tip = None
        if self._last and not self._frames_missed and self._frames_followed < _FOLLOWED_FRAMES:
            tip = same_finger(depth_mm, self._camera, self._last)
        self._frames_followed = self._frames_followed + 1 if tip else 0
        tip = tip or self._search(depth_mm, hand_m)
        self._frames_missed = 0 if tip else self._frames_missed + 1
        if tip is not None:
            self._last = tip
        elif self._frames_missed > _REMEMBERED_FRAMES:
            self._last = None
        return tip

    def _search(self, depth_mm: DepthImage, hand_m: Floats | None) -> Fingertip | None:
        hints = []
        if hand_m is not None and np.isfinite(hand_m).all():
            hints.append(Hint(hand_m, radius_m=0.25, head_start_m=0.8))
        if self._last is not None:
            hints.append(Hint(self._last.position_m, radius_m=0.15, head_start_m=0.12))
        for limb in find_limbs(depth_mm, self._camera, hints, _FARTHEST_MM):
            tip = pointing_finger(limb, self._last.position_m if self._last else None)
            if tip is None or 1000 * tip.position_m[2] > _FARTHEST_MM:
                continue
            by_seed = np.linalg.norm(tip.position_m - limb.seed_m) < 0.06  # which was looked at
            if by_seed or not in_speckle(depth_mm, tip.position_m, self._camera):
                return tip
        return None
