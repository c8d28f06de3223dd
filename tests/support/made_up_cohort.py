"""A dozen made-up people, as the numbers that each training target's methods take.

The frozen models in tests/formats/models-v2 were trained on them and scored on `NEWCOMER`, so
these formulas must not change.
"""

from pathlib import Path
from typing import Any

import numpy as np

from app.scoring.target import Examples, Target
from assessment.measures.channels import Channels
from assessment.recording.wearable.sensors import Placement, Quantity, Sensor, Signal
from assessment.signals.freezing.labels import Marks
from models.dual_task.samples import Sample
from models.files.card import Input
from models.validation.people import People

ILLNESS = np.array([0.9, 0.1, 0.7, 0.3, 1.0, 0.0, 0.5, 0.55, 0.8, 0.2, 0.65, 0.4])
ILL = ILLNESS > 0.52
NEWCOMER = (99, 0.6)  # a seed, and how ill


def features_of(seed: int, illness: float) -> dict[str, float]:
    noise = np.random.RandomState(seed).normal(0, 0.2, 4)
    return dict(zip("abcd", (illness * np.array([1, -1, 0.5, 0]) + noise).tolist(), strict=True))


def signal_of(target: Target, seed: int, illness: float, marked_ill: bool = False) -> Any:
    rng = np.random.RandomState(seed)
    if target.tasks == ("dual-task",):
        single, dual = (rng.normal(0, 0.1 + illness / 9, (3, n, 25, 3)) for n in (160, 260))
        answers = rng.normal(1 - illness, 0.1, (4, 3))
        return Sample(list(single.astype(np.float32)), list(dual.astype(np.float32)), answers)
    if target.tasks == ("freezing",):
        times_s = np.arange(24 * 64) / 64
        trembling = illness * ((times_s > 10) & (times_s < 16))
        waves = [np.sin(2 * np.pi * hz * times_s) for hz in (1, 6)]
        swing = 5 * (1 - trembling) * waves[0] + 3 * trembling * waves[1]
        values = rng.normal([0, 9.81, 0], 0.2, (len(times_s), 3)) + swing[:, None]
        signal = Signal(Sensor(Quantity.ACCELERATION, Placement.ANKLE), times_s, values)
        return [signal], Marks(((10.0, 16.0),) if marked_ill else (), ((0.0, 24.0),))
    wave = np.sin(np.arange(100) / 2)[:, None] * [1, 1.2 - illness]
    return Channels(("left", "right"), (wave + rng.normal([0, -illness], 0.3, wave.shape),))


def examples_of(target: Target, workspace: Path, people: People | None = None) -> Examples:
    """Other `people` change the labels, and nothing that was measured."""
    people = People.of(ILL) if people is None else people
    return Examples(
        people=people,
        features=tuple(Input(name=name, label=name, unit="") for name in "abcd"),
        x=np.array([[*features_of(*each).values()] for each in enumerate(ILLNESS)]),
        signals=[signal_of(target, k, ILLNESS[k], people.positive[k]) for k in range(len(people))],
        quantity=28 - 4 * ILLNESS - 4 * people.positive,
        ages_years=70 + 10 * ILLNESS + np.arange(len(people)) % 5,
        repeats=1,
        quick=True,
        workspace=workspace,
    )
