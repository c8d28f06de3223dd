from dataclasses import replace

import numpy as np
import pytest

from assessment import analyze, read_recording
from assessment.recording.recording import Calibration
from assessment.signals.skeleton.clean import clean
from assessment.signals.skeleton.floor import find_floor
from assessment.signals.skeleton.motion import X, Y, Z
from assessment.signals.skeleton.sides import exchange
from assessment.skeleton import ANKLES, LOWER_LEGS, Joint
from tests.support.builders import bare, frames_of, simulated, values
from tests.support.real_data import tug_labels


def angle_deg(a, b):
    return np.degrees(np.arccos(np.clip(np.dot(a, b), -1, 1)))


def texts(findings):
    return " ".join(finding.text for finding in findings)


@pytest.mark.parametrize("task", ["tug", "natural-walk", "repeated-stand-up"])
def test_the_skeleton_alone_gives_the_vertical_and_the_floor(task):
    recording = simulated(task)
    floor = find_floor(recording.positions_m, None)
    *up, sensor_height_m = recording.calibration.floor_plane
    assert angle_deg(floor.axes[1], up) < 2
    assert floor.level(np.zeros(3))[Y] == pytest.approx(sensor_height_m, abs=0.1)


def test_real_trials_from_one_sensor_agree_on_its_tilt(data):
    paths = [data / "skeleton" / "tug" / name for name in tug_labels()]
    ups = np.array([find_floor(read_recording(p).positions_m, None).axes[1] for p in paths])
    assert np.ptp(np.degrees(np.arcsin(ups[:, 2]))) < 2


def test_a_calibrated_plane_is_used_whatever_its_sign_and_scale():
    recording = simulated()
    plane = np.array(recording.calibration.floor_plane)
    floor = find_floor(recording.positions_m, tuple(-3 * plane))
    np.testing.assert_allclose(floor.axes[1], plane[:3])
    assert floor.level(np.zeros(3))[Y] == pytest.approx(plane[3])


@pytest.mark.parametrize(("plane", "warned"), [((0, 0, 0, 0), False), ((0, 0, 1, -5), True)])
def test_an_empty_plane_or_a_wall_is_not_taken_for_the_floor(plane, warned):
    motion, findings = clean(replace(simulated(), calibration=Calibration(plane)))
    assert motion.pelvis_m[0, Y] == pytest.approx(0.52, abs=0.03)
    assert ("Recalibrate" in texts(findings)) == warned


def leftward_m(motion, time_s):
    frame = motion.positions_m[round(30 * time_s)]
    return frame[Joint.SHOULDER_LEFT, X] - frame[Joint.SHOULDER_RIGHT, X]


def test_sides_are_the_persons_own_all_through_a_real_tug(data):
    for name, phases in tug_labels().items():
        motion, _ = clean(read_recording(data / "skeleton" / "tug" / name))
        moments_s = [0, np.mean(phases["walk"]), np.mean(phases["walk back"]), motion.times_s[-1]]
        assert [leftward_m(motion, t) > 0 for t in moments_s] == [True, True, False, True], name


@pytest.mark.parametrize("name", ["rises1.txt", "rises2.txt"])
def test_backing_onto_a_chair_is_not_taken_for_facing_away(data, name):
    motion, findings = clean(read_recording(data / "skeleton" / "chair" / name))
    assert all(leftward_m(motion, time_s) > 0 for time_s in motion.times_s)
    assert "exchanged" not in texts(findings)


@pytest.mark.parametrize("legs_only", [False, True])
def test_a_short_flicker_of_the_sides_is_undone(legs_only):
    recording = simulated("natural-walk", ["wait 0.5", "walk 3"])
    flickering = recording.positions_m.copy()
    frames = np.arange(len(flickering))
    exchange(flickering, (frames >= 44) & (frames < 52), legs_only=legs_only)
    repaired, _ = clean(replace(recording, positions_m=flickering))
    np.testing.assert_allclose(repaired.positions_m, clean(recording)[0].positions_m, atol=0.002)


def test_only_short_gaps_are_bridged():
    recording = simulated()
    keep = np.ones(len(recording.times_s), dtype=bool)
    keep[80:85] = keep[110:130] = False
    motion, findings = clean(frames_of(recording, keep))
    assert np.flatnonzero(~motion.seen).tolist() == list(range(110, 130))
    assert "lost from view for 0.7 s, first at 3.7 s" in texts(findings)


@pytest.mark.parametrize(("every", "verdict"), [(2, "good"), (4, "doubtful"), (20, "unusable")])
def test_a_low_frame_rate_lowers_the_verdict(every, verdict):
    analysis = analyze(frames_of(simulated(), slice(None, None, every)), "tug")
    assert analysis.quality.verdict == verdict


def test_invented_legs_are_left_out():
    recording = simulated("natural-walk")
    recording.positions_m[60:90, LOWER_LEGS, Y] += 0.45
    motion, findings = clean(recording)
    assert np.isnan(motion.positions_m[60:90, ANKLES]).all()
    assert np.isfinite(motion.positions_m[:, Joint.HEAD]).all()
    assert "out of the sensor's reach for 1.0 s" in texts(findings)


def test_no_speed_is_measured_across_a_leap():
    recording = simulated("natural-walk", ["walk 6"])
    leaping = recording.positions_m.copy()
    leaping[100:, :, Z] -= 0.8
    analysis = analyze(bare(recording, positions_m=leaping), "natural-walk")
    assert values(analysis)["gait_speed"] == pytest.approx(0.55 * 105 / 60, rel=0.03)
    assert analysis.quality.verdict == "doubtful"
    (walk,) = (event for event in analysis.events if event.name == "walk")
    assert walk.end_s - walk.start_s > 5
    assert "leaps at 3.3 s" in analysis.quality.reasons[0]


def test_frames_missing_from_a_real_file_without_times_are_noticed(data):
    analysis = analyze(read_recording(data / "skeleton/walks/natural2.csv"), "natural-walk")
    assert analysis.quality.verdict == "doubtful"
    assert "lacks frames" in analysis.quality.reasons[0]
    assert "seems faster" in analysis.measures["gait_speed"].warning
    assert analysis.measures["step_length"].warning is None


@pytest.mark.parametrize(
    ("frames", "joints", "cause"),
    [
        (slice(None), slice(None), "Nobody was in view"),
        (slice(10, None), slice(None), "less than a second"),
        (slice(None), LOWER_LEGS, "feet were never in view"),
    ],
)
def test_too_little_of_a_person_gives_a_reason(frames, joints, cause):
    recording = simulated()
    recording.positions_m[frames, joints] = np.nan
    analysis = analyze(recording, "tug")
    assert analysis.quality.verdict == "unusable"
    assert all(m.value is None and cause in m.reason for m in analysis.measures.values())
