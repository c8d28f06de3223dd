"""Running the dual task from a source into a visit."""

import secrets
import statistics
import time
from collections.abc import Callable
from dataclasses import replace

from app.clinic.records import Attempt, Visit
from app.clinic.store import Clinic
from app.results.dual_task import detail_of
from app.workflows.running import feeds
from app.workflows.running.runner import Assignment, RunState, TaskRunner
from app.workflows.visit import visits
from assessment.analysis import Analysis
from assessment.capture.source import Source
from assessment.protocols.dual.session import DualTaskSession, SessionState
from assessment.protocols.follow import Follower
from assessment.recording.logs.dual_task_log import TRIALS, Means, Question, Side
from assessment.recording.recording import Frame
from assessment.simulation.dual_task import SimulatedPatient
from assessment.simulation.person import SimulatedPerson
from assessment.tasks import Task
from messages import msg

Clock = Callable[[], float]

_FRESH_S = 1.0


class DualTaskRunner(TaskRunner):
    """One source, and the sessions that are recorded from it, one after the other.

    Each takes over the trials of the one before it, and the first those of `earlier`.
    """

    nothing_saved = msg("Practice alone is not kept, so nothing was saved.")

    def __init__(
        self, assignment: Assignment, source: Source, earlier: Analysis | None, clock: Clock
    ) -> None:
        super().__init__(assignment)
        self.session: DualTaskSession | None = None
        self.latest: Frame | None = None
        self._source, self._clock = source, clock
        self._arrived_s = 0.0
        self._follower = Follower(statistics.fmean(self.task.guide.distance_m))
        # Real and simulated trials never share a recording.
        alike = earlier is not None and earlier.simulated == source.origin.simulated
        self._earlier = earlier if alike and earlier and detail_of(earlier) else None

    @property
    def session_state(self) -> SessionState:
        return self.session.state if self.session else SessionState.WAITING

    @property
    def state(self) -> RunState:
        if self.session_state is SessionState.RUNNING:
            return RunState.RUNNING
        if self.progress()[0] >= set(TRIALS):
            return RunState.FINISHED
        return RunState.READY if self.can_start else RunState.WAITING

    @property
    def can_redo(self) -> bool:
        return self.recorder is None and any(self.progress())

    @property
    def earlier(self) -> Analysis | None:
        """The trials that are saved."""
        return (self.result and self.result.analysis) or self._earlier

    @property
    def can_start(self) -> bool:
        fresh = self.latest is not None and self._clock() - self._arrived_s < _FRESH_S
        return fresh and self.session_state is not SessionState.RUNNING

    def progress(self) -> tuple[set[int], set[int]]:
        """The trials that have been completed, and those that have been interrupted."""
        if self.session is not None:
            return self.session.completed, set(self.session.interruptions)
        runs = detail.runs if self._earlier and (detail := detail_of(self._earlier)) else []
        completed = {run.number for run in runs if run.interruption is None}
        return completed, {run.number for run in runs} - completed

    def start(self, trial: int | None = None) -> None:
        if self.latest is None or not self.can_start:
            return
        if self.session is None or self.recorder is None:
            calibration = self._source.calibration
            recorder = self._record(self._source.origin, calibration)
            self.session = DualTaskSession(recorder, secrets.randbits(32), calibration)
            if self.earlier is not None:
                self.session.follow_on_from(self.earlier.recording)
            self.session.advance([self.latest], self._clock())
            self._source.cue()
        self.session.start(trial)

    def advance(self) -> None:
        self._follower.hold(self.state is RunState.RUNNING)  # in a rest, people change places
        if frames := [self._follower.follow(frame) for frame in self._source.poll()]:
            self.latest, self._arrived_s = frames[-1], self._clock()
        if self.session is not None:
            self.session.advance(frames, self._clock())
            if isinstance(self._source, SimulatedPatient):
                self._source.follow(self.session)

    def painted(self, question: Question) -> None:
        if self.session is not None:
            self.session.painted(question, self._clock())

    def press(self, side: Side, by: Means) -> None:
        answered = self.session is not None and self.session.press(side, by, self._clock())
        if answered and isinstance(self._source, SimulatedPatient):
            self._source.answers = False

    def stop(self, reason: str = msg("The clinician stopped it.")) -> None:
        if self.session is not None:
            self.session.interrupt(reason)

    def _release(self) -> None:
        self.stop(msg("The clinician left the task."))
        self._source.close()

    def _file(self) -> Attempt | None:
        """Keeps whatever was more than practice."""
        if self.recorder and self.session and not self.session.began_a_trial:
            self.recorder.discard()
        return super()._file()


def earlier_analysis(clinic: Clinic, visit: Visit, task: Task) -> Analysis | None:
    attempts = clinic.attempts(visit).get(task.name)
    return visits.attempt_result(clinic, attempts[0]).analysis if attempts else None


def simulated_feed(task: Task, clock: Clock = time.perf_counter) -> feeds.Feed:
    """A person who follows the instructions, and answers until somebody presses a button."""

    def patient() -> SimulatedPatient:
        return SimulatedPatient(task, SimulatedPerson(), clock=clock)

    standing = feeds.replay_feed(msg("Simulated person"), patient().standing)
    return replace(standing, open=patient)
