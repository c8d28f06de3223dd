import numpy as np
import pytest

from assessment import analyze, read_recording, write_recording
from assessment.measures.definitions import measure_definitions
from assessment.protocols.position import position_problem
from assessment.quality import Verdict
from assessment.recording.recording import Frame
from assessment.sensors import profile_of
from assessment.skeleton import Joint, Tracking
from assessment.tasks import all_tasks, get_task
from resources import read_toml
from tests.support.builders import simulated
from tests.support.second_sensor import made_by, second_sensor  # noqa: F401

pytestmark = pytest.mark.usefixtures("second_sensor")


def test_every_measure_is_graded_once_and_no_grade_is_for_a_measure_that_is_gone():
    tables = [profile_of().trust, read_toml("trust.toml")["always"]]
    graded = [name for table in tables for names in table.values() for name in names]
    assert sorted(graded) == sorted(measure_definitions())


def test_a_recording_keeps_its_sensor_whose_grades_its_measures_carry(tmp_path):
    usual = simulated("tug")
    write_recording(made_by("webcam", usual), tmp_path / "a.mcap")
    analysis = analyze(read_recording(tmp_path / "a.mcap"), "tug")
    grades = {name: measure.definition.trust for name, measure in analysis.measures.items()}
    assert analysis.sensor.model == "Test webcam"
    assert (grades["total_time"], grades["gait_speed"]) == ("good", "poor")
    assert analyze(usual, "tug").measures["gait_speed"].definition.trust == "good"


def test_a_movement_under_the_sensors_noise_is_not_counted():
    usual = simulated("stepping")
    assert analyze(usual, "stepping").measures["steps"].value > 10
    assert not analyze(made_by("webcam", usual), "stepping").measures["steps"].value


def test_an_unknown_sensor_is_measured_but_never_called_good():
    analysis = analyze(made_by("next_year", simulated("tug")), "tug")
    assert analysis.quality.verdict is Verdict.DOUBTFUL
    assert "does not know the sensor “next_year”" in analysis.quality.reasons[0]
    assert analysis.measures["total_time"].value
    assert {measure.definition.trust for measure in analysis.measures.values()} == {"poor"}


def test_the_set_up_and_the_position_check_follow_the_sensors_range():
    task, webcam = get_task("turn-180"), profile_of("webcam")
    assert "stands 4.4 m from the sensor. Put a mark 2.4 m" in task.setup
    assert "stands 3.9 m from the sensor. Put a mark 1.9 m" in task.setup_before(webcam)
    joints_m = simulated("turn-180").positions_m[0]
    joints_m = joints_m + np.array([0, 0, 4.4 - joints_m[Joint.SPINE_BASE, 2]])
    frame = Frame(0.0, joints_m, np.full(25, Tracking.TRACKED, np.uint8))
    problems = [position_problem(frame, task, from_sensor=True, sensor=s) for s in (None, "webcam")]
    assert problems == [None, "position.come_closer"]


def test_the_reference_sensor_moves_no_task():
    for task in all_tasks():
        assert task.start_span_m(profile_of()) == task.guide.distance_m
        assert "{" not in task.setup


def test_a_wearable_has_no_sensor_profile():
    recording = simulated("freezing")
    assert recording.sensor is None
