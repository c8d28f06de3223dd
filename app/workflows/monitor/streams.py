"""Accelerometers as they come."""

import time
from collections.abc import Callable, Sequence
from typing import Protocol

from app.workflows.files.freezing_file import Samples
from assessment.recording.recording import Origin
from assessment.recording.wearable.sensors import Signal

_MAX_PIECE_S = 600.0


class SensorStream(Protocol):
    origin: Origin

    @property
    def ended(self) -> bool: ...

    @property
    def connected(self) -> bool: ...

    def poll(self) -> list[Sequence[Signal]]:
        """What has come since the last call, oldest first; each piece has every sensor.

        It does not wait. Raises InputError if the samples cannot be understood.
        """

    def announce(self, cueing: bool) -> None:
        """Tells the patient's own device, if there is one, that the cue starts or stops."""

    def close(self) -> None: ...


class Replay:
    """A recording, at its own pace times `speed`."""

    connected = True

    def __init__(
        self, samples: Samples, speed: float = 1.0, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.origin = samples.origin
        self._pieces = iter(samples.pieces)
        self._piece = next(self._pieces, None)
        self._speed, self._clock = speed, clock
        self._started_s: float | None = None
        self._played_s = 0.0

    @property
    def ended(self) -> bool:
        return self._piece is None

    def poll(self) -> list[Sequence[Signal]]:
        if self._started_s is None:
            self._started_s = self._clock()
        due_s = (self._clock() - self._started_s) * self._speed
        due_s = min(due_s, self._played_s + _MAX_PIECE_S)
        pieces: list[Sequence[Signal]] = []
        while self._piece is not None:
            pieces.append([signal.between(self._played_s, due_s) for signal in self._piece])
            if any(len(s.times_s) and s.times_s[-1] >= due_s for s in self._piece):
                break
            self._piece = next(self._pieces, None)
        self._played_s = due_s
        return pieces

    def announce(self, cueing: bool) -> None:
        """A recording has no device to tell."""

    def close(self) -> None:
        self._piece = None
