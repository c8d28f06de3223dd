"""Everything that is shown about one visit, or about one file."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from app.clinic.data.annotations import Conditions
from app.clinic.records import Attempt
from app.results.score_result import ScoreResult
from assessment.analysis import Analysis
from assessment.batteries import Battery
from assessment.measures.motor import sppb
from assessment.measures.outcome import Measure
from assessment.measures.references import Sex
from assessment.tasks import Task, get_task


@dataclass(frozen=True)
class Subject:
    """Whom the results are about, as far as that is known."""

    name: str | None = None
    code: str | None = None
    birth_date: date | None = None
    age_years: int | None = None
    sex: Sex | None = None


@dataclass(frozen=True, eq=False)
class TaskResult:
    """An analysis, a skip, a recording that cannot be read, or none of these: not done yet."""

    task: Task
    analysis: Analysis | None = None
    skip_reason: str | None = None
    problem: str | None = None
    attempt: Attempt | None = None  # a plain file has none
    conditions: Conditions = field(default_factory=Conditions)

    @property
    def attempted(self) -> bool:
        return bool(self.analysis or self.skip_reason or self.problem)


@dataclass(frozen=True, eq=False)
class VisitResults:
    subject: Subject
    day: date | None  # a plain file does not say when it was recorded
    tasks: tuple[TaskResult, ...]  # the battery's first
    scores: tuple[ScoreResult, ...]
    file_name: str | None = None
    battery: Battery | None = None

    @property
    def simulated(self) -> bool:
        return any(result.analysis and result.analysis.simulated for result in self.tasks)

    @property
    def attempted(self) -> list[TaskResult]:
        return [result for result in self.tasks if result.attempted]

    @property
    def pending(self) -> list[TaskResult]:
        """What the battery still asks for."""
        planned = self.battery.tasks if self.battery else ()
        return [r for r in self.tasks if r.task.name in planned and not r.attempted]

    @property
    def sppb(self) -> dict[str, Measure]:
        """Empty until a visit has two of its parts, or all of one of several tasks."""
        done = {result.task.name for result in self.attempted}
        return sppb_of(self.tasks) if len(done & set(sppb.TASKS_BY_MEASURE["total"])) > 1 else {}

    def of(self, task: Task) -> TaskResult:
        return next(result for result in self.tasks if result.task.name == task.name)


def sppb_of(tasks: Iterable[TaskResult]) -> dict[str, Measure]:
    results = {result.task.name: result for result in tasks}
    measures = {name: each.analysis.measures for name, each in results.items() if each.analysis}
    unable = [name for name, each in results.items() if each.conditions.unable]
    return sppb.score_sppb(measures, unable, lambda name: get_task(name).title)
