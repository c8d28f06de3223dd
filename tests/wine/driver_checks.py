"""The real driver against the mock Kinect20.dll. Runs inside Wine: see tests/wine/run.py."""

import ctypes
import io
import mmap
import os
import shutil
import time
import winreg
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from assessment.capture.kinect_v2 import health
from assessment.capture.kinect_v2.problems import Problem
from assessment.capture.kinect_v2.sensor import Kinect

INSTALLED = Path(os.environ["SYSTEMROOT"], "system32", "Kinect20.dll")
USB = r"System\CurrentControlSet\Enum\USB"
HUB_2, HUB_3 = r"VID_045E&PID_02D9\MSFT20", r"VID_045E&PID_02D9\MSFT30"
SENSOR = r"VID_045E&PID_02D8\0123"
FIELDS = """plugged open_result half_rate bodies tilt_deg floor_known expire_bodies crash
live_objects wrong_calls opens closes colour_readers frames_given source_types"""


class Panel(ctypes.Structure):
    _fields_ = tuple((name, ctypes.c_int32) for name in FIELDS.split())


@pytest.fixture
def panel():
    shutil.copy(os.environ["KINECT_MOCK"], INSTALLED)
    panel = Panel.from_buffer(mmap.mmap(-1, ctypes.sizeof(Panel), "KinectMockPanel"))
    ctypes.memset(ctypes.addressof(panel), 0, ctypes.sizeof(Panel))
    panel.plugged, panel.bodies, panel.tilt_deg = 1, 1, 8
    return panel


@pytest.fixture
def kinect(panel):
    kinect = Kinect()
    yield kinect
    kinect.stop()
    # Every object was released exactly once, and no slot of a vtable was missed.
    assert (panel.live_objects, panel.wrong_calls, panel.opens) == (0, 0, panel.closes)


def until(condition):
    deadline = time.monotonic() + 90
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return outcome


def take(source, count):
    frames = []
    until(lambda: frames.extend(source.poll()) or len(frames) >= count)
    return frames


def numbers(frames):
    return np.array([int(frame.depth_mm[0, 0]) for frame in frames])


def test_everything_arrives_in_its_units(kinect, panel):
    panel.bodies, panel.floor_known = 6, 1
    source = kinect.open()
    frames = take(source, 30)
    frame, number = frames[-1], numbers(frames)[-1]
    assert panel.source_types == 0x8 | 0x10 | 0x20 and panel.colour_readers == 0

    times_s = [each.time_s for each in frames]
    np.testing.assert_allclose(np.diff(times_s), np.diff(numbers(frames)) * 0.0333333, atol=1e-9)
    assert frame.depth_mm.shape == (424, 512) and frame.colour_jpeg is None
    assert np.argwhere(frame.body_index != 255).tolist() == [[7, 300]]
    expected_m = [[number / 1024, joint / 32, 2.75] for joint in range(24)]
    np.testing.assert_array_equal(frame.positions_m, [*expected_m, [np.nan] * 3])
    assert frame.tracking.tolist() == [2] * 23 + [1, 0]
    assert frame.others_m[:, 0, 2].tolist() == [3, 3.25, 3.5, 3.75, 4]
    assert frame.bodies["slot"].tolist() == [5, 4, 3, 2, 1, 0]
    nearest = frame.bodies[0]
    assert int(nearest["tracking_id"]) == 72057594037931105
    assert [*nearest["hand_states"], *nearest["hand_confidences"]] == [2, 4, 1, 0]
    assert nearest["orientations"][8].tolist() == [0.25, 0.25, 0.5, 0.75]

    calibration, tilt_rad = source.calibration, np.radians(8)
    assert calibration.intrinsics_px == (365.5, 366.25, 257.0, 205.5)
    assert calibration.distortion == pytest.approx((0.09, -0.27, 0.095))
    plane = (0, np.cos(tilt_rad), -np.sin(tilt_rad), 1.1)
    assert calibration.sensor_floor_plane == pytest.approx(plane)
    assert calibration.found_from == "floor"
    assert calibration.floor_plane == pytest.approx(plane, abs=0.002)


def test_nobody_in_view_and_a_floor_plane_of_zeros(kinect, panel):
    panel.bodies = 0
    source = kinect.open()
    assert not any(frame.shows_person for frame in take(source, 10))
    assert source.calibration.sensor_floor_plane is None


def test_half_read_frames_are_released_and_counted(kinect, panel):
    panel.expire_bodies = 1
    source = kinect.open()
    frames = take(source, 40)
    assert all(numbers(frames) % 5)
    counted = [frame.dropped_before for frame in frames[1:]]
    assert counted == (np.diff(numbers(frames)) - 1).tolist() and source.dropped >= sum(counted) > 8


