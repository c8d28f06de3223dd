"""Steps, cadence, regularity and the turn from the lower back, against the labelled events.

python -m benchmarks.walk_events
"""

import numpy as np

from assessment.arrays import Floats
from tests.support.real_data import DATA
from tests.support.real_walks import (
    MATCH_S,
    TRIALS,
    Labels,
    analysis_of,
    cadences_with_parkinsons,
    offsets_s,
    times_of,
)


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
