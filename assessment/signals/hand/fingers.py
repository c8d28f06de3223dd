"""The outstretched fingers of a limb, each with its tip to a fraction of a pixel.

A fingertip is an end of the surface whose last 35 mm are as thin as a finger, with a palm behind
it. The test is made in three dimensions, so it holds for a finger that points at the sensor, and
fails for a knuckle, an elbow or a nose.
"""

import math
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from assessment.arrays import Floats, Mask
from assessment.recording.recording import DepthImage
from assessment.signals.depth.camera import Camera
from assessment.signals.hand.limbs import (
    LIMB_RADIUS_M,
    SURFACE_STEP_MM,
    Limb,
    connected,
    patch_around,
)
from assessment.signals.hand.vectors import centroid, cross, direction, distances

FINGER_RADIUS_M = 0.0085

_END_M = 0.035
_THICKEST_M = 0.0155  # from the axis, for nine in ten of the end's points
_RADIUS_M = (0.0036, 0.0145)
_LEAST_FILL = 0.7  # of the outline that a rod of the end's radius and direction would have
_HAND_M = 0.17  # from the tip; what lies farther is forearm
_HAND_AREA_M2 = (22e-4, 170e-4)
_PALM_RADIUS_M = (0.015, 0.06)
_TIP_TO_PALM_M = 0.05
_LONE_M, _LONE_AREA_M2 = 0.06, 15e-4  # that length of one finger, 25 mm wide
_FIST_M = 0.1  # from a knuckle, this takes in all of a fist and none of the forearm's thick part
_MOST_AWAY = 0.7  # a cosine; a finger that points farther from the sensor is behind its own hand
_TIP_BEHIND_SEED_M = 0.12
_MOST_ENDS = 7
_FOLLOWED_M = 0.02


@dataclass(frozen=True, eq=False)
class Fingertip:
    column: float
    row: float
    position_m: Floats  # on the ray of that pixel, at the depth of the skin at the finger's end
    axis: Floats  # the way that it points


def pointing_finger(limb: Limb, last_m: Floats | None = None) -> Fingertip | None:
    """The finger that reaches farthest. The one at `last_m` keeps its place in a near tie."""
    reach_m = distances(limb.points_m, centroid(limb.points_m)) * limb.firm
    ends = _ends(limb, reach_m)
    rank_m = reach_m[ends] - 0.3 * limb.points_m[ends, 2]  # an index leads, a thumb trails
    if last_m is not None:
        rank_m = rank_m + 0.025 * (distances(limb.points_m[ends], last_m) < 0.03)
    for index in ends[np.argsort(-rank_m)]:
        index = _skin_at(limb, index)
        from_end_m = distances(limb.points_m, limb.points_m[index])
        hand = from_end_m <= _HAND_M
        if not _HAND_AREA_M2[0] <= limb.area_m2(hand) <= _HAND_AREA_M2[1]:
            continue
        finger = _finger(limb, index, np.flatnonzero(limb.firm & (from_end_m <= _END_M)))
        if finger is None or not _stands_free(limb, finger[0]):
            continue
        if _has_palm(limb, hand, *finger) and not _is_knuckle(limb, from_end_m, *finger):
            return Fingertip(*limb.camera.pixel_of(finger[0]), *finger)
    return None


def same_finger(depth_mm: DepthImage, camera: Camera, last: Fingertip) -> Fingertip | None:
    """The finger of the image before, if it has hardly moved. Its palm is taken on trust."""
    patch = patch_around(depth_mm, camera, last.position_m, _FOLLOWED_M + _END_M + 0.01)
    if patch is None:
        return None
    close = patch.firm & (distances(patch.points_m, last.position_m) <= 2 * _FOLLOWED_M)
    if not close.any():
        return None
    index = _skin_at(patch, int(np.where(close, patch.points_m @ last.axis, -np.inf).argmax()))
    near = patch.firm & (distances(patch.points_m, patch.points_m[index]) <= _END_M)
    finger = _finger(patch, index, np.flatnonzero(near))
    if finger is None or math.dist(finger[0], last.position_m) > _FOLLOWED_M:
        return None
    return (
        Fingertip(*camera.pixel_of(finger[0]), *finger) if _stands_free(patch, finger[0]) else None
    )


