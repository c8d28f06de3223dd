"""What the dual task asked and what was answered, as it is kept in a recording's markers."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

from pydantic import BaseModel

from assessment.errors import NotMeasurable
from assessment.recording.recording import Marker, Recording
from messages import msg

LOG_VERSION = 1
PRACTICE = 0  # its number among the trials
TRIALS = (1, 2, 3)

Side = Literal["left", "right"]
Means = Literal["button", "touch", "clinician"]


class Activity(StrEnum):
    CALCULATING = "calculating"
    STEPPING = "stepping"
    BOTH = "both"

    @property
    def asks(self) -> bool:
        return self is not Activity.STEPPING

    @property
    def steps(self) -> bool:
        return self is not Activity.CALCULATING


class DualMark(StrEnum):
    """The markers' names, with the keys of their data. See docs/dual-task.md."""

    SESSION = "dual-task"  # version, seed
    TRIAL = "trial"  # number, floor_plane
    PHASE = "phase"  # activity, duration_s
    QUESTION = "question"  # the fields of Question
    ANSWER = "answer"  # side, by
    STOPPED = "stepping-stopped"
    RESUMED = "stepping-resumed"
    COMPLETED = "trial-completed"
    INTERRUPTED = "trial-interrupted"  # reason


class Question(BaseModel, frozen=True):
    first: int
    operator: Literal["+", "-"]
    second: int
    left: int
    right: int

    @property
    def result(self) -> int:
        return self.first + self.second if self.operator == "+" else self.first - self.second

    @property
    def correct_side(self) -> Side:
        return "left" if self.left == self.result else "right"

    @property
    def text(self) -> str:
        return f"{self.first} {self.operator.replace('-', '−')} {self.second}"

    def option(self, side: Side) -> int:
        return self.left if side == "left" else self.right


class Answer(BaseModel, frozen=True):
    side: Side
    by: Means


@dataclass
class Asked:
    """On show from when it was painted, until it was answered or its phase ended."""

    question: Question
    start_s: float
    end_s: float
    answer: Answer | None = None

    @property
    def correct(self) -> bool:
        return self.answer is not None and self.answer.side == self.question.correct_side


@dataclass
class TrialPhase:
    activity: Activity
    start_s: float
    end_s: float
    asked: list[Asked] = field(default_factory=list)
    stops: list[tuple[float, float]] = field(default_factory=list)  # as prompted at the time


@dataclass
class Run:
    """One go at a trial. Times count from the recording's start."""

    number: int
    start_s: float
    end_s: float
    floor_plane: tuple[float, float, float, float] | None
    phases: list[TrialPhase] = field(default_factory=list)
    interruption: str | None = msg("The recording ends there.")

    @property
    def title(self) -> str:
        return trial_title(self.number)


def trial_title(number: int) -> str:
    return msg("Practice") if number == PRACTICE else msg("Trial {number}", number)


def read_runs(recording: Recording) -> list[Run]:
    """Raises NotMeasurable if the log is damaged, or from a newer Kinecog."""
    runs: list[Run] = []
    origin_s, end_s = recording.start_s, recording.duration_s
    try:
        for marker in sorted(recording.markers, key=lambda each: each.time_s):
            _enter(runs, marker, marker.time_s - origin_s, end_s)
    except (LookupError, TypeError, ValueError) as error:
        raise NotMeasurable("The recording's log of questions and answers is damaged.") from error
    for run in runs:
        for phase in run.phases:
            phase.end_s = min(phase.end_s, run.end_s)
            phase.stops = [(start_s, min(end_s, phase.end_s)) for start_s, end_s in phase.stops]
            for asked in phase.asked:
                asked.end_s = min(asked.end_s, phase.end_s)
    return runs


def counted_runs(runs: list[Run]) -> dict[int, Run]:
    """Of each trial, the last go that was completed."""
    completed = {run.number: run for run in runs if run.interruption is None}
    return {number: completed[number] for number in TRIALS if number in completed}


def _enter(runs: list[Run], marker: Marker, time_s: float, end_s: float) -> None:
    data = marker.data
    match marker.name:
        case DualMark.SESSION if data["version"] > LOG_VERSION:
            raise NotMeasurable("The recording is from a newer Kinecog; update Kinecog to read it.")
        case DualMark.TRIAL:
            if runs:
                runs[-1].end_s = min(runs[-1].end_s, time_s)
            a, b, c, d = map(float, data["floor_plane"] or (0, 0, 0, 0))
            plane = (a, b, c, d) if data["floor_plane"] else None
            runs.append(Run(int(data["number"]), time_s, end_s, plane))
        case DualMark.PHASE:
            planned_end_s = time_s + data["duration_s"]
            runs[-1].phases.append(TrialPhase(Activity(data["activity"]), time_s, planned_end_s))
        case DualMark.QUESTION:
            runs[-1].phases[-1].asked.append(Asked(Question.model_validate(data), time_s, end_s))
        case DualMark.ANSWER:
            asked = runs[-1].phases[-1].asked[-1]
            asked.answer, asked.end_s = Answer.model_validate(data), time_s
        case DualMark.STOPPED:
            runs[-1].phases[-1].stops.append((time_s, end_s))
        case DualMark.RESUMED:
            stops = runs[-1].phases[-1].stops
            stops[-1] = (stops[-1][0], time_s)
        case DualMark.COMPLETED:
            runs[-1].end_s, runs[-1].interruption = time_s, None
        case DualMark.INTERRUPTED:
            runs[-1].end_s, runs[-1].interruption = time_s, str(data["reason"])
