"""What a measure function hands back: measures, events, curves to plot and remarks."""

import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from assessment.arrays import Floats
from assessment.errors import NotMeasurable
from assessment.measures.definitions import MeasureDefinition, measure_definitions
from assessment.quality import Finding, Verdict


@dataclass(frozen=True)
class Measure:
    """A value, or the reason why there is none."""

    definition: MeasureDefinition
    value: float | None
    reason: str | None = None
    warning: str | None = None  # what a reader of the value must know
    each: tuple[float, ...] = ()  # the repetitions, where the value is their mean


@dataclass(frozen=True)
class Event:
    """Times count from the recording's first frame."""

    name: str
    start_s: float
    end_s: float
    side: str | None = None


@dataclass(frozen=True, eq=False)
class Plot:
    """Curves on the motion's time axis that show where the measures come from."""

    title: str
    unit: str
    curves: dict[str, Floats]


@dataclass
class Outcome:
    measures: dict[str, Measure] = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def measure(self, name: str, compute: Callable[[], float], warning: str | None = None) -> None:
        """Records the value or, if `compute` raises NotMeasurable, its reason."""
        definition = measure_definitions()[name]
        try:
            value = float(compute())
            if not math.isfinite(value):
                raise NotMeasurable("The joints that it needs were not seen.")
            self.measures[name] = Measure(definition, value, warning=warning)
        except NotMeasurable as reason:
            self.measures[name] = Measure(definition, None, str(reason))

    def mean(self, name: str, compute: Callable[[], list[float]]) -> None:
        """Records the mean of the repetitions, and keeps each of them beside it."""
        self.measure(name, lambda: statistics.mean(compute()))
        if self.measures[name].value is not None:
            self.measures[name] = replace(self.measures[name], each=tuple(compute()))

    def doubt(self, text: str) -> None:
        self.findings.append(Finding(Verdict.DOUBTFUL, text))

    def note(self, text: str) -> None:
        self.findings.append(Finding(Verdict.GOOD, text))
