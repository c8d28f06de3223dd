"""What the capture loop needs from a sensor, and what it sends on."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from assessment.capture.kinect_v2.problems import Problem
from assessment.recording.recording import Bodies, BodyIndexImage, DepthImage
from assessment.signals.depth.camera import Camera

TICKS_PER_S = 10_000_000
ColourImage = NDArray[np.uint8]  # rows, columns, RGBA


@dataclass(eq=False)
class DeviceFrame:
    ticks: int  # the sensor's clock
    depth_mm: DepthImage
    body_index: BodyIndexImage
    bodies: Bodies
    floor_plane: tuple[float, float, float, float] | None  # the sensor's own, if it has one
    camera: Camera | None  # unknown for the first few frames
    read_s: float = 0.0  # the capturing process's clock
    colour_jpeg: bytes | None = None


@dataclass(frozen=True)
class UsbDevices:
    """The adapter holds a hub, which shows twice on a USB 3 port and once on a USB 2 port."""

    hubs: int = 0
    sensors: int = 0


@dataclass(frozen=True)
class Silence:
    """Sent while no frames come."""

    available: bool = False
    usb: UsbDevices = UsbDevices()
    problem: Problem | None = None  # where the runtime itself has named one
    detail: str = ""


class Device(Protocol):
    """Opening one, and any call, may raise SensorError. None waits."""

    @property
    def available(self) -> bool: ...

    def usb_devices(self) -> UsbDevices: ...

    def read(self) -> DeviceFrame | None:
        """The newest frame, if it has not been read yet."""

    def read_colour(self, *, wanted: bool) -> ColourImage | None:
        """Likewise. The colour camera runs only while it is wanted."""

    def close(self) -> None: ...