def test_capture_goes_on_while_the_window_holds_the_interpreter(kinect, panel):
    source = kinect.open()
    take(source, 5)
    before = panel.frames_given
    ctypes.PyDLL("kernel32").Sleep(2000)  # PyDLL keeps the interpreter's lock
    captured = panel.frames_given - before
    assert captured > 20
    assert max(np.diff(numbers(take(source, captured)))) < 20


def test_unplugging_is_named_and_replugging_goes_on(kinect, panel):
    source = kinect.open()
    frames = take(source, 40)
    panel.plugged = 0
    until(lambda: kinect.status.problem is Problem.UNPLUGGED)
    time.sleep(1)
    frames += source.poll()
    panel.plugged = 1
    later = take(source, 5)
    assert numbers(later)[0] < numbers(frames)[-1]  # the sensor's clock has started anew
    gap_s = later[0].time_s - frames[-1].time_s
    assert gap_s > 1.5 and later[0].fault == f"The sensor was cut off for {gap_s:.1f} s."
    assert kinect.status.delivering


def test_a_half_frame_rate_is_named(kinect, panel):
    panel.half_rate = 1
    kinect.open()
    until(lambda: kinect.status.problem is Problem.HALF_RATE)
    assert kinect.status.rate_hz == pytest.approx(15, abs=3)


def test_colour_has_its_own_reader_which_runs_only_on_request(kinect, panel):
    source, kinect.filming = kinect.open(), True
    pictures = []
    until(
        lambda: (
            pictures.extend(f.colour_jpeg for f in source.poll() if f.colour_jpeg) or pictures[2:]
        )
    )
    picture = Image.open(io.BytesIO(pictures[0]))
    assert picture.size == (960, 540)
    assert picture.getpixel((5, 5)) == pytest.approx((0xF0, 0x80, 0x20), abs=3)
    assert not panel.source_types & 0x1
    kinect.filming = False
    until(lambda: panel.colour_readers == 0)


def test_a_bump_is_noticed(kinect, panel):
    source = kinect.open()
    until(lambda: source.calibration.floor_plane)
    panel.tilt_deg = 12
    assert "tilted by 4°" in until(lambda: [f.fault for f in source.poll() if f.fault])[0]
    assert source.calibration.floor_plane[2] == pytest.approx(-np.sin(np.radians(12)), abs=0.002)


def test_a_missing_runtime_and_then_a_busy_sensor_are_named_and_outlived(kinect, panel):
    INSTALLED.unlink()
    panel.open_result = 0x800700AA - 2**32
    source = kinect.open()
    until(lambda: kinect.status.problem is Problem.NO_RUNTIME)
    shutil.copy(os.environ["KINECT_MOCK"], INSTALLED)
    until(lambda: kinect.status.problem is Problem.IN_USE)
    panel.open_result = 0
    assert take(source, 1)[0].shows_person


def test_a_crash_of_the_runtime_is_outlived(kinect, panel):
    source = kinect.open()
    last_s = take(source, 5)[-1].time_s
    panel.crash = 1
    until(lambda: kinect.status.problem is Problem.DRIVER_FAILED)
    source.poll()
    panel.crash = panel.live_objects = panel.opens = 0
    assert take(source, 1)[0].time_s > last_s + 1


def test_the_usb_devices_tell_why_there_is_no_sensor(kinect, panel, monkeypatch):
    monkeypatch.setattr(health, "_WAKING_S", 1)
    panel.plugged = 0
    kinect.open()
    until(lambda: kinect.status.problem is Problem.NO_SENSOR)
    arrivals = {HUB_2: Problem.USB_2, HUB_3: Problem.NO_POWER, SENSOR: Problem.IN_USE}
    try:
        for device, problem in arrivals.items():
            with winreg.CreateKey(winreg.HKEY_LOCAL_MACHINE, rf"{USB}\{device}") as key:
                usb_class = "{36fc9e60-c465-11cf-8056-444553540000}"
                winreg.SetValueEx(key, "ClassGUID", 0, winreg.REG_SZ, usb_class)
            until(lambda problem=problem: kinect.status.problem is problem)
    finally:
        for product in ("02D9", "02D8"):
            hive = ctypes.c_void_p(winreg.HKEY_LOCAL_MACHINE)
            ctypes.windll.advapi32.RegDeleteTreeW(hive, rf"{USB}\VID_045E&PID_{product}")
