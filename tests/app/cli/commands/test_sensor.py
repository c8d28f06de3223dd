import json
import shutil
import sys
from collections import namedtuple

import pytest
from typer.testing import CliRunner

from app.cli import command_line
from app.workflows.running import doctor
from assessment.capture import kinect_v2
from assessment.capture.kinect_v2.health import Status
from assessment.capture.kinect_v2.problems import Problem
from assessment.capture.kinect_v2.sensor import Kinect
from assessment.errors import InputError
from assessment.simulation.depth.sensor import SimulatedDevice


def run(*arguments):
    done = CliRunner().invoke(
        command_line(), [*map(str, arguments), "--json"], catch_exceptions=False
    )
    return done.exit_code, json.loads(done.stdout, parse_constant=pytest.fail)


def test_calibrate_gives_the_vertical_and_says_where_there_is_no_height(data):
    _, office = run(
        "calibrate", data / "depth/room/room.png", "--intrinsics", "529.5,529.5,365,265"
    )
    assert office["up"] == pytest.approx([0.005, -0.938, -0.347], abs=0.03)
    assert (office["found_from"], office["height_reason"]) == ("floor", None)
    _, hand = run("calibrate", data / "depth/hand/0060.png")
    assert (hand["found_from"], hand["height_m"]) == ("ceiling", None)
    assert hand["height_reason"] == "the floor is not in view"


@pytest.mark.parametrize(
    ("file", "cause"), [("not-depth.png", "8-bit"), ("room/room.png", "--intr")]
)
def test_calibrate_refuses_with_the_cause(data, file, cause):
    with pytest.raises(InputError, match=cause):
        run("calibrate", data / "depth" / file)


@pytest.mark.skipif(sys.platform == "win32", reason="there it looks for a real sensor")
def test_doctor_says_why_this_system_cannot_record(qapp, home):
    code, report = run("doctor")
    checks = {check["name"]: check for check in report["checks"]}
    assert (code, report["can_record"], home.exists()) == (0, False, False)
    assert "needs 64-bit Windows" in checks["system"]["text"]
    assert checks["usb"]["status"] == "not checked" and "sound" in checks


@pytest.mark.parametrize("problem", Problem)
def test_each_problem_fails_one_check_with_its_own_remedy(problem):
    checks = kinect_v2.checks.kinect_checks(Status(problem))
    (failed,) = (check for check in checks if check.remedy)
    assert (failed.text, failed.remedy) == (problem.cause, problem.remedy)
    assert {check.status for check in checks[checks.index(failed) + 1 :]} <= {"not checked"}


def test_a_working_sensor_passes_every_check(monkeypatch):
    monkeypatch.setattr(kinect_v2.checks, "_FRAMES", 20)
    kinect = Kinect(SimulatedDevice, simulated=True)
    checks = kinect.check()
    kinect.stop()
    assert {check.status for check in checks} == {"ok"}
    assert "30 frames" in checks[-2].text and "0.85 m above the floor; tilt 3°" in checks[-1].text


@pytest.mark.parametrize(("free_gb", "status"), [(0.3, "problem"), (2, "warning"), (9, "ok")])
def test_the_disk_is_judged_by_the_minutes_that_fit(tmp_path, monkeypatch, free_gb, status):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: namedtuple("Usage", "free")(free_gb * 1e9))
    assert doctor.check_disk(tmp_path / "not" / "made").status == status
