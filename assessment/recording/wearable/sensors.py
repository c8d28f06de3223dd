"""What a body-worn sensor is, and what it delivered."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from assessment.arrays import Floats, is_known
from assessment.skeleton import of_side
from messages import msg

GRAVITY_M_S2 = 9.80665
AXES = ("x", "y", "z")


class Quantity(StrEnum):
    ACCELERATION = "acceleration"
    ANGULAR_VELOCITY = "angular_velocity"
    FORCE = "force"
    WINDOW_STATISTICS = "window_statistics"  # of an accelerometer, in the file's own units

    @property
    def unit(self) -> str:
        return {"acceleration": "m/s²", "angular_velocity": "rad/s", "force": "N"}.get(self, "")


class Placement(StrEnum):
    ANKLE = "ankle"
    THIGH = "thigh"
    LOWER_BACK = "lower-back"
    WRIST = "wrist"
    FOOT = "foot"

    @property
    def words(self) -> str:
        return msg(self.replace("-", " "))


@dataclass(frozen=True)
class Sensor:
    quantity: Quantity
    placement: Placement
    side: str | None = None  # the patient's "left" or "right"

    @property
    def site(self) -> str:
        """Where it is worn, in words: "left ankle"."""
        return of_side(self.side, self.placement.words)

    @property
    def label(self) -> str:
        device = {"angular_velocity": msg("gyroscope"), "force": msg("force sensor")}
        return msg("{site} {device}", self.site, device.get(self.quantity, msg("accelerometer")))

    @property
    def name(self) -> str:
        """Of its series in a recording: "ankle.left.acceleration"."""
        return ".".join(filter(None, (self.placement, self.side, self.quantity)))

    @classmethod
    def named(cls, name: str) -> "Sensor | None":
        """None for a series that no body-worn sensor delivered."""
        try:
            placement, *side, quantity = name.split(".")
            return cls(Quantity(quantity), Placement(placement), side[0] if side else None)
        except ValueError:
            return None


@dataclass(frozen=True, eq=False)
class Signal:
    """One sensor's samples, on the file's own clock: steps may be uneven, and gaps days long."""

    sensor: Sensor
    times_s: Floats  # (samples,), increasing
    values: Floats  # (samples, channels), in the quantity's unit; NaN where missing
    channels: tuple[str, ...] = AXES

    def part(self, start: int, stop: int) -> "Signal":
        return replace(self, times_s=self.times_s[start:stop], values=self.values[start:stop])

    def between(self, start_s: float, end_s: float) -> "Signal":
        return self.part(*np.searchsorted(self.times_s, [start_s, end_s]).tolist())

    def known(self) -> "Signal":
        """Without the samples that lack a value."""
        known = is_known(self.values)
        return replace(self, times_s=self.times_s[known], values=self.values[known])

    def stretches(self, max_gap_s: float) -> Iterator["Signal"]:
        """The known samples, split wherever two lie further apart than this."""
        known = self.known()
        edges = (np.flatnonzero(np.diff(known.times_s) > max_gap_s) + 1).tolist()
        for start, stop in zip([0, *edges], [*edges, len(known.times_s)], strict=True):
            if stop > start:
                yield known.part(start, stop)


def find_signal(
    signals: Iterable[Signal], quantity: Quantity, placement: Placement, side: str | None = None
) -> Signal | None:
    """The first that fits. Without `side`, either side does."""
    for signal in signals:
        sensor = signal.sensor
        if (sensor.quantity, sensor.placement) == (quantity, placement) and side in (
            None,
            sensor.side,
        ):
            return signal
    return None
