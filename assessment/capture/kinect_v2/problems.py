"""Why a Kinect does not deliver, and what to do about each cause."""

from enum import Enum


class Problem(Enum):
    NOT_WINDOWS = (
        "Live capture needs 64-bit Windows, because Microsoft's body tracker runs nowhere else.",
        "Importing, replaying, analysing and reporting all work on this computer.",
    )
    NO_RUNTIME = (
        "The Kinect runtime is not installed.",
        "Install Microsoft's Kinect for Windows Runtime 2.0, then plug the sensor in.",
    )
    STARTING = ("The Kinect is starting.", "This takes a few seconds.")
    NO_SENSOR = (
        "No Kinect is connected.",
        "Plug its adapter into the mains and into a USB 3 port.",
    )
    NO_POWER = (
        "The Kinect's adapter is connected, but the sensor is not.",
        "Check the adapter's mains plug, and the sensor's plug in the adapter.",
    )
    USB_2 = (
        "The Kinect is on a USB 2 connection, which is too slow for it.",
        "Move it to a USB 3 port (blue, or marked SS) on the computer itself, with no hub or "
        "extension.",
    )
    IN_USE = (
        "The Kinect is connected, but is in use or blocked.",
        "Close other programs that use it. If there are none, let desktop apps use the microphone "
        "in Windows' privacy settings, and plug it in again.",
    )
    UNPLUGGED = (
        "The Kinect has been unplugged.",
        "Check its USB and mains cables; capture then goes on by itself.",
    )
    HALF_RATE = (
        "The Kinect delivers only about half of its 30 frames a second.",
        "Close other programs, above all any that use its colour camera, put a laptop on mains "
        "power, and take other devices off its USB port's controller.",
    )
    DRIVER_FAILED = (
        "The Kinect runtime has failed.",
        "Kinecog keeps trying. If this stays, plug the sensor in again, or reinstall the runtime.",
    )

    def __init__(self, cause: str, remedy: str) -> None:
        self.cause, self.remedy = cause, remedy


class SensorError(Exception):
    def __init__(self, problem: Problem, detail: str = "") -> None:
        super().__init__(problem, detail)
        self.problem, self.detail = problem, detail
