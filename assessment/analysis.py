"""One recording, analysed as one task."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

from assessment.errors import NotMeasurable
from assessment.features import measure_features, named_for, signal_features
from assessment.measures.definitions import measure_definitions, trust_in
from assessment.measures.outcome import Event, Measure, Outcome, Plot
from assessment.measures.trial import UNCORRECTED, Correction, Trial
from assessment.progress import OnProgress, unwatched
from assessment.quality import Finding, Quality, Verdict, judge
from assessment.recording.files import read_recording
from assessment.recording.recording import Recording
from assessment.registry import named
from assessment.sensors import SensorProfile
from assessment.signals.skeleton.motion import Motion
from assessment.tasks import Task, get_task
from assessment.version import __version__
from messages import joined, msg, recalled


@dataclass(frozen=True, eq=False)
class Analysis:
    """What `analyze` found in one recording. Times count from the recording's start.

    Attributes:
        task: the definition of the task as which it was measured.
        quality: a verdict of good, doubtful or unusable, and the reasons, the gravest first.
        measures: every measure of the task by name, with a value or the reason why it has none.
            Its `definition` gives the unit, and how far it can be trusted on this sensor.
        events: rises, steps, turns and the like, in order of time.
        recording, correction: what was measured, and what a clinician changed.
        motion: the clean skeleton at an even 30 Hz; None where none was followed.
        plots: the curves from which the measures come.
        detail: what the pages of the task's own family need.
        device: which one was used, where a task can be done with several.
        version: of the Kinecog that computed it.
    """

    task: Task
    quality: Quality
    measures: dict[str, Measure]
    events: tuple[Event, ...]
    recording: Recording
    correction: Correction
    motion: Motion | None
    plots: tuple[Plot, ...]
    detail: object = None
    device: str | None = None
    _bank: Callable[[], dict[str, float]] = dict  # put off: only training and scoring need it
    version: str = __version__

    @property
    def sensor(self) -> SensorProfile | None:
        """None for a wearable, a mouse or a trace."""
        return self.recording.sensor

    @property
    def simulated(self) -> bool:
        return self.recording.origin.simulated

    @property
    def duration_s(self) -> float:
        return self.recording.duration_s

    @cached_property
    def features(self) -> dict[str, float]:
        """This task's part of the feature bank. What was not measured is left out."""
        found = measure_features(self.task.name, self.measures) | self._bank()
        return {named_for(self.task, self.device, name): value for name, value in found.items()}


def analyze(recording: Recording, task: str) -> Analysis:
    """Measures a recording. A poor or wrong one gives reasons, never an exception.

    `task` is a name such as "tug"; docs/measures.md lists them, and defines each measure.
    Raises InputError if there is no such task.
    """
    return analyze_as(get_task(task), recording)


def analyze_as(task: Task, recording: Recording, correction: Correction = UNCORRECTED) -> Analysis:
    trial = Trial(recording, correction, task.view)
    try:
        outcome: Outcome = named("assessment.measures", task.measured_by)(trial)
    except NotMeasurable as reason:
        outcome = _nothing_measured(task, reason)
    faults = [Finding(Verdict.DOUBTFUL, recalled(text)) for text in recording.origin.faults]
    if (sensor := recording.sensor) and not sensor.known:
        text = msg(
            "This version of Kinecog does not know the sensor “{name}”, so it cannot tell how far "
            "the measures can be trusted. Update Kinecog.",
            sensor.name,
        )
        faults.append(Finding(Verdict.DOUBTFUL, text))
    graded = {name: outcome.measures[name].graded(trust_in(name, sensor)) for name in task.measures}
    # What a clinician has marked stays in view even where no measure uses it.
    unshown = correction.replaced - {event.name for event in outcome.events}
    marked = [event for name in sorted(unshown) for event in trial.events(name, list)]
    clock_holds = not any(finding.timing_warning for finding in trial.findings)
    return Analysis(
        task=task,
        quality=judge(faults + outcome.findings + trial.findings),
        measures={name: _warned(measure, trial.findings) for name, measure in graded.items()},
        events=tuple(sorted(outcome.events + marked, key=lambda event: event.start_s)),
        recording=recording,
        correction=correction,
        motion=trial.cleaned,
        plots=tuple(outcome.plots),
        detail=outcome.detail,
        device=outcome.device,
        _bank=partial(signal_features, task, trial.cleaned if clock_holds else None, outcome),
    )


def read_for_task(
    task: Task, path: Path, *, fps: float | None = None, on_progress: OnProgress = unwatched
) -> Recording:
    """Reads a file with the task's own reader, if it has one."""
    read = named("assessment.recording", task.read_by) if task.read_by else read_recording
    recording: Recording = read(path, fps=fps, on_progress=on_progress)
    return recording


def _warned(measure: Measure, findings: list[Finding]) -> Measure:
    sides = {side: _warned(each, findings) for side, each in measure.sides.items()}
    if measure.value is None or not measure.definition.rests_on_the_clock:
        return replace(measure, sides=sides)
    warnings = [measure.warning, *(finding.timing_warning for finding in findings)]
    return replace(measure, warning=joined(" ", warnings) or None, sides=sides)


def _nothing_measured(task: Task, reason: NotMeasurable) -> Outcome:
    measures = {
        name: Measure(measure_definitions()[name], None, str(reason)) for name in task.measures
    }
    shown = reason.shown if isinstance(reason.shown, Outcome) else Outcome()
    return Outcome(measures, shown.events, shown.plots, [Finding(Verdict.UNUSABLE, str(reason))])
