"""A stream through the detector, and the cue that follows its decisions."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from app.workflows.monitor.streams import SensorStream
from assessment.errors import InputError, NotMeasurable
from assessment.recording.wearable.sensors import Signal
from assessment.signals.freezing.detector import Decisions
from assessment.signals.freezing.screening import Screener, Screening
from assessment.signals.freezing.weights import Networks
from messages import msg

DEFAULT_BEATS_PER_MIN, MIN_BEATS_PER_MIN, MAX_BEATS_PER_MIN = 90, 40, 160
_STALE_S = 2.5  # without a new decision: a cue must not go on for ever when the link is lost


class MonitorState(StrEnum):
    WAITING = msg("Waiting for the sensor")
    STILL = msg("Still")
    MOVING = msg("Moving")
    FROZEN = msg("Freezing")
    SILENT = msg("No signal from the sensor")
    DISCONNECTED = msg("Connection lost; trying again")


@dataclass(frozen=True, eq=False)
class Update:
    pieces: list[Sequence[Signal]]
    decisions: Decisions
    state: MonitorState
    beat: bool  # sound one now


class Monitor:
    def __init__(
        self,
        stream: SensorStream,
        networks: Networks,
        beats_per_min: float = DEFAULT_BEATS_PER_MIN,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.stream = stream
        self.beats_per_min = beats_per_min
        self.state = MonitorState.WAITING
        self.time_s = 0.0  # of the latest sample
        self._networks, self._clock = networks, clock
        self._screener: Screener | None = None
        self._decided_at_s = self._next_beat_s = 0.0

    def poll(self) -> Update:
        """Call it every few hundredths of a second. Raises InputError for an unfit stream."""
        pieces = self.stream.poll()
        decisions = Decisions.joined([self._push(piece) for piece in pieces])
        now_s, was_frozen = self._clock(), self.state is MonitorState.FROZEN
        if len(decisions.windows):
            self._decided_at_s = now_s
            moving = MonitorState.MOVING if decisions.moving[-1] else MonitorState.STILL
            self.state = MonitorState.FROZEN if decisions.frozen[-1] else moving
        elif now_s - self._decided_at_s > _STALE_S:
            if not self.stream.connected:
                self.state = MonitorState.DISCONNECTED
            elif self.state is not MonitorState.WAITING:
                self.state = MonitorState.SILENT
        if was_frozen != (self.state is MonitorState.FROZEN):
            self.stream.announce(not was_frozen)
        return Update(pieces, decisions, self.state, self._beat(now_s, was_frozen))

    def close(self) -> None:
        if self.state is MonitorState.FROZEN:
            self.stream.announce(False)
        self.state = MonitorState.SILENT
        self.stream.close()

    def finish(self) -> Screening:
        """All of it, as the offline path gives it."""
        if self._screener is None:
            raise InputError("no samples came from the sensor")
        try:
            return self._screener.finish()
        except NotMeasurable as reason:
            raise InputError(str(reason)) from reason

    def _push(self, piece: Sequence[Signal]) -> Decisions:
        self.time_s = max([self.time_s, *(float(s.times_s[-1]) for s in piece if len(s.times_s))])
        try:
            self._screener = self._screener or Screener(self._networks, (s.sensor for s in piece))
            return self._screener.push(piece)
        except NotMeasurable as reason:
            raise InputError(str(reason)) from reason

    def _beat(self, now_s: float, was_frozen: bool) -> bool:
        if self.state is not MonitorState.FROZEN or (was_frozen and now_s < self._next_beat_s):
            return False
        period_s = 60 / self.beats_per_min
        # Counted from the beat before, so that late polls do not add up to a slower rhythm.
        on_time = was_frozen and now_s - self._next_beat_s < period_s / 2
        self._next_beat_s = (self._next_beat_s if on_time else now_s) + period_s
        return True
