"""The freezing detector on people whom it has not seen: python -m benchmarks.freezing"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.signal import periodogram, resample_poly
from scipy.spatial.transform import Rotation

from app.scoring.freezing import training
from app.scoring.freezing.training import Trainer, Variation, Walk
from app.workflows.files.freezing_file import screen_file
from assessment.arrays import Floats
from assessment.recording.wearable.mapping import Mapping
from assessment.recording.wearable.sensors import GRAVITY_M_S2, Placement, Signal
from assessment.signals.freezing.agreement import Agreement
from assessment.signals.freezing.detector import Decider, Decisions
from assessment.signals.freezing.spectra import STEP_S, middle_s
from assessment.signals.freezing.weights import networks_from
from benchmarks.freezing_data import DaphnetRun, daphnet_runs
from models.freezing.learners import Learner, bagged_celm, logistic_regression
from models.validation.figures import auc
from models.validation.folds import in_folds
from models.validation.people import People
from tests.support.real_data import DATA

ANKLE, THIGH, BACK = Placement.ANKLE, Placement.THIGH, Placement.LOWER_BACK
_RATE_HZ = 64


def report(title: str, agreement: Agreement) -> None:
    truth, moving = agreement.truth.astype(np.int64), agreement.moving
    median_s, slow_s = np.quantile(agreement.delays_s, [0.5, 0.9])
    print(
        f"{title:34} AUC {auc(truth, agreement.probability):.3f} "
        f"({auc(truth[moving], agreement.probability[moving]):.3f} in motion); "
        f"{len(agreement.delays_s)}/{agreement.marked_episodes} episodes, "
        f"{agreement.false_alarms_per_hour:.1f} false alarms/h; "
        f"delay {median_s:.1f} s (90%: {slow_s:.1f} s)"
    )


def classic_freeze_index(run: DaphnetRun, decisions: Decisions) -> Floats:
    """Bächlin et al. 2010: the ankle's vertical axis over 4 s, and 0 where it hardly moves."""
    vertical = np.pad(np.nan_to_num(run.block.signals[0].values[:, 1]), 2 * _RATE_HZ, "edge")
    starts = (middle_s(decisions.windows) * _RATE_HZ).astype(int)
    hz, power = periodogram(vertical[starts[:, None] + np.arange(4 * _RATE_HZ)], _RATE_HZ)
    locomotor, freeze = (power[:, (hz >= a) & (hz < b)].sum(axis=1) for a, b in ((0.5, 3), (3, 8)))
    return np.asarray(np.where(decisions.moving, freeze / (locomotor + 1e-12), 0))


def at_rate(rate_hz: int) -> Callable[[Signal], Signal]:
    def change(signal: Signal) -> Signal:
        values = resample_poly(np.nan_to_num(signal.values), rate_hz, _RATE_HZ, padtype="edge")
        return Signal(signal.sensor, np.arange(len(values)) / rate_hz, values)

    return change


def with_values(change: Callable[[Floats], Floats]) -> Callable[[Signal], Signal]:
    return lambda signal: replace(signal, values=change(signal.values))


def other_sensors(runs: list[DaphnetRun], trainer: Trainer) -> None:
    """Each person's ankle, changed in ways that training did not see, under the others' model."""
    rng, g = np.random.default_rng(0), GRAVITY_M_S2
    variations = {
        "a third of the movement": Variation(size=1 / 3),
        "1.3 times the tempo": Variation(tempo=1.3),
        "twice as sharp": Variation(sharpness=2),
        "half as sharp": Variation(sharpness=0.5),
    }
    changes = {
        "turned at random": with_values(lambda v: v @ Rotation.random(rng=rng).as_matrix()),
        "at 25 Hz": at_rate(25),
        "at 200 Hz": at_rate(200),
        "range of ±2 g": with_values(lambda v: np.clip(v, -2 * g, 2 * g)),
        "noise of 0.03 g": with_values(lambda v: v + rng.normal(0, 0.03 * g, v.shape)),
        **{title: variation.of_signal for title, variation in variations.items()},
    }
    folds = in_folds(lambda split: networks_from(trainer.fit(split.fitting)), trainer.people)
    models = {runs[row].person: networks for rows, networks in folds for row in rows}
    for title, change in changes.items():
        decided = [
            Decider(models[run.person]).decide(training.features_of([change(run.block.signals[0])]))
            for run in runs
        ]
        marks = [variations.get(title, Variation()).of_marks(run.marks) for run in runs]
        report(f"Ankle, {title}", Agreement.of(decided, marks))


def healthy_turns() -> None:
    paths = sorted((DATA / "wearable" / "lower-back").glob("*_lb.txt"))
    found = [screen_file(path, Mapping()).screening for path in paths]
    moving_min = sum(each.decisions.moving.sum() for each in found) * STEP_S / 60
    print(
        f"{len(found)} healthy walks with a turn, another lab's lower-back sensor, "
        f"{moving_min:.1f} min in motion: {sum(len(f.episodes_s) for f in found)} false alarms"
    )


def main() -> None:
    runs = daphnet_runs()
    walks, person = [Walk.of(r.block.signals, r.marks) for r in runs], [r.person for r in runs]
    marks = [run.marks for run in runs]
    people = People.of([bool(each.freezes_s) for each in marks], person)

    def held_out(learner: Learner, *placements: Placement) -> list[Decisions]:
        return Trainer(walks, people, learner, placements).held_out()

    for placements in ([ANKLE], [ANKLE, BACK], [ANKLE, THIGH, BACK], [THIGH], [BACK]):
        decided = held_out(logistic_regression, *placements)
        report(", ".join(placements), Agreement.of(decided, marks))
    report("ankle, bagged C-ELM", Agreement.of(held_out(bagged_celm, ANKLE), marks))

    decided = held_out(logistic_regression, ANKLE)
    ankle = Agreement.of(decided, marks)
    indexed = [
        replace(d, probability=classic_freeze_index(r, d))
        for r, d in zip(runs, decided, strict=True)
    ]
    classic = Agreement.of(indexed, marks)
    print(
        f"Classic freeze index: AUC {auc(classic.truth.astype(np.int64), classic.probability):.3f}"
    )
    late_s = [delay_s for delay_s in ankle.delays_s if delay_s]
    print(
        f"The cue already sounded at the start of {len(ankle.delays_s) - len(late_s)} freezes; "
        f"the others' median delay is {np.median(late_s):.1f} s"
    )
    print(f"{ankle.hours * 60:.0f} min judged. The ankle alone, by person:")
    for who in sorted(set(person)):
        own = np.array(person)[ankle.walk] == who
        truth = ankle.truth[own]
        figure = (
            f"{auc(truth.astype(np.int64), ankle.probability[own]):.3f}" if truth.any() else "-"
        )
        print(
            f"  {who}: AUC {figure}; frozen {truth.mean():.1%}, "
            f"found {ankle.flagged[own].mean():.1%}"
        )
    other_sensors(runs, Trainer(walks, people, logistic_regression))
    healthy_turns()


if __name__ == "__main__":
    main()
