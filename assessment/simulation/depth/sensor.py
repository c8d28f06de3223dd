"""A Kinect that looks at a simulated room, for the demo's set-up page and for tests."""

import time
from dataclasses import replace

import numpy as np

from assessment.capture.kinect_v2.device import TICKS_PER_S, DeviceFrame, UsbDevices
from assessment.capture.kinect_v2.profile import PROFILE
from assessment.capture.kinect_v2.sensor import Kinect
from assessment.capture.live import LiveSensor
from assessment.recording.recording import BODY, DepthImage
from assessment.simulation.depth.room import CAMERA, SHAPE, Box, Room, table

CLINIC_ROOM = Room(
    height_m=0.85,
    tilt_deg=3,
    holes=0.002,
    strays=0.0002,
    contents=(Box((-2.2, 0, 2.6), (-1.3, 0.6, 4.6)), *table(1.8, 3.2, 1.0, 0.7, 0.74)),
)


class SimulatedDevice:
    def __init__(self, room: Room = CLINIC_ROOM) -> None:
        self.available = True
        self._images_mm: list[DepthImage] = []
        self._number = -1
        self._opened_s = time.monotonic()
        self.look_at(room)

    def look_at(self, room: Room) -> None:
        self._images_mm = [replace(room, seed=seed).depth_mm() for seed in range(2)]

    def usb_devices(self) -> UsbDevices:
        return UsbDevices(2, 1) if self.available else UsbDevices()

    def read(self) -> DeviceFrame | None:
        due = int((time.monotonic() - self._opened_s) * PROFILE.rate_hz)
        if not self.available:
            self._number = due
        if due <= self._number:
            return None
        self._number += 1
        ticks = round(self._number * TICKS_PER_S / PROFILE.rate_hz)
        depth_mm, nobody = self._images_mm[self._number % 2], np.full(SHAPE, 255, np.uint8)
        return DeviceFrame(ticks, depth_mm, nobody, np.zeros(0, BODY), None, CAMERA)

    def read_colour(self, *, wanted: bool) -> None:
        return None

    def close(self) -> None:
        pass


def simulated_sensor() -> LiveSensor:
    return Kinect(SimulatedDevice, simulated=True)
