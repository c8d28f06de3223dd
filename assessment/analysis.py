"""One recording, analysed as one task."""

from dataclasses import dataclass, replace

from assessment.errors import NotMeasurable
from assessment.measures.definitions import measure_definitions
from assessment.measures.outcome import Event, Measure, Outcome, Plot
from assessment.quality import Finding, Quality, Verdict, judge
from assessment.recording.recording import Recording
from assessment.signals.clean import clean
from assessment.signals.motion import Motion
from assessment.tasks import Task, get_task
from assessment.version import __version__


@dataclass(frozen=True, eq=False)
class Analysis:
    task: Task
    quality: Quality
    measures: dict[str, Measure]  # every measure of the task, with a value or a reason
    events: tuple[Event, ...]
    simulated: bool
    duration_s: float
    motion: Motion | None  # None where nobody could be followed
    plots: tuple[Plot, ...]
    version: str = __version__


def analyze(recording: Recording, task: str) -> Analysis:
    """Measures a recording. A poor or wrong one gives reasons, never an exception.

    Raises InputError if there is no such task.
    """
    definition = get_task(task)
    motion = None
    findings: list[Finding] = []
    try:
        motion, findings = clean(recording)
        outcome = definition.measure_function()(motion)
    except NotMeasurable as reason:
        outcome = _nothing_measured(definition, str(reason))
    return Analysis(
        task=definition,
        quality=judge(outcome.findings + findings),
        measures={name: _warned(outcome.measures[name], findings) for name in definition.measures},
        events=tuple(sorted(outcome.events, key=lambda event: event.start_s)),
        simulated=recording.origin.simulated,
        duration_s=recording.duration_s,
        motion=motion,
        plots=tuple(outcome.plots),
    )


def _warned(measure: Measure, findings: list[Finding]) -> Measure:
    if measure.value is None or not measure.definition.rests_on_the_clock:
        return measure
    warnings = [measure.warning, *(finding.timing_warning for finding in findings)]
    return replace(measure, warning=" ".join(filter(None, warnings)) or None)


def _nothing_measured(task: Task, reason: str) -> Outcome:
    measures = {name: Measure(measure_definitions()[name], None, reason) for name in task.measures}
    return Outcome(measures, findings=[Finding(Verdict.UNUSABLE, reason)])