def _ends(limb: Limb, reach_m: Floats) -> NDArray[np.intp]:
    """Points that reach farther than their neighbours, and the one nearest to the sensor."""
    image = np.zeros(limb.mask.shape, np.float32)
    image[limb.mask] = reach_m
    side_px = 2 * max(1, round(0.008 / limb.pixel_m(limb.seed_m[2]))) + 1
    highest = image >= cv2.dilate(image, np.ones((side_px, side_px), np.uint8))
    peaks = np.flatnonzero(highest[limb.mask] & limb.firm)
    peaks = peaks[np.argsort(-reach_m[peaks])]
    peaks_m = limb.points_m[peaks]
    peaks = peaks[
        (distances(peaks_m, limb.seed_m) < LIMB_RADIUS_M - 0.02)  # the cut is no end
        & (peaks_m[:, 2] < min(limb.seed_m[2] + _TIP_BEHIND_SEED_M, limb.cut_z_m - 0.02))
    ]
    ends: list[int] = []
    while peaks.size and len(ends) < _MOST_ENDS:
        ends.append(int(peaks[0]))
        peaks = peaks[distances(limb.points_m[peaks], limb.points_m[peaks[0]]) > 0.015]
    nearest = int(np.where(limb.firm, limb.points_m[:, 2], np.inf).argmin())
    return np.array([*ends, nearest])


def _skin_at(limb: Limb, index: int) -> int:
    """An end lies on the outline, where depth trails off; the skin is the nearest point by it."""
    reach_px = max(1, round(0.004 / limb.pixel_m(limb.points_m[index, 2])))
    row = limb.rows[index]
    start, stop = np.searchsorted(limb.rows, [row - reach_px, row + reach_px + 1])
    close = start + np.flatnonzero(
        np.abs(limb.columns[start:stop] - limb.columns[index]) <= reach_px
    )
    close = close[limb.firm[close] & (limb.points_m[close, 2] > limb.points_m[index, 2] - 0.03)]
    return int(close[limb.points_m[close, 2].argmin()])


def _finger(limb: Limb, index: int, near: NDArray[np.intp]) -> tuple[Floats, Floats] | None:
    """The tip and the direction of the end at this point; None unless it is a finger's."""
    rows, columns = limb.rows[near], limb.columns[near]
    top, left = rows.min(), columns.min()
    patch_mm = np.full((rows.max() - top + 1, columns.max() - left + 1), 1e6, np.float32)
    patch_mm[rows - top, columns - left] = limb.depth_mm[rows, columns]
    start = int(limb.columns[index] - left), int(limb.rows[index] - top)
    joined = connected(patch_mm, *start, SURFACE_STEP_MM)[rows - top, columns - left]
    end_m = limb.points_m[near[joined]]
    if len(end_m) < 4:
        return None
    axis = _axis(end_m, limb.points_m[index])
    pixel_m = limb.pixel_m(end_m[0, 2])
    if not _is_thin(end_m, axis) and not _is_thin(end_m, axis := -direction(centroid(end_m))):
        return None
    tip_m, radius_m = _apex(end_m, axis, pixel_m)
    rod_m = min(radius_m, FINGER_RADIUS_M)  # a few pixels overstate their own radius
    seen_m = (_END_M - 2 * rod_m) * np.sqrt(max(0.0, 1 - float(axis @ direction(tip_m)) ** 2))
    outline_m2 = np.pi * rod_m**2 + 2 * rod_m * seen_m
    solid = len(end_m) * pixel_m**2 >= _LEAST_FILL * outline_m2
    return (tip_m, axis) if solid and _RADIUS_M[0] <= radius_m <= _RADIUS_M[1] else None


def _is_thin(end_m: Floats, axis: Floats) -> bool:
    offsets_m = end_m - centroid(end_m)
    off_axis_m2 = np.einsum("ij,ij->i", offsets_m, offsets_m) - (offsets_m @ axis) ** 2
    return bool(np.count_nonzero(off_axis_m2 <= _THICKEST_M**2) >= 0.9 * len(end_m))


def _stands_free(limb: Limb, tip_m: Floats) -> bool:
    """What passes behind something nearer, or out of the image, only seems to end."""
    behind_mm = limb.around_mm(tip_m, 0.02) - 1000 * tip_m[2]
    return bool(behind_mm.min() > -SURFACE_STEP_MM and np.mean(behind_mm > 15) >= 0.68)


def _axis(end_m: Floats, tip_m: Floats) -> Floats:
    """From the end's base to its tip. An end that shows no sides points at the sensor."""
    from_tip_m = distances(end_m, tip_m)
    base = from_tip_m > 0.65 * _END_M
    if np.count_nonzero(base) < max(2, 0.04 * len(end_m)):
        return -direction(tip_m)
    along_m = centroid(end_m[from_tip_m < 0.45 * _END_M]) - centroid(end_m[base])
    # The base shows only its side toward the sensor, which makes the finger seem more tilted.
    ray = direction(tip_m)
    toward_m = along_m @ ray
    sideways_m = along_m - toward_m * ray
    excess_m = 0.7 * FINGER_RADIUS_M * (toward_m**2 / (along_m @ along_m))
    return direction(
        along_m - np.minimum(excess_m, np.linalg.norm(sideways_m)) * direction(sideways_m)
    )


