"""The noise of each measure when one person repeats a task, for resources/changes.toml.

python -m benchmarks.repeatability
"""

import math
from collections.abc import Iterable
from itertools import combinations
from pathlib import Path

import numpy as np

from assessment import analyze
from assessment.analysis import read_for_task
from assessment.measures.definitions import MeasureDefinition, measure_definitions
from assessment.quality import Verdict
from assessment.tasks import get_task
from tests.support.real_data import DATA, SKELETONS

# (person, manner of walking) -> the values of the repeats
Repeats = dict[tuple[str, str], list[float]]

_MIN_PEOPLE = 8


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


def false_marks(repeats: Repeats, definition: MeasureDefinition) -> tuple[int, int]:
    """Pairs of one person's repeats that exceed the noise of the other people; and all pairs."""
    marks = []
    for (person, _), values in repeats.items():
        others = {key: each for key, each in repeats.items() if key[0] != person}
        limit = noise(others, definition)
        marks += [abs(a - b) > limit for a, b in combinations(values, 2)]
    return sum(marks), len(marks)


def report(task: str, files: Iterable[tuple[Path, str, str]]) -> None:
    print(f"[{task}]")
    marked = pairs = 0
    for name, repeats in repeats_by_measure(task, files).items():
        definition, people = measure_definitions()[name], len({person for person, _ in repeats})
        if people < _MIN_PEOPLE:
            print(f"# {name}: not measured, as only {people} people repeat it")
            continue
        wrong, count = false_marks(repeats, definition)
        marked, pairs = marked + wrong, pairs + count
        walks = sum(map(len, repeats.values()))
        print(
            f"{name} = {noise(repeats, definition):g}  # {definition.unit}; {people} people, "
            f"{walks} walks; {wrong / count:.1%} of {count} held-out pairs marked"
        )
    print(f"# all measures: {marked / pairs:.1%} of {pairs} held-out pairs marked\n")


def main() -> None:
    kinect = sorted((SKELETONS / "acted-gaits").glob("*.csv"))
    names = [path.stem.rpartition("_")[0].split("_", 1) for path in kinect]
    report("natural-walk", [(p, n[0], n[1]) for p, n in zip(kinect, names, strict=True)])
    worn = sorted((DATA / "wearable" / "lower-back").glob("*_lb.txt"))
    report("walk-10m", [(path, path.name.partition("-")[0], "normal") for path in worn])


if __name__ == "__main__":
    main()
