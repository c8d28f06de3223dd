"""Why a Kinect does not deliver, and what to do about each cause."""

from enum import Enum

from messages import msg


class Problem(Enum):
    NOT_WINDOWS = (
        msg(
            "Live capture needs 64-bit Windows, because Microsoft's body tracker runs nowhere else."
        ),
        msg("Importing, replaying, analysing and reporting all work on this computer."),
    )
    NO_RUNTIME = (
        msg("The Kinect runtime is not installed."),
        msg("Install Microsoft's Kinect for Windows Runtime 2.0, then plug the sensor in."),
    )
    STARTING = (msg("The Kinect is starting."), msg("This takes a few seconds."))
    NO_SENSOR = (
        msg("No Kinect is connected."),
        msg("Plug its adapter into the mains and into a USB 3 port."),
    )
    NO_POWER = (
        msg("The Kinect's adapter is connected, but the sensor is not."),
        msg("Check the adapter's mains plug, and the sensor's plug in the adapter."),
    )
    USB_2 = (
        msg("The Kinect is on a USB 2 connection, which is too slow for it."),
        msg(
            "Move it to a USB 3 port (blue, or marked SS) on the computer itself, with no hub or "
            "extension."
        ),
    )
    IN_USE = (
        msg("The Kinect is connected, but is in use or blocked."),
        msg(
            "Close other programs that use it. If there are none, let desktop apps use the "
            "microphone in Windows' privacy settings, and plug it in again."
        ),
    )
    UNPLUGGED = (
        msg("The Kinect has been unplugged."),
        msg("Check its USB and mains cables; capture then goes on by itself."),
    )
    HALF_RATE = (
        msg("The Kinect delivers only about half of its 30 frames a second."),
        msg(
            "Close other programs, above all any that use its colour camera, put a laptop on mains "
            "power, and take other devices off its USB port's controller."
        ),
    )
    DRIVER_FAILED = (
        msg("The Kinect runtime has failed."),
        msg(
            "Kinecog keeps trying. If this stays, plug the sensor in again, or reinstall the "
            "runtime."
        ),
    )

    def __init__(self, cause: str, remedy: str) -> None:
        self.cause, self.remedy = cause, remedy


class SensorError(Exception):
    def __init__(self, problem: Problem, detail: str = "") -> None:
        super().__init__(problem, detail)
        self.problem, self.detail = problem, detail
