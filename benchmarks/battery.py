"""The motor battery on real recordings, and the speed of its feature bank.

python -m benchmarks.battery
"""

import tempfile
import time
from collections import Counter
from pathlib import Path

import cv2
import numpy as np

from assessment import Analysis, Recording, analyze, read_recording, write_recording
from assessment.batteries import shipped_batteries
from assessment.features import feature_definitions
from assessment.progress import unwatched
from assessment.recording.files import opener_of
from assessment.recording.mcap.reader import read_mcap
from assessment.simulation.person import SimulatedPerson
from assessment.simulation.simulator import simulate
from tests.support.real_battery import tapping_correlations, turn_errors_s, walks
from tests.support.real_data import SKELETONS
from tests.support.real_skeletons import acted_gaits, value


def medians_by_gait(gaits: dict[str, list[Analysis]], name: str) -> dict[str, float]:
    return {
        gait: round(float(np.nanmedian([value(walk, name) for walk in some])), 2)
        for gait, some in gaits.items()
    }


def battery_speed(*, hand_depth: bool) -> tuple[float, float, int]:
    """Its length over the CPU time from its files to all features; that length; their number."""
    cv2.setNumThreads(1)  # as the application runs it
    tasks = shipped_batteries()[0].definitions
    with tempfile.TemporaryDirectory() as folder:
        for task in tasks:
            recording = simulate(task, SimulatedPerson(hand_depth=hand_depth))
            write_recording(recording, Path(folder) / task.name)
        costs_s = []
        for _ in range(3):
            started_s = time.process_time()
            analyses = [analyze(_as_a_visit_reads(Path(folder) / t.name), t.name) for t in tasks]
            count = sum(len(analysis.features) for analysis in analyses)
            costs_s.append(time.process_time() - started_s)
    length_s = sum(analysis.duration_s for analysis in analyses)
    return length_s / min(costs_s), length_s, count


def _as_a_visit_reads(path: Path) -> Recording:
    """Only the images that are measured are read."""
    return read_mcap(opener_of(path), unwatched, check_images=False)


def main() -> None:
    for name, (rho, count) in tapping_correlations().items():
        print(f"Tapping, {name}: rank correlation {rho:+.2f} over {count} people")
    for kind, task in (("natural", "natural-walk"), ("tandem", "tandem-walk")):
        for name in ("gait_speed", "step_width"):
            print(
                f"{kind} walks, {name}:", np.round([value(w, name) for w in walks(kind, task)], 2)
            )
    gaits = acted_gaits()
    for name in ("step_height", "trunk_coronal_excursion", "knee_sagittal_excursion"):
        print(f"Acted gaits, median {name}:", medians_by_gait(gaits, name))
    errors_s = np.abs(turn_errors_s())
    print(f"180° turn, error in s: median {np.median(errors_s):.2f}, largest {errors_s.max():.2f}")
    stance = analyze(read_recording(SKELETONS / "stance.txt"), "side-by-side")
    print("Quiet standing:", {name: round(value(stance, name), 2) for name in stance.measures})
    names = set(shipped_batteries()[0].tasks)
    families = Counter(f.family for f in feature_definitions().values() if set(f.tasks) <= names)
    print(f"Features of the 17 actions: {families.total()}, {dict(families)}")
    for hand_depth in (False, True):
        speed, length_s, count = battery_speed(hand_depth=hand_depth)
        source = "with depth images of the hands" if hand_depth else "from skeletons"
        print(f"Simulated battery, {length_s:.0f} s, {source}: {count} features at {speed:.0f}×")


if __name__ == "__main__":
    main()
