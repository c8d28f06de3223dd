"""Keeps a live sensor's calibration current, and notices a bump."""

from collections import deque
from dataclasses import asdict
from typing import Any

from assessment.recording.recording import Calibration, Frame
from assessment.signals.depth.camera import FLIP_Y, Camera
from assessment.signals.depth.placement import SensorStand
from messages import msg

_EVERY_S = 0.4
_CONFIRMATIONS = 3  # one look may be spoilt by somebody passing


class FloorWatch:
    """Fed by the sensor's thread; read by any."""

    def __init__(self) -> None:
        self.set_up: SensorStand | None = None  # as a person confirmed it
        self.placement: SensorStand | None = None  # as it is now
        self.camera: Camera | None = None
        self._sensor_plane: Any = None
        self._looked_s = -_EVERY_S
        self._recent: deque[SensorStand] = deque(maxlen=_CONFIRMATIONS)

    @property
    def change_since_set_up(self) -> str | None:
        if self.set_up is None or self.placement is None:
            return None
        return self.placement.change_since(self.set_up)

    @property
    def calibration(self) -> Calibration:
        """The sensor's own plane is the last resort: it may be a bed, or be missing."""
        pose = placement.pose if (placement := self.placement) else None
        found: dict[str, Any] = {}
        if pose is not None:
            found = {"up": tuple((pose.up * FLIP_Y).tolist()), "found_from": pose.surface}
            if pose.height_m is not None:
                found["floor_plane"] = (*found["up"], pose.height_m)
        elif self._sensor_plane is not None:
            found = {"floor_plane": self._sensor_plane, "found_from": "sensor"}
        if self.camera is not None:
            found |= asdict(self.camera)
        return Calibration(**found, sensor_floor_plane=self._sensor_plane)

    def measure_again(self) -> None:
        self.placement = None

    def watch(self, frame: Frame, camera: Camera | None, sensor_plane: Any = None) -> str | None:
        """A sentence, once, when the sensor has come to rest somewhere else."""
        self._sensor_plane, self.camera = sensor_plane, camera or self.camera
        too_soon = abs(frame.time_s - self._looked_s) < _EVERY_S
        if self.camera is None or frame.depth_mm is None or too_soon:
            return None
        self._looked_s, held = frame.time_s, self.placement
        seen = SensorStand.seen_in(frame.depth_mm, self.camera, frame.body_index)
        if held is None:
            self.placement = seen
            return None
        change = seen.change_since(held)
        if change is None and _merit(seen) <= _merit(held):
            self._recent.clear()
            return None
        self._recent.append(seen)
        if len(self._recent) < _CONFIRMATIONS or any(map(seen.change_since, self._recent)):
            return None
        self.placement = seen
        self._recent.clear()
        return change and msg(
            "The sensor was {change} during the recording, which shifts the body.", change
        )


def _merit(placement: SensorStand) -> int:
    return ("", "ceiling", "floor").index(placement.pose.surface if placement.pose else "")
