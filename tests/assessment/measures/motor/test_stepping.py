from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from assessment import analyze, read_recording
from assessment.analysis import analyze_as
from assessment.measures.trial import Correction
from assessment.signals.gait.stepping import SteppingWatch
from tests.support.builders import bare, simulated, values
from tests.support.real_stepping import compare

STEPPING = ["wait 1", "step-in-place 20", "wait 1"]
KNEE_SHARE = 0.95  # of the set height: the simulated pelvis dips as a leg swings


def stepping(moves=STEPPING, **person):
    return analyze(simulated("stepping", moves, **person), "stepping")


@pytest.mark.parametrize(("cadence", "height_m"), [(60, 0.03), (90, 0.08), (120, 0.2)])
def test_recovers_cadence_and_knee_height_from_a_shuffle_to_a_march(cadence, height_m):
    found = values(stepping(cadence_per_min=cadence, knee_height_m=height_m))
    assert found["steps"] == cadence / 3
    assert found["cadence"] == pytest.approx(cadence, rel=0.01)
    assert found["knee_height"] == pytest.approx(KNEE_SHARE * height_m, abs=0.005)
    assert found["knee_height_asymmetry"] < 8


def test_recovers_asymmetry_and_variability_through_dropouts_and_swaps():
    faults = {"dropout_share": 0.05, "swaps_per_s": 0.2}
    analysis = stepping(knee_height_asymmetry=0.4, step_time_cv=0.08, **faults)
    sides = analysis.measures["knee_height"].sides
    assert sides["left"].value == pytest.approx(KNEE_SHARE * 0.18, abs=0.008)
    assert values(analysis)["knee_height_asymmetry"] == pytest.approx(40, abs=4)
    assert values(analysis)["step_time_cv"] == pytest.approx(8, abs=2)


def test_a_pause_is_counted_and_leaves_the_cadence_alone():
    found = values(stepping(["wait 1", "step-in-place 8", "wait 5", "step-in-place 8", "wait 1"]))
    assert (found["stepping_pauses"], round(found["cadence"])) == (1, 105)


def test_the_sensors_pose_makes_no_difference():
    recording = bare(simulated("stepping", STEPPING))
    turn = Rotation.from_euler("xyz", [20, 50, -10], degrees=True).as_matrix()
    moved = replace(recording, positions_m=recording.positions_m @ turn.T + 1.5)
    assert values(analyze(moved, "stepping")) == pytest.approx(
        values(analyze(recording, "stepping"))
    )


def test_measures_follow_a_correction():
    found = stepping()
    kept = tuple(event for event in found.events if event.name == "step")[:10]
    corrected = analyze_as(found.task, found.recording, Correction(None, frozenset({"step"}), kept))
    assert values(corrected)["steps"] == 10


def test_real_steps_agree_with_a_count_of_the_ankles(data):
    detected, counted, matched = compare("stepping.txt")
    assert matched == counted > 130
    assert detected - counted <= 1


@pytest.mark.parametrize(
    ("name", "reason"),
    [("stance.txt", "No stepping"), ("chair/rises1.txt", "sits"), ("walks/tandem1.csv", "walks")],
)
def test_another_task_gives_a_reason(data, name, reason):
    analysis = analyze(read_recording(data / "skeleton" / name), "stepping")
    assert reason in analysis.quality.reasons[0]
    assert set(values(analysis).values()) == {None}


def test_the_live_watch_tells_real_stepping_from_real_pauses(data):
    watch, verdicts = SteppingWatch(), {}
    for index, frame in enumerate(read_recording(data / "skeleton" / "stepping.txt").frames()):
        watch.see(frame.time_s, frame.positions_m)
        if index % 30 == 0:
            verdicts[index // 30] = watch.is_stepping()
    assert all(verdicts[second] for second in np.r_[7:40, 50:81, 92:122])
    assert not any(verdicts[second] for second in np.r_[1:5, 43:48, 84:90])
