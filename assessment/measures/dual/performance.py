"""How well a person thought and stepped, alone and at once, in one trial or over several."""

import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from assessment.arrays import Floats
from assessment.errors import NotMeasurable
from assessment.measures.motor.stepping import Stepping, asymmetry_pct
from assessment.measures.outcome import Event
from assessment.recording.logs.dual_task_log import Activity, Asked, Run, TrialPhase
from assessment.skeleton import SIDES

CONDITIONS = ("single", "dual")


@dataclass(frozen=True)
class Thinking:
    asked: Sequence[Asked]

    def speed_per_min(self) -> float:
        """A question that the end of the phase cut off adds its time, so that stalling counts."""
        return 60 * len(self._answered()) / sum(each.end_s - each.start_s for each in self.asked)

    def correct_pct(self) -> float:
        return 100 * statistics.fmean(each.correct for each in self._answered())

    def response_time_s(self) -> float:
        return statistics.median(each.end_s - each.start_s for each in self._answered())

    def correct_per_min(self) -> float:
        return self.speed_per_min() * self.correct_pct() / 100

    def _answered(self) -> list[Asked]:
        answered = [each for each in self.asked if each.answer and each.end_s > each.start_s]
        if not answered:
            raise NotMeasurable("No question was answered.")
        return answered


@dataclass(frozen=True, eq=False)
class Performance:
    runs: Sequence[Run]
    steps: Sequence[Event]
    knees_m: Floats

    def phases(self, activity: Activity) -> list[TrialPhase]:
        return [phase for run in self.runs for phase in run.phases if phase.activity is activity]

    def thinking(self, condition: str) -> Thinking:
        phases = self.phases(Activity.BOTH if condition == "dual" else Activity.CALCULATING)
        return Thinking([asked for phase in phases for asked in phase.asked])

    def stepping(self, condition: str) -> Stepping:
        return self._stepping[condition]

    def measures(self) -> dict[str, Callable[[], float]]:
        """By name. Each may raise NotMeasurable."""
        found = self._of("single") | self._of("dual")
        found["thinking_cost"] = lambda: _cost_pct(lambda c: self.thinking(c).correct_per_min())
        found["stepping_cost"] = lambda: _cost_pct(lambda c: self.stepping(c).rate_per_min())
        stops = [stop for run in self.runs for phase in run.phases for stop in phase.stops]
        found["stepping_prompts"] = lambda: len(stops)
        return found

    def _of(self, condition: str) -> dict[str, Callable[[], float]]:
        thinking, stepping = self.thinking(condition), self.stepping(condition)
        computes: dict[str, Callable[[], float]] = {
            "answer_speed": thinking.speed_per_min,
            "correct_rate": thinking.correct_pct,
            "response_time": thinking.response_time_s,
            "stepping_rate": stepping.rate_per_min,
            "knee_height": lambda: statistics.fmean(map(stepping.knee_height_m, SIDES)),
            "stepping_variability": stepping.step_time_cv_pct,
            "stepping_asymmetry": lambda: asymmetry_pct(stepping.knee_height_m),
        }
        return {f"{name}_{condition}": compute for name, compute in computes.items()}

    @cached_property
    def _stepping(self) -> dict[str, Stepping]:
        def during(phase: TrialPhase) -> tuple[list[Event], float]:
            return [s for s in self.steps if phase.start_s <= s.end_s <= phase.end_s], phase.end_s

        return {
            condition: Stepping([during(phase) for phase in self.phases(activity)], self.knees_m)
            for condition, activity in zip(
                CONDITIONS, (Activity.STEPPING, Activity.BOTH), strict=True
            )
        }


def _cost_pct(rate_in: Callable[[str], float]) -> float:
    """Positive where doing both at once was worse."""
    single, dual = map(rate_in, CONDITIONS)
    if single <= 0:
        raise NotMeasurable("No answer was correct while standing, so nothing could be lost.")
    return 100 * (single - dual) / single
