"""How far the palm has turned about the forearm, from the depth images of an open hand."""

from dataclasses import dataclass

import numpy as np

from assessment.arrays import Floats, unit
from assessment.recording.recording import Recording
from assessment.signals.hand.vectors import centroid, cross
from assessment.signals.hand.views import HandView, depth_times_s, hand_views

FARTHEST_MM = 2500
_FEWEST_POINTS = 40


@dataclass(frozen=True, eq=False)
class _Section:
    """The hand's spread at right angles to its length."""

    axes: Floats  # (2, 3): across the line of sight, and as nearly along it as can be
    covariance_m2: Floats  # (2, 2)
    hiding: float  # 1 where the hand stands across the line of sight, 0 where it lies along it
    forearm: Floats


def palm_rotation_deg(recording: Recording, side: str) -> tuple[Floats, Floats]:
    """Times from the recording's start, and the rotation; NaN where the hand is not seen.

    Pronation counts up. Only changes mean something: a palm and the back of a hand look alike, so
    the angle is followed from image to image, which holds while it turns under 90° between two.
    Raises NotMeasurable if the recording has no usable depth.
    """
    times_s = depth_times_s(recording)
    found = [view and _section(view) for view in hand_views(recording, side, FARTHEST_MM)]
    angles_deg = np.full(len(times_s), np.nan)
    if sections := [section for section in found if section]:
        full_m2 = float(np.quantile([np.trace(each.covariance_m2) for each in sections], 0.75))
        widths = np.array([_width_direction(section, full_m2) for section in sections])
        forearm = unit(np.median([section.forearm for section in sections], axis=0))
        first, second = _across(forearm, np.array([0.0, 0.0, 1.0]))
        turned = np.unwrap(np.arctan2(widths @ second, widths @ first), period=np.pi)
        seen = [section is not None for section in found]
        angles_deg[seen] = np.degrees(turned) * (1 if side == "left" else -1)
    return times_s, angles_deg


def _section(view: HandView) -> _Section | None:
    points_m = view.points_m
    if len(points_m) < _FEWEST_POINTS:
        return None
    middle_m = centroid(points_m)
    offsets_m = points_m - middle_m
    # A bent wrist takes the hand out of the forearm's line, so its own length is the axis.
    length = unit(offsets_m.T @ (offsets_m @ view.forearm))
    axes = _across(length, unit(middle_m))
    hiding = 1 - float(length @ unit(middle_m)) ** 2
    return _Section(axes, np.cov(offsets_m @ axes.T, rowvar=False), hiding, view.forearm)


def _width_direction(section: _Section, full_m2: float) -> Floats:
    """Edge-on, the hand hides its own width: the spread missing from view lies in depth."""
    (across_m2, mixed_m2), (_, deep_m2) = section.covariance_m2
    deep_m2 += section.hiding * max(0.0, full_m2 - across_m2 - deep_m2)
    angle = np.arctan2(2 * mixed_m2, across_m2 - deep_m2) / 2
    return np.asarray(np.array([np.cos(angle), np.sin(angle)]) @ section.axes)


def _across(axis: Floats, ray: Floats) -> Floats:
    """Two directions at right angles to `axis`, the first of them also to the line of sight."""
    first = cross(axis, ray)
    first = unit(first if first @ first > 1e-4 else cross(axis, np.array([0.0, 1.0, 0.0])))
    return np.array([first, cross(axis, first)])
