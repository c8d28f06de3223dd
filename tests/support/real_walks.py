"""The real walks with body-worn sensors, and their labelled events."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from assessment.analysis import Analysis, analyze, read_for_task
from assessment.arrays import Floats
from assessment.recording.recording import Origin
from assessment.recording.wearable.reader import open_wearable
from assessment.recording.wearable.recordings import recording_of
from assessment.signals.filters import low_pass
from assessment.tasks import get_task
from tests.support.real_data import DATA

TRIALS = sorted((DATA / "wearable" / "lower-back").glob("*_lb.txt"))
RATE_HZ, DAPHNET_HZ = 100, 64
MATCH_S = 0.15


@dataclass(frozen=True, eq=False)
class Labels:
    strikes_s: Floats
    turn_s: Floats  # start, end

    @classmethod
    def of(cls, trial: Path) -> "Labels":
        """Events after the labelled end of the trial are left out."""
        labels = json.loads(trial.with_name(trial.name.replace("_lb.txt", ".json")).read_text())
        strikes = np.sort([e[1] for e in labels["LeftFootEvents"] + labels["RightFootEvents"]])
        kept = strikes[strikes <= labels["TrialBoundaries"][1]]
        return cls(kept / RATE_HZ, np.array(labels["UTurnBoundaries"]) / RATE_HZ)

    def straight(self, times_s: Floats) -> list[Floats]:
        return [times_s[times_s < self.turn_s[0]], times_s[times_s > self.turn_s[1]]]

    @property
    def cadence_per_min(self) -> float:
        """From the mean of all labelled steps outside the turn."""
        steps_s = np.concatenate([np.diff(each) for each in self.straight(self.strikes_s)])
        return float(60 / steps_s.mean())

    @property
    def stride_time_cv(self) -> float:
        strides_s = np.concatenate([s[2:] - s[:-2] for s in self.straight(self.strikes_s)])
        return float(strides_s.std() / strides_s.mean())


def analysis_of(trial: Path) -> Analysis:
    return analyze(read_for_task(get_task("walk-10m"), trial), "walk-10m")


def times_of(analysis: Analysis, name: str) -> Floats:
    return np.array([(e.start_s, e.end_s) for e in analysis.events if e.name == name])


def offsets_s(times_s: Floats, others_s: Floats) -> Floats:
    """From each time to the nearest of the others."""
    differences_s = others_s - times_s[:, None]
    return np.asarray(differences_s[np.arange(len(times_s)), np.abs(differences_s).argmin(axis=1)])


def cadences_with_parkinsons(path: Path) -> list[tuple[float, float]]:
    """The trunk's cadence and the ankle's, in each 15 s of rhythmic walking without a freeze.

    Daphnet labels no steps. One ankle repeats once a stride, which makes it an independent check.
    """
    block = open_wearable(path).read()
    ankle, trunk = (
        next(s for s in block.signals if s.sensor.placement == place)
        for place in ("ankle", "lower-back")
    )
    (label,) = block.labels.values()
    size, pairs = 15 * DAPHNET_HZ, []
    for start in range(0, len(label) - size, size):
        swing = low_pass(ankle.values[start : start + size], 3.0, DAPHNET_HZ)
        swing -= swing.mean(axis=0)
        lags = np.arange(round(0.7 * DAPHNET_HZ), round(1.9 * DAPHNET_HZ))
        alike = np.array([np.mean(swing[lag:] * swing[:-lag]) for lag in lags]) / swing.var()
        rhythmic = swing.std() > 0.5 and alike.max() > 0.6 and 0 < alike.argmax() < len(lags) - 1
        if rhythmic and (label[start : start + size] == 1).all():
            part = recording_of([trunk.part(start, start + size)], Origin("file"))
            cadence = analyze(part, "walk-10m").measures["cadence"].value
            pairs.append((cadence or np.nan, 120 * DAPHNET_HZ / lags[alike.argmax()]))
    return pairs