def _has_palm(limb: Limb, hand: Mask, tip_m: Floats, axis: Floats) -> bool:
    """The finger grows out of something as wide as a hand, which is held clear of all else."""
    palm_m, radius_m = _widest_place(limb, hand)
    around_mm = limb.around_mm(palm_m, 0.11)
    behind_mm = around_mm - 1000 * palm_m[2]
    hidden = (around_mm > 0) & (behind_mm < -150)
    return bool(
        _PALM_RADIUS_M[0] <= radius_m <= _PALM_RADIUS_M[1]
        and np.linalg.norm(tip_m - palm_m) >= _TIP_TO_PALM_M
        and direction(tip_m - palm_m) @ axis >= 0.3
        and np.mean(behind_mm > 50) >= 0.55
        and hidden.mean() <= 0.1  # else it may be a piece of a face, cut to shape by a hand
    )


def _is_knuckle(limb: Limb, from_end_m: Floats, tip_m: Floats, axis: Floats) -> bool:
    """A tucked thumb's joint is as thin as a finger, but it lies against the fist or behind it."""
    if axis @ direction(tip_m) > _MOST_AWAY:
        return True
    if limb.area_m2(limb.firm & (from_end_m <= _LONE_M)) <= _LONE_AREA_M2:
        return False
    widest_m, _ = _widest_place(limb, from_end_m <= _FIST_M)
    return math.dist(tip_m, widest_m) < _LONE_M


def _widest_place(limb: Limb, chosen: Mask) -> tuple[Floats, float]:
    """Centre and radius of the largest circle inside the outline of the chosen points."""
    rows, columns = limb.rows[chosen] + 1, limb.columns[chosen] + 1
    image = np.zeros((rows.max() + 2, columns.max() + 2), np.uint8)
    image[rows, columns] = 1
    inside_px = cv2.distanceTransform(image, cv2.DIST_L2, 3)[rows, columns]
    at, indices = inside_px.argmax(), np.flatnonzero(chosen)
    within = (rows - rows[at]) ** 2 + (columns - columns[at]) ** 2 <= inside_px[at] ** 2
    # The finger itself may lie over the centre, so the depth is the whole circle's.
    z_m = float(np.median(limb.points_m[indices[within], 2]))
    centre_m = limb.points_m[indices[at]]
    return centre_m * z_m / centre_m[2], float(inside_px[at]) * limb.pixel_m(z_m)


def _apex(end_m: Floats, axis: Floats, pixel_m: float) -> tuple[Floats, float]:
    """Tip and radius of a finger that ends in half a ball, from the moments of its outline.

    Whichever way it points, the outline ends in half a disc. That has its centroid 4r/3π beyond
    the ball's centre, and a spread of r/2 across. Moments use every pixel, so they are finer than
    one, and they need no depth at the rim, where the sensor's is worst.
    """
    middle_m = centroid(end_m)
    ray = direction(middle_m)
    sideways = axis - (axis @ ray) * ray
    tilt = float(np.linalg.norm(sideways))  # the sine of the angle to the line of sight
    along = direction(sideways if tilt > 0.05 else np.array([0, ray[2], -ray[1]]))
    across = cross(ray, along)
    range_m = end_m @ ray
    flat_m = end_m * ((middle_m @ ray) / range_m)[:, None]  # as seen from the sensor
    along_m, across_m = flat_m @ along, flat_m @ across

    centre_m, radius_m, side_m = along_m.max() - FINGER_RADIUS_M, FINGER_RADIUS_M, 0.0
    for _ in range(5):
        weights = np.minimum(np.maximum(along_m - (centre_m - pixel_m / 2), 0), pixel_m)
        weights /= weights.sum()
        side_m = weights @ across_m
        radius_m = max(2 * math.sqrt(weights @ (across_m - side_m) ** 2), pixel_m)
        centre_m = weights @ along_m - 4 * radius_m / (3 * np.pi)

    from_centre_m = np.hypot(along_m - centre_m, across_m - side_m)
    skin_m = end_m[from_centre_m <= from_centre_m.min() + 0.6 * radius_m, 2].mean()
    apex_m = (middle_m @ ray) * ray + (centre_m + radius_m * tilt) * along + side_m * across
    return apex_m * skin_m / apex_m[2], float(radius_m)
