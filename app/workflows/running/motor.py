"""Running a guided motor task from a source into a visit."""

from app.clinic.records import Attempt
from app.workflows.running.runner import Assignment, RunState, TaskRunner
from app.workflows.visit.guidance import guidance_of
from app.workflows.visit.visits import note_conditions
from assessment.capture.source import Source
from assessment.protocols.guided import GuidedTask, Phase


class MotorRunner(TaskRunner):
    tells_key_values = True

    def __init__(self, assignment: Assignment, source: Source) -> None:
        super().__init__(assignment)
        self.source = source
        self.aid = ""  # the walking aid, which is noted with the attempt
        self.guided = GuidedTask(
            self.task, source, lambda: self._record(source.origin, source.calibration)
        )
        self.guided.automatic = guidance_of(self.clinic).automatic

    @property
    def state(self) -> RunState:
        if self.guided.phase is Phase.INSTRUCTION:
            return RunState.READY if self.guided.latest else RunState.WAITING
        return RunState.FINISHED if self.guided.phase is Phase.FINISHED else RunState.RUNNING

    def start(self) -> None:
        self.guided.start()

    def advance(self) -> list[str]:
        return self.guided.advance()

    def stop(self) -> None:
        self.guided.stop()

    def _release(self) -> None:
        self.guided.stop("interruption")
        self.source.close()

    def _file(self) -> Attempt | None:
        if (attempt := super()._file()) is not None:
            note_conditions(self.clinic, attempt, self.aid, "")
        return attempt
