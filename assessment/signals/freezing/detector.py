"""From accelerometers, piece by piece, to a decision for every half second."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from assessment.arrays import Floats, Mask
from assessment.errors import NotMeasurable
from assessment.recording.wearable.sensors import Placement, Quantity, Sensor, Signal
from assessment.signals.freezing.features import FeatureStream, Rows
from assessment.signals.freezing.spectra import STEP_S
from assessment.signals.freezing.weights import Networks, combine
from messages import joined, msg

# A freeze starts above the first probability, and lasts until it falls below the second.
STARTS_ABOVE, ENDS_BELOW = 0.4, 0.25
# To an accelerometer, a freeze without trembling looks like a stop. So the first seconds of
# stillness are less surely no freeze than striding is, though never enough to start an episode.
_AFTER_A_STOP, _FADES_IN_WINDOWS = 0.1, 40


@dataclass(frozen=True, eq=False)
class Decisions:
    windows: NDArray[np.int64]  # increasing; one that no sensor saw is absent
    probability: Floats
    frozen: Mask
    moving: Mask

    @classmethod
    def joined(cls, parts: Sequence["Decisions"]) -> "Decisions":
        return cls(
            np.concatenate([np.empty(0, np.int64), *(part.windows for part in parts)]),
            np.concatenate([np.empty(0), *(part.probability for part in parts)]),
            np.concatenate([np.empty(0, bool), *(part.frozen for part in parts)]),
            np.concatenate([np.empty(0, bool), *(part.moving for part in parts)]),
        )

    @property
    def starts_s(self) -> Floats:
        return np.asarray(self.windows * STEP_S)

    def take(self, chosen: Mask) -> "Decisions":
        return Decisions(
            self.windows[chosen], self.probability[chosen], self.frozen[chosen], self.moving[chosen]
        )

    def episodes_s(self) -> list[tuple[float, float]]:
        return spans_s(self.windows[self.frozen])


def spans_s(windows: NDArray[np.int64]) -> list[tuple[float, float]]:
    """(start, end) of each run of consecutive windows."""
    if not len(windows):
        return []
    breaks = np.diff(windows) > 1
    starts, lasts = windows[np.append(True, breaks)], windows[np.append(breaks, True)]
    return list(zip((starts * STEP_S).tolist(), ((lasts + 1) * STEP_S).tolist(), strict=True))


def usable_sensors(sensors: Iterable[Sensor], placements: Iterable[Placement]) -> list[Sensor]:
    """Raises NotMeasurable if there are none."""
    sensors, placements = list(sensors), list(placements)
    usable = [
        s for s in sensors if s.quantity is Quantity.ACCELERATION and s.placement in placements
    ]
    if not usable:
        wanted = joined(" or ", (placement.words for placement in placements))
        found = joined(", ", (sensor.label for sensor in sensors)) or msg("no body-worn sensor")
        raise NotMeasurable(
            "Freezing needs an accelerometer on the {wanted}; the recording has: {found}.",
            wanted,
            found,
        )
    return usable


class Decider:
    """The features of all sensors to decisions. Windows must come in order."""

    def __init__(self, networks: Networks) -> None:
        self._networks = networks
        self._last_frozen = -2
        self._faded_at = 0.0  # the window at which the last movement is forgotten

    def decide(self, sensors: Sequence[tuple[Placement, Rows]]) -> Decisions:
        windows, if_moving, moves = combine(self._networks, sensors)
        faded_at = np.maximum.accumulate(
            np.append(self._faded_at, windows + moves * _FADES_IN_WINDOWS)
        )
        self._faded_at = float(faded_at[-1])
        if_still = _AFTER_A_STOP * (faded_at[1:] - windows) / _FADES_IN_WINDOWS
        probability = np.round(moves * if_moving + (1 - moves) * if_still, 5)
        frozen = np.zeros(len(windows), bool)
        for row in np.flatnonzero(probability >= ENDS_BELOW).tolist():
            if probability[row] > STARTS_ABOVE or windows[row] == self._last_frozen + 1:
                frozen[row], self._last_frozen = True, int(windows[row])
        return Decisions(windows, probability, frozen, (moves > 0.5) | frozen)


class Detector:
    """Its memory is bounded, and its decisions are the same however the samples are cut up."""

    def __init__(self, networks: Networks, sensors: Iterable[Sensor]) -> None:
        self.sensors = usable_sensors(sensors, networks)
        self._streams = {sensor: FeatureStream(sensor.placement) for sensor in self.sensors}
        self._waiting = {sensor: Rows.joined([]) for sensor in self.sensors}
        self._decider = Decider(networks)

    def push(self, signals: Iterable[Signal]) -> Decisions:
        """The windows that these samples complete. A silent sensor must be pushed NaN."""
        for signal in signals:
            if stream := self._streams.get(signal.sensor):
                self._wait(signal.sensor, stream.push(signal))
        return self._decide(min(stream.next_window for stream in self._streams.values()))

    def finish(self) -> Decisions:
        for sensor, stream in self._streams.items():
            self._wait(sensor, stream.finish())
        return self._decide(np.inf)

    def _wait(self, sensor: Sensor, rows: Rows) -> None:
        self._waiting[sensor] = Rows.joined([self._waiting[sensor], rows])

    def _decide(self, before: float) -> Decisions:
        ready = []
        for sensor, rows in self._waiting.items():
            ready.append((sensor.placement, rows.take(rows.windows < before)))
            self._waiting[sensor] = rows.take(rows.windows >= before)
        return self._decider.decide(ready)
