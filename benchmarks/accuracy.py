"""Accuracy on real recordings, and the shipped models' figures.

python -m benchmarks.accuracy
"""

import numpy as np

from app.scoring.scores import reference_models
from assessment import analyze, read_recording
from assessment.arrays import Floats
from tests.support.real_data import SKELETONS
from tests.support.real_skeletons import (
    acted_gaits,
    held_out_turn_errors_s,
    labelled_trials,
    sensor_pair_differences,
    tug_errors_s,
    value,
    with_frames_dropped,
)


def _summary(errors: Floats) -> str:
    size = np.abs(errors)
    return (
        f"median {np.median(size):.2f}, largest {size.max():.2f}, mean signed {errors.mean():+.2f}"
    )


def main() -> None:
    total_s, turn_s = tug_errors_s().T
    print(f"TUG total time, error in s over {len(total_s)} trials: {_summary(total_s)}")
    print(f"TUG turn time: {_summary(turn_s)}")
    print(f"TUG turn time, constants chosen on other trials: {_summary(held_out_turn_errors_s())}")
    pairs = [
        (analyze(trial, "tug"), analyze(with_frames_dropped(trial, 0.1, seed), "tug"))
        for seed, (trial, _, _) in enumerate(labelled_trials())
    ]
    for name in ("total_time", "turn_time", "gait_speed", "cadence"):
        changes = np.array([value(b, name) - value(a, name) for a, b in pairs])
        print(f"Change in {name} with a tenth of the frames dropped: {_summary(changes)}")

    speed_pct, cadence_pct = 100 * sensor_pair_differences().T
    print(f"Two sensors, difference in % over {len(speed_pct)} pairs: speed {_summary(speed_pct)}")
    print(f"Two sensors: cadence {_summary(cadence_pct)}")
    for gait, walks in acted_gaits().items():
        asymmetry = np.array([value(walk, "step_length_asymmetry") for walk in walks])
        print(
            f"{gait}: steps measured in {np.isfinite(asymmetry).sum()} of {len(walks)} walks; "
            f"median step length asymmetry {np.nanmedian(asymmetry):.0f}%"
        )
    for path in sorted((SKELETONS / "chair").iterdir()):
        rises = value(analyze(read_recording(path), "repeated-stand-up"), "repetitions")
        print(f"{path.name}: {rises:.0f} rises")
    for card in (model.card for model in reference_models()):
        print(
            f"{card.name}: {card.cohort.positives} of {card.cohort.people} people; "
            f"AUC {card.validation.auc}; G-mean {card.validation.g_mean}; "
            f"age and sex {card.age_and_sex_auc}"
        )


if __name__ == "__main__":
    main()
