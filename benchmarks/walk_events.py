"""Steps, cadence, regularity and the turn from the lower back, against the labelled events.

python -m benchmarks.walk_events
"""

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


def print_parkinsons() -> None:
    paths = sorted((DATA / "wearable" / "daphnet").glob("*.txt"))
    ours, ankles = np.array([pair for path in paths for pair in cadences_with_parkinsons(path)]).T
    errors = np.abs(ours / ankles - 1)
    print(
        f"Parkinson's, trunk against ankle, {len(ours)} stretches: {np.isnan(ours).sum()} not "
        f"measured; median difference {np.nanmedian(errors):.1%}, {(errors <= 0.02).sum()} within "
        f"2%, {(errors <= 0.05).sum()} within 5%, worst {np.nanmax(errors):.0%}"
    )


def main() -> None:
    pairs = [(analysis_of(trial), Labels.of(trial)) for trial in TRIALS]

    def values(name: str) -> Floats:
        return np.array([analysis.measures[name].value for analysis, _ in pairs], dtype=float)

    errors = np.abs(values("cadence") / [labels.cadence_per_min for _, labels in pairs] - 1)
    print(
        f"Cadence in {len(pairs)} trials: mean error {errors.mean():.1%}, "
        f"worst {errors.max():.1%}; {(errors <= 0.02).sum()} within 2%"
    )
    found, true = [], []
    for analysis, labels in pairs:
        ours_s = times_of(analysis, "step")[:, 0]
        found.append(offsets_s(np.concatenate(labels.straight(labels.strikes_s)), ours_s))
        true.append(offsets_s(np.concatenate(labels.straight(ours_s)), labels.strikes_s))
    late_s, off_s = np.concatenate(found), np.concatenate(true)
    matched = np.abs(late_s) <= MATCH_S
    print(
        f"Heel strikes outside the turn: {matched.mean():.1%} of {len(late_s)} found within "
        f"{MATCH_S} s, {np.mean(np.abs(off_s) <= MATCH_S):.1%} of ours are labelled; "
        f"mean error {1000 * np.abs(late_s[matched]).mean():.0f} ms"
    )
    labelled = np.array([len(labels.strikes_s) for _, labels in pairs])
    extra = values("steps") - labelled
    print(
        f"Steps counted, turn included: {extra.mean():+.1f} of {labelled.mean():.1f} "
        f"({extra.min():+.0f} to {extra.max():+.0f})"
    )
    turns = [(times_of(analysis, "turn"), labels.turn_s) for analysis, labels in pairs]
    wrong_s = np.array([ours[0] - theirs for ours, theirs in turns if len(ours) == 1])
    start_s, end_s = np.abs(wrong_s).mean(axis=0)
    longer_s = np.diff(wrong_s)
    print(
        f"Exactly one turn in {len(wrong_s)} trials; mean error of its start {start_s:.2f} s, its "
        f"end {end_s:.2f} s, its time {np.abs(longer_s).mean():.2f} s (bias {longer_s.mean():+.2f})"
    )
    cv = [labels.stride_time_cv for _, labels in pairs]
    for name in ("step_regularity", "stride_regularity"):
        each = values(name)
        first, second = each.reshape(-1, 2).T  # each person's two trials are neighbours
        print(
            f"{name}: {each.min():.2f} to {each.max():.2f}; r = {np.corrcoef(each, cv)[0, 1]:.2f} "
            f"with the labelled strides' variation; two trials differ by "
            f"{np.abs(first - second).mean():.2f}"
        )
    print_parkinsons()


if __name__ == "__main__":
    main()
