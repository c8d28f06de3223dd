"""The dual task's trials and costs in words and points, for the window and the report alike."""

import math
from dataclasses import dataclass

from app.results.text.wording import NOT_MEASURED
from assessment.analysis import Analysis
from assessment.measures.definitions import measure_definitions
from assessment.measures.dual.performance import CONDITIONS
from assessment.measures.dual.task import DualTaskDetail
from assessment.measures.outcome import Measure
from messages import joined, msg, with_remark

COST_TITLE = msg("What doing both costs")
COST_AXES = (msg("Stepping cost (%)"), msg("Thinking cost (%)"))
COST_CAPTION = msg(
    "Right of the centre, the stepping slowed; above it, fewer correct answers were given. The "
    "large dot is all trials together, and the numbers are single trials. Kinecog has no norms."
)
NO_COSTS = msg("No plot: one of the two costs was not measured.")
TRIALS_TITLE = msg("Trial by trial")
TRIALS_CAPTION = msg("Each cell is single task / dual task.")

_BY_TRIAL = {
    "answer_speed": msg("Answer speed"),
    "correct_rate": msg("Correct rate"),
    "response_time": msg("Response time"),
    "stepping_rate": msg("Stepping rate"),
    "knee_height": msg("Knee height"),
    "stepping_variability": msg("Step variability"),
    "stepping_asymmetry": msg("Step asymmetry"),
}
_AXIS_STEP_PCT = 20


@dataclass(frozen=True)
class CostPoint:
    trial: int | None  # None for all of them together
    stepping_pct: float
    thinking_pct: float


def detail_of(analysis: Analysis) -> DualTaskDetail | None:
    return analysis.detail if isinstance(analysis.detail, DualTaskDetail) else None


def cost_points(analysis: Analysis) -> list[CostPoint]:
    detail = detail_of(analysis)
    points = []
    for trial, measures in [(None, analysis.measures), *(detail.trials.items() if detail else ())]:
        stepping, thinking = measures["stepping_cost"].value, measures["thinking_cost"].value
        if stepping is not None and thinking is not None:
            points.append(CostPoint(trial, stepping, thinking))
    return points


def cost_reach_pct(points: list[CostPoint]) -> int:
    """Both axes run this far each way from 0, so that neither cost looks larger than it is."""
    largest = max(max(abs(point.stepping_pct), abs(point.thinking_pct)) for point in points)
    return _AXIS_STEP_PCT * max(2, math.ceil(1.1 * largest / _AXIS_STEP_PCT))


def trial_table(detail: DualTaskDetail) -> list[list[str]]:
    """The heading's row first."""
    rows = [["", *(run.title for run in detail.counted.values())]]
    for name, label in _BY_TRIAL.items():
        definition = measure_definitions()[f"{name}_single"]
        cells = [
            joined(" / ", (_number(measures[f"{name}_{each}"]) for each in CONDITIONS))
            for measures in detail.trials.values()
        ]
        rows.append([with_remark(label, definition.unit), *cells])
    return rows


def _number(measure: Measure) -> str:
    if measure.value is None:
        return NOT_MEASURED
    return f"{measure.value:.{measure.definition.decimals}f}"
