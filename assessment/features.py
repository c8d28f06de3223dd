"""The feature bank: every number that a model may be trained on, under a name that stays."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from assessment.measures.definitions import measure_definitions
from assessment.measures.motor import sppb
from assessment.measures.outcome import Measure, Outcome
from assessment.measures.signal_statistics import STATISTICS, statistics_of
from assessment.measures.task_signals import signal_names, signals_of
from assessment.signals.skeleton.motion import Motion, frames_in
from assessment.skeleton import SIDES
from assessment.tasks import Task, all_tasks
from messages import joined, labelled, msg


@dataclass(frozen=True)
class Feature:
    name: str  # "<task>.<measure>", "<task>.<measure>.<side>" or "<task>.<signal>.<statistic>"
    tasks: tuple[str, ...]  # the actions that must be done to get it
    family: Literal["motor", "time", "frequency"]
    label: str  # in plain words, with its action
    unit: str
    revision: int = 1  # raised when its meaning changes
    device: str | None = None


@cache
def feature_definitions() -> dict[str, Feature]:
    features = [
        _of_device(task, device, feature)
        for task in all_tasks()
        for device in task.devices or (None,)
        for feature in (*_motor_features(task), *_statistics(task))
    ]
    for name, tasks in sppb.TASKS_BY_MEASURE.items():
        measure = measure_definitions()[f"sppb_{name}"]
        features.append(
            Feature(f"sppb.{name}", tasks, "motor", measure.label, measure.unit, measure.revision)
        )
    return {feature.name: feature for feature in features}


def named_for(task: Task, device: str | None, name: str) -> str:
    """A task's first device has the plain names, and each other one has features of its own."""
    return name if device in (None, *task.devices[:1]) else f"{name}.{device}"


def measure_features(prefix: str, measures: Mapping[str, Measure]) -> dict[str, float]:
    """A value with a warning, such as a time over the wrong distance, is not fit for a model."""
    named = {f"{prefix}.{name}": measure for name, measure in measures.items()}
    for name, measure in list(named.items()):
        named |= {f"{name}.{side}": each for side, each in measure.sides.items()}
    return {name: m.value for name, m in named.items() if m.value is not None and not m.warning}


def signal_features(task: Task, motion: Motion | None, outcome: Outcome) -> dict[str, float]:
    """The time and frequency families, over the stretches in which the task is being done."""
    if motion is None or not (outcome.active_s and task.signals):
        return {}
    signals = signals_of(motion) | outcome.signals
    features: dict[str, float] = {}
    for name in signal_names(task.signals).keys() & signals.keys():
        side = name.rpartition("_")[2]
        spans_s = outcome.active_s.get(side, outcome.active_s.get(None, []))
        pieces = [signals[name][frames_in(a) : frames_in(b) + 1] for a, b in spans_s]
        features |= {f"{task.name}.{name}.{k}": v for k, v in statistics_of(pieces).items()}
    return dict(sorted(features.items()))


def _of_device(task: Task, device: str | None, feature: Feature) -> Feature:
    name = named_for(task, device, feature.name)
    label = (
        feature.label if name == feature.name else joined(", ", [feature.label, msg(device or "")])
    )
    return replace(feature, name=name, label=label, device=device)


def _motor_features(task: Task) -> Iterator[Feature]:
    for name in task.measures:
        measure = measure_definitions()[name]
        for side in ("", *(SIDES if measure.sided or task.each_side else ())):
            yield Feature(
                ".".join(filter(None, [task.name, name, side])),
                (task.name,),
                "motor",
                joined(", ", [labelled(task.title, measure.label), msg(side)]),
                measure.unit,
                measure.revision,
            )


def _statistics(task: Task) -> Iterator[Feature]:
    for signal, (label, unit) in signal_names(task.signals).items():
        for name, statistic in STATISTICS.items():
            yield Feature(
                f"{task.name}.{signal}.{name}",
                (task.name,),
                statistic.family,
                msg("{title}: {statistic} of {signal}", task.title, statistic.label, label),
                statistic.unit or unit,
            )
