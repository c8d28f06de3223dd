import shutil
from collections import namedtuple
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QColor

from app import palette
from app.clinic.data import consents, unfinished
from app.clinic.store import new_attempt
from app.ui.page import Page
from app.ui.replay.depth_view import image_replay
from app.ui.sensor.sensor_page import SensorPage
from app.ui.sensor.source_picker import SourcePicker
from app.ui.widgets.basics import column
from app.workflows.running import feeds, sensor
from assessment import analyze
from assessment.capture.kinect_v2.sensor import Kinect
from assessment.recording.recording import DepthStream
from assessment.simulation.depth.sensor import CLINIC_ROOM, SimulatedDevice
from assessment.skeleton import Joint
from assessment.tasks import get_task
from tests.support.builders import simulated


@pytest.fixture
def device(monkeypatch):
    """Stands in for the computer's Kinect."""
    device = SimulatedDevice()
    kinect = Kinect(lambda: device, simulated=True)
    monkeypatch.setattr("assessment.capture.kinect_v2.sensor.SENSOR", kinect)
    yield device
    kinect.stop()


def sees(user, text):
    user.qtbot.waitUntil(lambda: text in user.reads(), timeout=60_000)


def picker_page(user, visit):
    page = Page(user.page.shell)
    page.picker = SourcePicker(page.shell, get_task("tug"), visit)
    page.setLayout(column(page.picker))
    page.shell.open_page(page)
    page.picker.choose_default()
    return page


def test_set_up_shows_the_floor_and_notices_a_bump_and_the_cable(start, device):
    user = start()
    user.window.open_page(page := SensorPage(user.page.shell))
    sees(user, "0.85 m")
    assert page.facts["Tilt"].text() == "3.0° down" and "well placed" in user.reads()
    floor, wall = (page.view.picture.pixelColor(256, row) for row in (400, 100))
    assert floor.green() > floor.blue() + 40 and wall.green() <= wall.blue()
    user.press("Keep this set-up")

    device.look_at(replace(CLINIC_ROOM, tilt_deg=16))
    sees(user, "tilted by 13° since its set-up")
    assert "Tilt the sensor up" in user.reads()
    device.available = False
    sees(user, "has been unplugged")
    assert not user.can_press("Keep this set-up")
    device.available = True
    sees(user, "16.0° down")


def test_set_up_opens_a_real_image_without_a_sensor(start, data):
    user = start(demo=False)
    user.window.open_page(SensorPage(user.page.shell))
    user.drop(data / "depth" / "hand" / "0360.png")
    assert "0360.png: Only the ceiling is in view" in user.reads()
    assert user.page.facts["Height"].text() == "not measured"


def test_the_picker_shows_the_rate_the_cable_and_the_disk(start, device, visit, monkeypatch):
    user = start()
    page = picker_page(user, visit)
    feed = feeds.live_feed(page.shell.clinic, sensor.usable_sensor())
    with closing(feed.open()):
        sees(user, "Source: Kinect, 30 frames a second")
        tilt_rad = np.radians(3)
        ahead_m = np.array([0, np.sin(tilt_rad), np.cos(tilt_rad)]) * 3  # level with the sensor
        np.testing.assert_allclose(feed.level(ahead_m), [0, 0.85, 1.3], atol=0.01)
        device.available = False
        monkeypatch.setattr(shutil, "disk_usage", lambda _: namedtuple("Usage", "free")(3e8))
        sees(user, "has been unplugged")
        sees(user, "300 MB are free")


def test_colour_is_off_until_consent_is_recorded(start, device, visit, clinic):
    user = start()
    colour = picker_page(user, visit).picker.colour
    colour.click()
    user.fill(" ")
    assert "Enter who gave the consent" in user.reads()
    assert not colour.isChecked() and not sensor.usable_sensor().filming
    user.fill("Her daughter")
    assert sensor.usable_sensor().filming and consents.has_consent(
        clinic, visit.patient_id, "video"
    )
    assert not picker_page(user, visit).picker.colour.isChecked()  # off again for the next task
    user.press("Withdraw consent")
    assert not sensor.usable_sensor().filming and not consents.has_consent(
        clinic, visit.patient_id, "video"
    )


def test_a_broken_off_visit_is_offered_once(start, clinic, visit):
    attempt, files = new_attempt(visit, "tug"), clinic.recordings
    unfinished.begin_attempt(clinic, attempt)
    unfinished.begin_attempt(clinic, new_attempt(visit, "natural-walk"))  # no file was begun
    files.save(attempt.id, simulated())
    whole = files.path(attempt.id).read_bytes()
    files.path(attempt.id).write_bytes(whole[: len(whole) // 2])

    user = start()
    sees(user, "Kinecog stopped during the visit of Test One")
    assert f"the first {files.read(attempt.id).duration_s:.0f} s were recovered" in user.reads()
    user.press("Resume the visit")
    assert user.page.visit == visit and list(clinic.attempts(visit)) == ["tug"]
    user.window.go_back()
    assert unfinished.open_visits(clinic) == []


def test_replay_draws_the_skeleton_where_the_depth_camera_sees_it(qtbot):
    recording = simulated("repeated-stand-up")
    recording.positions_m[0, [Joint.SHOULDER_LEFT, Joint.ELBOW_LEFT]] = [[-1, 1, 4], [-2, 1, 4]]
    recording = replace(
        recording,
        calibration=replace(recording.calibration, intrinsics_px=(400, 400, 256, 212)),
        depth=DepthStream(np.array([0.0]), lambda _: np.full((424, 512), 3000, np.uint16)),
    )
    ((view, show_time),) = image_replay(analyze(recording, "repeated-stand-up"))
    qtbot.addWidget(view)
    view.resize(520, 432)  # the image and its margin
    show_time(0)
    on_the_arm = view.grab().toImage().pixelColor(4 + 256 - 150, 4 + 212 - 100)
    assert on_the_arm == QColor(palette.curve_colour("left"))
    show_time(5)
    assert view.picture.isNull()
