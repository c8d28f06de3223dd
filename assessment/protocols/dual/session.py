"""The dual task from start to end. It has no clock of its own: each call is told the PC's time."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Literal

from assessment.protocols.dual.clock import FrameClock
from assessment.protocols.dual.questions import questions
from assessment.protocols.dual.timetable import REST_S, Stage, stages_of
from assessment.recording.logs.dual_task_log import (
    LOG_VERSION,
    PRACTICE,
    TRIALS,
    DualMark,
    Means,
    Question,
    Side,
    read_runs,
)
from assessment.recording.recording import Calibration, Frame, Marker, Recording
from assessment.recording.sink import Sink
from assessment.signals.gait.stepping import PAUSE_S, SteppingWatch
from messages import msg

ANTICIPATION_S = 0.25  # nobody reads and answers faster; such a press was meant for the one before
_ECHO_S = 0.5  # the chosen option stays on show
_PRACTICE_ECHO_S = 1.2
_SILENCE_S = 2.0  # without a frame
_MAX_UNSEEN_S = 5.0
_WATCH_EVERY_S = 0.25
_GRACE_S = PAUSE_S + 1.5  # to get going
_REMIND_EVERY_S = 6.0


class SessionState(Enum):
    WAITING = auto()  # for the clinician: at first, after an interruption, or in a longer rest
    RUNNING = auto()
    RESTING = auto()
    FINISHED = auto()


@dataclass(frozen=True)
class SessionCue:
    """A prompt to speak, or a chime to sound."""

    prompt: str | None = None
    chime: Literal["tick", "go", "right", "wrong", "done"] | None = None


class DualTaskSession:
    def __init__(
        self, sink: Sink, seed: int, calibration: Calibration, sensor: str | None = None
    ) -> None:
        self.state = SessionState.WAITING
        self.trial = PRACTICE  # under way, or next
        self.completed: set[int] = set()
        self.interruptions: dict[int, str] = {}  # of each trial's last go
        self.question: Question | None = None  # to be on show
        self.chosen: Side | None = None
        self.stopped_stepping = False
        self.latest: Frame | None = None
        self.began_a_trial = False  # and not just the practice
        self._run_count = 0
        self._sink, self._seed, self._calibration = sink, seed, calibration
        self._clock, self._watch = FrameClock(), SteppingWatch(sensor)
        self._cues: list[SessionCue] = []
        self._stages: list[Stage] = []
        self._questions: Iterator[Question] = iter(())
        self._painted_s: float | None = None
        self._shift_s = 0.0  # puts new frames after those of an earlier recording
        self._not_before_s = -math.inf
        self._now_s = self._ends_s = self._arrived_s = self._legs_seen_s = -math.inf
        self._next_question_s = self._next_watch_s = self._next_reminder_s = math.inf
        self._next_tick = 0

    @property
    def stage(self) -> Stage | None:
        return self._stages[0] if self.state is SessionState.RUNNING else None

    @property
    def remaining_s(self) -> float:
        """Of the stage or the rest."""
        timed = self.state in (SessionState.RUNNING, SessionState.RESTING)
        return max(0.0, self._ends_s - self._now_s) if timed else 0.0

    @property
    def has_frames(self) -> bool:
        return self._clock.is_set and self._now_s - self._arrived_s < _SILENCE_S

    def take_cues(self) -> list[SessionCue]:
        cues, self._cues = self._cues, []
        return cues

    def follow_on_from(self, earlier: Recording) -> None:
        """Takes over an earlier recording's trials, so that one of them can be redone alone."""
        for run in read_runs(earlier):
            self._note_end(run.number, run.interruption)
        for frame in earlier.frames():
            self._sink.add_frame(frame)
        for marker in earlier.markers:
            self._sink.add_marker(marker)
        self._not_before_s = earlier.start_s + earlier.duration_s + REST_S
        self._run_count = sum(marker.name == DualMark.TRIAL for marker in earlier.markers)
        self.trial = self._next_trial() or TRIALS[-1]

    def start(self, trial: int | None = None) -> None:
        """Runs this trial, or the next, and then those that are still to be done."""
        if self.state is SessionState.RUNNING or not self.has_frames:
            return
        self.trial = self.trial if trial is None else trial
        self.state, self._stages = SessionState.RUNNING, stages_of(self.trial)
        self._run_count += 1
        self.began_a_trial |= self.trial != PRACTICE
        assert self.latest is not None
        # The frame in hand opens the run, so that no marker lies before the first frame.
        if self.latest.time_s > self._not_before_s:
            self._record(self.latest)
        self._mark(DualMark.SESSION, version=LOG_VERSION, seed=self._seed)
        self._mark(DualMark.TRIAL, number=self.trial, floor_plane=self._calibration.floor_plane)
        self._begin_stage()

    def interrupt(self, reason: str) -> None:
        """Keeps and marks the trial under way. In a rest, only waits."""
        if self.state is SessionState.RUNNING:
            self._mark(DualMark.INTERRUPTED, reason=reason)
            self._note_end(self.trial, reason)
            self._clear_stage()
            self._cues.append(SessionCue("dual.stop", "done"))
        if self.state is not SessionState.FINISHED:
            self.state = SessionState.WAITING

    def advance(self, frames: Sequence[Frame], computer_s: float) -> None:
        for frame in frames:
            if self.latest is None and math.isfinite(self._not_before_s):
                self._shift_s = self._not_before_s - frame.time_s
            self._see(frame)
        if frames and self.latest is not None:
            self._clock.saw(self.latest.time_s, computer_s)
        if not self._clock.is_set:
            return
        before_s = self._now_s
        self._set_time(computer_s)
        self._arrived_s = self._now_s if frames else self._arrived_s
        if not self.has_frames:
            self.interrupt(msg("The sensor stopped sending frames."))
        elif self.state is SessionState.RUNNING and self._now_s - before_s > _SILENCE_S:
            self.interrupt(msg("The computer stalled, so the screen stood still."))
        elif self.state is SessionState.RESTING and self._now_s >= self._ends_s:
            self.start()
        elif self.stage is not None:
            self._run_stage(self.stage)

    def painted(self, question: Question, computer_s: float) -> None:
        """The patient can see this question from now on."""
        if question is self.question and self._painted_s is None:
            self._set_time(computer_s)
            if self._now_s < self._ends_s:
                self._painted_s = self._now_s
                self._mark(DualMark.QUESTION, **question.model_dump())

    def press(self, side: Side, by: Means, computer_s: float) -> bool:
        """False if there was nothing to answer."""
        if self.question is None or self._painted_s is None or self.chosen is not None:
            return False
        self._set_time(computer_s)
        if not self._painted_s + ANTICIPATION_S <= self._now_s < self._ends_s:
            return False
        self.chosen = side
        self._mark(DualMark.ANSWER, side=side, by=by)
        self._next_question_s = self._now_s + _ECHO_S
        if self.trial == PRACTICE:  # in a trial, being told of errors would change the answers
            self._next_question_s = self._now_s + _PRACTICE_ECHO_S
            self._cues.append(
                SessionCue(chime="right" if side == self.question.correct_side else "wrong")
            )
        return True

    def _set_time(self, computer_s: float) -> None:
        self._now_s = max(self._now_s, self._clock.at(computer_s))

    def _see(self, frame: Frame) -> None:
        # No measure needs the depth images, which would fill gigabytes.
        frame = replace(frame, time_s=frame.time_s + self._shift_s, depth_mm=None, body_index=None)
        self.latest = frame
        self._watch.see(frame.time_s, frame.positions_m)
        if self.state is SessionState.RUNNING and frame.time_s > self._not_before_s:
            self._record(frame)

    def _record(self, frame: Frame) -> None:
        self._sink.add_frame(frame)
        self._not_before_s = frame.time_s

    def _run_stage(self, stage: Stage) -> None:
        if self._now_s >= self._ends_s:
            self._end_stage()
        elif self.remaining_s <= self._next_tick:
            self._next_tick = math.ceil(self.remaining_s) - 1
            self._cues.append(SessionCue(chime="tick"))
        elif self._now_s >= self._next_question_s:
            self._ask()
        elif self._now_s >= self._next_watch_s:
            self._watch_stepping()

    def _begin_stage(self) -> None:
        stage = self._stages[0]
        self._ends_s = self._now_s + stage.duration_s
        self._next_tick = stage.countdown_s
        if stage.prompt is not None:
            self._cues.append(SessionCue(stage.prompt))
            return
        self._mark(DualMark.PHASE, activity=stage.activity.value, duration_s=stage.duration_s)
        self._cues.append(SessionCue(chime="go"))
        if stage.activity.asks:
            self._questions = questions([self._seed, self._run_count, len(self._stages)])
            self._ask()
        if stage.activity.steps:
            self._next_watch_s = self._legs_seen_s = self._now_s + _GRACE_S

    def _end_stage(self) -> None:
        self._clear_stage()
        del self._stages[0]
        if self._stages:
            self._begin_stage()
            return
        self._mark(DualMark.COMPLETED)
        self._note_end(self.trial, None)
        if (following := self._next_trial()) is None:
            self.state = SessionState.FINISHED
            self._cues.append(SessionCue("dual.finished", "done"))
        else:
            self.state, self.trial, self._ends_s = (
                SessionState.RESTING,
                following,
                self._now_s + REST_S,
            )
            self._cues.append(SessionCue("dual.rest", "done"))

    def _clear_stage(self) -> None:
        self.question = self.chosen = None
        self.stopped_stepping = False
        self._next_question_s = self._next_watch_s = math.inf

    def _ask(self) -> None:
        self.question, self.chosen = next(self._questions), None
        self._painted_s, self._next_question_s = None, math.inf

    def _watch_stepping(self) -> None:
        self._next_watch_s = self._now_s + _WATCH_EVERY_S
        if (stepping := self._watch.is_stepping()) is None:
            if self._now_s - self._legs_seen_s > _MAX_UNSEEN_S - PAUSE_S:
                self.interrupt(msg("The patient's legs were out of the sensor's view."))
            return
        self._legs_seen_s = self._now_s
        stopped = not stepping
        if stopped != self.stopped_stepping:
            self._mark(DualMark.STOPPED if stopped else DualMark.RESUMED)
            self.stopped_stepping, self._next_reminder_s = stopped, self._now_s
        if stopped and self._now_s >= self._next_reminder_s:
            self._cues.append(SessionCue("dual.keep-stepping"))
            self._next_reminder_s = self._now_s + _REMIND_EVERY_S

    def _note_end(self, trial: int, interruption: str | None) -> None:
        if interruption is None:
            self.completed.add(trial)
            self.interruptions.pop(trial, None)
        else:
            self.interruptions[trial] = interruption

    def _next_trial(self) -> int | None:
        return next((number for number in TRIALS if number not in self.completed), None)

    def _mark(self, name: DualMark, **data: object) -> None:
        self._sink.add_marker(Marker(self._now_s, name.value, data))
