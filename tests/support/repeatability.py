"""A measure's noise, from people who repeated a task."""

import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from assessment import analyze
from assessment.analysis import read_for_task
from assessment.measures.definitions import MeasureDefinition
from assessment.quality import Verdict
from assessment.tasks import get_task

# (person, manner of walking) -> the values of the repeats
Repeats = dict[tuple[str, str], list[float]]


def repeats_by_measure(task: str, files: Iterable[tuple[Path, str, str]]) -> dict[str, Repeats]:
    """Of good recordings only, and only of the measures that can be better or worse."""
    found: dict[str, Repeats] = {}
    for path, person, manner in files:
        analysis = analyze(read_for_task(get_task(task), path), task)
        for name, measure in analysis.measures.items():
            usable = analysis.quality.verdict is Verdict.GOOD and not measure.warning
            if usable and measure.value is not None and measure.definition.worse != "neither":
                found.setdefault(name, {}).setdefault((person, manner), []).append(measure.value)
    return {
        name: {key: values for key, values in repeats.items() if len(values) > 1}
        for name, repeats in found.items()
    }


def detectable_change(series: Iterable[list[float]]) -> float:
    """1.96 × √2 × the pooled SD within a series: 95% of pairs of repeats differ by less."""
    spreads = [(len(values) - 1, float(np.var(values, ddof=1))) for values in series]
    variance = sum(free * each for free, each in spreads) / sum(free for free, _ in spreads)
    return 1.96 * math.sqrt(2 * variance)


def noise(repeats: Repeats, definition: MeasureDefinition) -> float:
    """Of the usual or the impaired walks, whichever is noisier; rounded up as it is printed."""
    groups = [
        [values for (_, manner), values in repeats.items() if (manner == "normal") == usual]
        for usual in (True, False)
    ]
    scale: int = 10**definition.decimals
    return math.ceil(scale * max(detectable_change(group) for group in groups if group)) / scale
