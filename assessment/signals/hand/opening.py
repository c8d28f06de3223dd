"""The gap between thumb and index finger, from the outline of a hand seen edge-on."""

import cv2
import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from assessment.arrays import Floats, known_quantile, unit
from assessment.recording.recording import Recording
from assessment.signals.hand.fingers import FINGER_RADIUS_M
from assessment.signals.hand.vectors import centroid, distances
from assessment.signals.hand.views import HandView, depth_times_s, hand_views

FARTHEST_MM = 2000
_NOTCH_M = 0.014  # how far a digit must stand out of the outline
_SHORTEST_SHARE = 0.75  # of the longer digit's reach; a curled finger's knuckle falls short of it


def finger_opening_m(recording: Recording, side: str) -> tuple[Floats, Floats]:
    """Times from the recording's start, and the gap; NaN where the hand is not seen.

    The other three fingers must be curled. A gap too narrow to see is 0, as a touch is.
    Raises NotMeasurable if the recording has no usable depth.
    """
    times_s = depth_times_s(recording)
    views = hand_views(recording, side, FARTHEST_MM)
    return times_s, np.array([np.nan if view is None else _opening_m(view) for view in views])


def _opening_m(view: HandView) -> float:
    limb, points_m = view.limb, view.points_m
    outline_m = _outline_m(view)
    along_m = points_m @ view.forearm
    wrist_m = centroid(points_m[along_m <= known_quantile(along_m, 0.15)])
    reach_m = distances(outline_m, wrist_m)
    start = int(reach_m.argmin())  # so that no digit lies across the outline's two ends
    outline_m, reach_m = np.roll(outline_m, -start, axis=0), np.roll(reach_m, -start)
    peaks, _ = find_peaks(reach_m, height=_SHORTEST_SHARE * reach_m.max(), prominence=_NOTCH_M)
    if len(peaks) < 2:
        return 0.0
    tips_m = []
    for peak in peaks[np.argsort(reach_m[peaks])[-2:]]:
        centre_m = outline_m[peak] - FINGER_RADIUS_M * unit(outline_m[peak] - wrist_m)
        near = distances(limb.points_m, centre_m) <= 1.6 * FINGER_RADIUS_M
        tips_m.append(centroid(limb.points_m[near]) if near.any() else centre_m)
    return max(0.0, float(np.linalg.norm(tips_m[0] - tips_m[1])) - 2 * FINGER_RADIUS_M)


def _outline_m(view: HandView) -> Floats:
    limb = view.limb
    image = np.zeros(limb.mask.shape, np.uint8)
    image[limb.rows[view.hand], limb.columns[view.hand]] = 1
    contours, _ = cv2.findContours(image, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    columns, rows = np.asarray(max(contours, key=len))[:, 0].T
    skin_mm = cv2.erode(limb.depth_mm, np.ones((3, 3), np.uint8))[rows, columns]
    left, top = limb.corner_px
    outline_m = limb.camera.points_of(columns + left, rows + top, skin_mm / np.float64(1000))
    smoothing_px = 0.003 / limb.pixel_m(limb.seed_m[2])
    return np.asarray(gaussian_filter1d(outline_m, smoothing_px, axis=0, mode="wrap"))
