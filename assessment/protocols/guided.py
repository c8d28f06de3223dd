"""One guided attempt at a task: instruction, countdown, recording."""

import math
from dataclasses import replace
from enum import Enum, auto

from assessment.capture.source import Source
from assessment.recording.recording import Frame, Marker, Recording, stack_frames
from assessment.tasks import Task

COUNTDOWN_S = 3.0


class Phase(Enum):
    INSTRUCTION = auto()
    COUNTDOWN = auto()
    RECORDING = auto()
    FINISHED = auto()


class GuidedTask:
    """Time comes from the frames alone, so a replay behaves as a live sensor does."""

    def __init__(self, task: Task, source: Source) -> None:
        self.task = task
        self.phase = Phase.INSTRUCTION
        self.latest: Frame | None = None
        self._source = source
        self._frames: list[Frame] = []
        self._go_s: float | None = None

    @property
    def countdown(self) -> int:
        """Whole seconds still to count."""
        if self._go_s is None or self.latest is None:
            return math.ceil(COUNTDOWN_S)
        return max(0, math.ceil(self._go_s - self.latest.time_s - 1e-9))

    @property
    def elapsed_s(self) -> float:
        return self._frames[-1].time_s - self._frames[0].time_s if self._frames else 0.0

    def start(self) -> None:
        if self.phase is Phase.INSTRUCTION:
            self.phase = Phase.COUNTDOWN

    def stop(self) -> None:
        """Ends the recording; during the countdown, goes back to the instruction."""
        if self.phase is Phase.RECORDING and self._frames:
            self.phase = Phase.FINISHED
        elif self.phase is Phase.COUNTDOWN:
            self.phase, self._go_s = Phase.INSTRUCTION, None

    def advance(self) -> None:
        """Takes in whatever frames have arrived."""
        was_recording = self.phase is Phase.RECORDING
        for frame in self._source.poll():
            self.latest = frame
            if self.phase is Phase.COUNTDOWN and self._go_s is None:
                self._go_s = frame.time_s + COUNTDOWN_S
            elif self.phase is Phase.RECORDING:
                self._frames.append(frame)
                if self.elapsed_s >= self.task.time_limit_s:
                    self.stop()
        if self.phase is Phase.COUNTDOWN and self.countdown == 0:
            self.phase = Phase.RECORDING
            self._source.cue()
        elif was_recording and self._source.exhausted:
            self.stop()

    def recording(self) -> Recording | None:
        """What has been recorded since "go", if anything."""
        if not self._frames:
            return None
        return replace(
            stack_frames(self._frames),
            origin=self._source.origin,
            calibration=self._source.calibration,
            markers=(Marker(self._frames[0].time_s, "go"), Marker(self._frames[-1].time_s, "stop")),
            task=self.task.name,
        )
