"""Results in words, so that the window, the report and the shell cannot disagree."""

from dataclasses import dataclass
from datetime import date, datetime

from app.results.visit import Subject, TaskResult, VisitResults
from assessment.measures.outcome import Measure
from assessment.measures.references import ReferenceComparison, compare
from assessment.quality import Verdict

DISCLAIMER = "Kinecog is a research tool. Its results are not a diagnosis."
SIMULATED = "Simulated data: not a real person"
NOT_MEASURED = "not measured"
ROUGH = "† The sensor gives only a rough figure for this."
SPPB = "Short Physical Performance Battery"

# Not strftime's, which would follow the computer's language while all else is English.
_MONTHS = "January February March April May June July August September October November December"
_MAX_LISTED = 20


@dataclass(frozen=True)
class MeasureLine:
    measure: Measure
    value: str
    comparisons: tuple[ReferenceComparison, ...]
    remarks: tuple[str, ...]  # the reason, the warning, or how it compares

    @property
    def label(self) -> str:
        return self.measure.definition.label + (" †" if self.rough else "")

    @property
    def rough(self) -> bool:
        return self.measure.definition.trust == "poor" and self.measure.value is not None

    @property
    def sides(self) -> tuple[str, ...]:
        """Left and right, without the unit; empty where the measure has no sides."""
        decimals, sides = self.measure.definition.decimals, self.measure.sides.values()
        if self.measure.value is None:
            return ()
        return tuple("–" if each.value is None else f"{each.value:z.{decimals}f}" for each in sides)

    @property
    def flagged(self) -> bool:
        return any(each.worse and each.reference.flags for each in self.comparisons)


def measure_lines(
    result: TaskResult, subject: Subject, *, key_only: bool = False
) -> list[MeasureLine]:
    """None for an unusable recording, whose one reason would stand in every line."""
    if result.analysis is None or result.analysis.quality.verdict is Verdict.UNUSABLE:
        return []
    names = result.task.key_measures if key_only else result.task.measures
    measures = (result.analysis.measures[name] for name in names)
    return [_line(result.task.name, each, subject) for each in measures if each.definition.listed]


def sppb_lines(results: VisitResults) -> list[MeasureLine]:
    return [_line("sppb", measure, results.subject) for measure in results.sppb.values()]


def left_and_right(line: MeasureLine) -> str:
    return "L {}, R {}".format(*line.sides) if line.sides else ""


def key_values(result: TaskResult) -> list[str]:
    lines = measure_lines(result, Subject(), key_only=True)
    return [f"{line.measure.definition.label}: {line.value}." for line in lines]


def task_title(result: TaskResult) -> str:
    analysis = result.analysis
    return result.task.title + (f" ({analysis.device})" if analysis and analysis.device else "")


def event_name(name: str, side: str | None) -> str:
    return (f"{side} {name}" if side else name).capitalize()


def circumstances(result: TaskResult) -> str:
    """What a reader must know of how an attempt was made, and of what was changed in it."""
    conditions = result.conditions
    sentences = [f"Walking aid: {conditions.aid}."] if conditions.aid else []
    sentences += [f"Stopped: {conditions.stop_reason}."] if conditions.stop_reason else []
    if result.analysis and (correction := result.analysis.correction):
        changes = [f"{name} events edited or confirmed" for name in sorted(correction.replaced)]
        changes += (
            ["trimmed to {:.1f}–{:.1f} s".format(*correction.trim_s)] if correction.trim_s else []
        )
        sentences.append(f"Corrected by a clinician: {'; '.join(changes)}.")
    return " ".join(sentences)


def status(result: TaskResult) -> tuple[str, str]:
    """A word for the task's state, and its tone."""
    if result.analysis:
        verdict = result.analysis.quality.verdict.value
        return verdict.capitalize(), verdict
    if result.problem:
        return "Unreadable", "unusable"
    return ("Skipped" if result.skip_reason else "Not done"), "neutral"


def status_in_full(result: TaskResult) -> tuple[str, str]:
    """Where "Good" alone could be taken for a judgement of the patient."""
    word, tone = status(result)
    return (f"{word} recording" if result.analysis else word), tone


def reasons(result: TaskResult) -> tuple[str, ...]:
    if result.analysis:
        return result.analysis.quality.reasons
    return tuple(filter(None, (result.skip_reason, result.problem)))


def long_date(day: date) -> str:
    return f"{day.day} {_MONTHS.split()[day.month - 1]} {day.year}"


def date_and_time(when: datetime) -> str:
    return f"{long_date(when)} at {when:%H:%M}"


def subject_details(subject: Subject) -> str:
    parts = [
        f"ID {subject.code}" if subject.code else None,
        f"born {long_date(subject.birth_date)}" if subject.birth_date else None,
        "age not given" if subject.age_years is None else f"{subject.age_years} years",
        subject.sex,
    ]
    return " · ".join(filter(None, parts))


def _line(task: str, measure: Measure, subject: Subject) -> MeasureLine:
    definition = measure.definition
    if measure.value is None:
        return MeasureLine(measure, NOT_MEASURED, (), (measure.reason or "",))
    comparisons = tuple(compare(task, measure, subject.age_years, subject.sex))
    remarks = [c.sentence(definition.format(c.value)) for c in comparisons]
    if 1 < len(measure.each) <= _MAX_LISTED:
        each = ", ".join(f"{value:.{definition.decimals}f}" for value in measure.each)
        remarks.append(f"Each: {each}.")
    if measure.warning:
        remarks.append(measure.warning)
    return MeasureLine(measure, definition.format(measure.value), comparisons, tuple(remarks))
