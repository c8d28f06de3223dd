"""Where the sensor stands, and whether it has been moved since."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from assessment.arrays import Floats
from assessment.recording.recording import BodyIndexImage, DepthImage
from assessment.signals.depth.camera import Camera, level_axes
from assessment.signals.depth.floor_calibration import NoFloorError, SensorPose, calibrate_floor
from messages import msg

_VERSION = 1
_IMAGE_UP = np.array([0.0, -1.0, 0.0])
_ELEVATIONS_RAD = np.radians(np.arange(-50, 41, 2))
_BEARINGS_RAD = np.radians(np.arange(-36, 37))  # a column is a degree
_NOBODY = 255
# A person near the sensor bends a real ceiling by 1° and 3 cm, by light that bounces off them.
_MAX_TILT_DEG, _MAX_SHIFT_M, _MAX_TURN_DEG = 1.5, 0.05, 2
_SEARCHED_DEG = 30
_SAME_RANGE = 0.08  # relative; a larger difference counts no more, so people weigh little
_CLEARLY_BETTER = 0.75


@dataclass(frozen=True, eq=False)
class SensorStand:
    pose: SensorPose | None  # None where neither floor nor ceiling is in view
    view_m: Floats  # coarse distances to the room, NaN where unknown: the floor shows no turn

    @classmethod
    def seen_in(
        cls, depth_mm: DepthImage, camera: Camera, body_index: BodyIndexImage | None = None
    ) -> Self:
        if body_index is not None:
            depth_mm = depth_mm * (body_index == _NOBODY)
        try:
            pose = calibrate_floor(depth_mm, camera)
        except NoFloorError:
            pose = None
        return cls(pose, _panorama_m(depth_mm, camera, pose.up if pose else _IMAGE_UP))

    def change_since(self, earlier: "SensorStand") -> str | None:
        """In words such as "tilted by 3°"; None if the sensor seems not to have moved."""
        old, new = earlier.pose, self.pose
        if old is not None and new is not None:
            tilt_deg = math.degrees(math.acos(min(1.0, float(old.up @ new.up))))
            same_surface = old.surface == new.surface
            if tilt_deg > _MAX_TILT_DEG * (1 if same_surface else 2):
                return msg("tilted by {tilt:.0f}°", tilt_deg)
            if same_surface and (shift_m := abs(old.distance_m - new.distance_m)) > _MAX_SHIFT_M:
                return msg("raised or lowered by {shift:.0f} cm", 100 * shift_m)
        turn_deg = (
            abs(_turn_deg(earlier.view_m, self.view_m)) if (old is None) == (new is None) else 0
        )
        return msg("turned by about {turn}°", turn_deg) if turn_deg > _MAX_TURN_DEG else None

    def as_json(self) -> dict[str, Any]:
        pose = self.pose and [self.pose.up.tolist(), self.pose.surface, self.pose.distance_m]
        view_cm = np.nan_to_num(100 * self.view_m).round().astype(int).tolist()
        return {"version": _VERSION, "pose": pose, "view_cm": view_cm}

    @classmethod
    def from_json(cls, saved: dict[str, Any] | None) -> Self | None:
        """None for none, or for one of a newer Kinecog: the sensor is then set up again."""
        if saved is None or saved["version"] > _VERSION:
            return None
        pose = saved["pose"] and SensorPose(np.array(saved["pose"][0]), *saved["pose"][1:])
        view_m = np.array(saved["view_cm"]) / 100
        return cls(pose, np.where(view_m > 0, view_m, np.nan))


def _panorama_m(depth_mm: DepthImage, camera: Camera, up: Floats) -> Floats:
    """Distances by elevation and bearing, in which a turn of the sensor is a plain shift."""
    elevation, bearing = np.meshgrid(_ELEVATIONS_RAD, _BEARINGS_RAD, indexing="ij")
    level = np.cos(elevation)
    directions = np.dstack([level * np.sin(bearing), level * np.cos(bearing), np.sin(elevation)])
    directions = directions @ level_axes(up)
    pixels = np.nan_to_num(camera.pixels_of(directions), nan=-1).round().astype(int)
    inside = np.all((pixels >= 0) & (pixels < depth_mm.shape[::-1]), axis=-1)
    seen_mm = depth_mm[pixels[..., 1] * inside, pixels[..., 0] * inside] * inside
    return np.where(seen_mm > 0, seen_mm / 1000 / directions[..., 2], np.nan)


def _turn_deg(old_m: Floats, new_m: Floats) -> int:
    """The sideways shift under which two views agree, if that is clearly better than none."""

    def misfit(shift: int) -> float:
        columns = old_m.shape[1]
        old, new = (slice(max(0, by), columns + min(0, by)) for by in (shift, -shift))
        differences = np.abs(new_m[:, new] / old_m[:, old] - 1)
        known = differences[np.isfinite(differences)]
        enough = known.size > 0.1 * old_m.size
        return float(np.minimum(known, _SAME_RANGE).mean()) if enough else _SAME_RANGE

    best = min(range(-_SEARCHED_DEG, _SEARCHED_DEG + 1), key=misfit)
    return best if misfit(best) < _CLEARLY_BETTER * misfit(0) else 0
