"""The one way in which a task of any family is started, stopped and saved.

What is recorded goes to the disk as it comes, so that `recovery` finds it after a crash.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum, auto

from app.clinic.records import Attempt, Visit
from app.clinic.store import Clinic
from app.errors import REFUSALS
from app.results.text import wording
from app.results.visit import TaskResult
from app.workflows.running.recorder import AttemptRecorder
from app.workflows.visit.visits import attempt_result
from assessment.quality import Verdict
from assessment.recording.recording import Calibration, Origin
from assessment.tasks import Task
from messages import joined, msg

_SAVED = {
    Verdict.GOOD: msg("Saved. The recording is good."),
    Verdict.DOUBTFUL: msg("Saved. The recording is doubtful."),
    Verdict.UNUSABLE: msg("Saved. The recording is unusable."),
    None: msg("Saved. The recording is unreadable."),
}


class RunState(Enum):
    WAITING = auto()  # for the sensor
    READY = auto()  # to start, or to go on
    RUNNING = auto()
    FINISHED = auto()


@dataclass(frozen=True)
class Assignment:
    """A task, and the visit into which it is recorded."""

    clinic: Clinic
    visit: Visit
    task: Task


class TaskRunner(ABC):
    """One go at a task, from one source. A family adds its protocol; a redo takes a new runner.

    Call `advance` every few hundredths of a second, `save` once it `needs_saving`, and `close`
    in the end, whatever the state.
    """

    nothing_saved = msg("Nothing was recorded, so nothing was saved.")
    tells_key_values = False  # of a good recording

    def __init__(self, assignment: Assignment) -> None:
        self.clinic, self.visit, self.task = assignment.clinic, assignment.visit, assignment.task
        self.recorder: AttemptRecorder | None = None  # until it is saved
        self.result: TaskResult | None = None  # once it is saved

    @property
    @abstractmethod
    def state(self) -> RunState: ...

    @abstractmethod
    def start(self) -> None: ...

    @abstractmethod
    def advance(self) -> object:
        """Takes in what the source has delivered. It never waits."""

    @abstractmethod
    def stop(self) -> None:
        """For the clinician: ends what is under way and keeps it, or keeps it from starting."""

    @abstractmethod
    def _release(self) -> None:
        """Breaks off what is under way, and closes the source."""

    @property
    def can_redo(self) -> bool:
        return self.state is RunState.FINISHED

    @property
    def needs_saving(self) -> bool:
        return self.state is RunState.FINISHED and self.recorder is not None

    @property
    def problem(self) -> str | None:
        """What keeps the recording from being whole, for the clinician."""
        return self.recorder.problem if self.recorder else None

    def save(self) -> tuple[str, str]:
        """Files and analyses the attempt, which is slow. Returns the verdict's words and tone."""
        try:
            if self.recorder is not None:
                self.recorder.close()  # its last writes may yet fail
            problems = [self.problem] if self.problem else []
            if (attempt := self._file()) is None:
                return joined(
                    " ", [*problems, self.nothing_saved]
                ), "unusable" if problems else "neutral"
            self.result = result = attempt_result(self.clinic, attempt)
        except REFUSALS as refusal:
            return str(refusal), "unusable"
        verdict = result.analysis.quality.verdict if result.analysis else None
        tone, remarks = wording.status(result)[1], list(wording.reasons(result)[:2])
        if verdict is Verdict.GOOD:
            remarks = wording.key_values(result) if self.tells_key_values else []
            tone = "doubtful" if problems else tone
        return joined(" ", [_SAVED[verdict], *remarks, *problems]), tone

    def close(self) -> None:
        """Keeps what was recorded so far. Raises ClinicError if none of it could be written."""
        try:
            self._release()
        finally:
            self._file()

    def _record(self, origin: Origin, calibration: Calibration) -> AttemptRecorder:
        self.recorder = AttemptRecorder(self.clinic, self.visit, self.task, origin, calibration)
        return self.recorder

    def _file(self) -> Attempt | None:
        recorder, self.recorder = self.recorder, None
        return recorder.finish() if recorder else None
