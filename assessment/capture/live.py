"""A live sensor is the SENSOR in the sensor.py of its folder. Making one starts nothing."""

from dataclasses import dataclass
from typing import Literal, Protocol

from assessment.capture.floor_watch import FloorWatch
from assessment.capture.source import Source
from assessment.recording.recording import Origin
from assessment.registry import Registry
from assessment.sensors import SensorProfile


@dataclass(frozen=True)
class Check:
    """One point of `kinecog doctor`."""

    name: str
    status: Literal["ok", "warning", "problem", "not checked"]
    text: str
    remedy: str | None = None


class SensorStatus(Protocol):
    @property
    def delivering(self) -> bool: ...

    @property
    def rate_hz(self) -> float | None: ...

    @property
    def advice(self) -> str | None:
        """The cause and the remedy of whatever is wrong."""


class LiveSensor(Protocol):
    profile: SensorProfile
    origin: Origin  # of its recordings, which names the profile
    floor: FloorWatch
    filming: bool  # in colour; set by whoever holds the consent

    @property
    def lacks(self) -> str | None:
        """What this computer would need to run it at all, such as "Windows"."""

    @property
    def status(self) -> SensorStatus: ...

    @property
    def dropped(self) -> int:
        """Frames that the newest source has missed."""

    def open(self) -> Source: ...

    def check(self) -> list[Check]:
        """Runs it until it has shown how it works. It can record if the check "sensor" is ok."""

    def stop(self) -> None: ...


SENSORS: Registry[LiveSensor] = Registry("assessment.capture", "sensor.SENSOR")
