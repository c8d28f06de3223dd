"""All of live capture but the COM calls, which tests/wine covers."""

import time
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from assessment.capture.floor_watch import FloorWatch
from assessment.capture.kinect_v2.declarations import sound_part
from assessment.capture.kinect_v2.device import DeviceFrame, Silence, UsbDevices
from assessment.capture.kinect_v2.health import Health
from assessment.capture.kinect_v2.problems import Problem
from assessment.capture.kinect_v2.sensor import Kinect, KinectSource
from assessment.capture.kinect_v2.usb import kinect_parts
from assessment.recording.recording import BODY, empty_frame
from assessment.simulation.depth.room import CAMERA, Box, Room
from assessment.simulation.depth.sensor import SimulatedDevice


def reading(number, read_s=None, depth_mm=None, floor_plane=None):
    read_s = number / 30 if read_s is None else read_s
    return DeviceFrame(
        number * 333_333, depth_mm, None, np.zeros(0, BODY), floor_plane, CAMERA, read_s
    )


def test_time_is_the_sensors_and_gaps_are_counted():
    health = Health()
    timings = [health.take_reading(reading(n, read_s=0.1)) for n in (900, 901, 901, 904)]
    assert timings[2] is None
    assert [timings[3].time_s, timings[3].dropped_before] == [pytest.approx(4 * 0.0333333), 2]


@pytest.mark.parametrize("number", [5, 100, 10**6], ids=["reset", "paused", "leapt"])
def test_time_runs_on_after_replugging_whatever_the_sensors_clock_did(number):
    health = Health()
    health.take_reading(reading(99, read_s=50))
    health.take_silence(Silence(), now_s=51)
    assert health.status.problem is Problem.UNPLUGGED
    timing = health.take_reading(reading(number, read_s=57))
    assert (timing.time_s, timing.fault) == (7, "The sensor was cut off for 7.0 s.")
    assert health.status.problem is None


def test_a_half_rate_is_named_until_it_ends():
    health = Health()
    for number in range(0, 60, 2):
        health.take_reading(reading(number))
    assert (health.status.problem, round(health.status.rate_hz)) == (Problem.HALF_RATE, 15)
    for number in range(60, 110):
        health.take_reading(reading(number))
    assert (health.status.problem, round(health.status.rate_hz)) == (None, 30)


@pytest.mark.parametrize(
    ("silence", "problem"),
    [
        (Silence(), Problem.NO_SENSOR),
        (Silence(usb=UsbDevices(1, 0)), Problem.USB_2),
        (Silence(usb=UsbDevices(1, 1)), Problem.USB_2),
        (Silence(usb=UsbDevices(2, 0)), Problem.NO_POWER),
        (Silence(usb=UsbDevices(2, 1)), Problem.IN_USE),
        (Silence(available=True), Problem.IN_USE),
    ],
)
def test_a_silence_is_explained_once_the_sensor_has_had_time_to_start(silence, problem):
    health = Health()
    health.take_silence(silence, now_s=100)
    assert health.status.problem is Problem.STARTING
    health.take_silence(silence, now_s=110)
    assert health.status.advice == f"{problem.cause} {problem.remedy}"


def test_the_sensors_interfaces_are_not_counted_as_sensors():
    ids = [r"USB\VID_045E&PID_02D9\A", r"usb\vid_045e&pid_02c4\1", r"USB\VID_045E&PID_02C4&MI_00\2"]
    assert kinect_parts([*ids, r"USB\VID_046D&PID_C52B\3"]) == UsbDevices(hubs=1, sensors=1)


def test_only_the_broken_parts_of_the_declarations_are_left_out():
    source = "a = 1\nassert sizeof(tagSTATSTG) == 72\nb = 2\nfrom comtypes import _check_version\nc"
    names = {}
    exec(compile(sound_part(source), "declarations", "exec"), names)
    assert (names["a"], names["b"]) == (1, 2)
    with pytest.raises(AssertionError):
        exec(compile(sound_part("assert 19 == 20"), "declarations", "exec"))


def test_a_window_that_does_not_poll_loses_frames_but_knows_how_many():
    source = KinectSource(Kinect(), lambda _: None)
    for index in range(160):
        source.offer(empty_frame(index / 30, fault="Moved." if index == 155 else None))
    assert (len(source.poll()), source.dropped) == (150, 10)
    source.offer(empty_frame(6))
    assert [(frame.dropped_before, frame.fault) for frame in source.poll()] == [(10, "Moved.")]


def test_the_watch_reports_a_bump_once_and_takes_up_the_new_floor():
    before, after = Room(tilt_deg=8).depth_mm(), Room(tilt_deg=13).depth_mm()
    watch = FloorWatch()
    images = [before, after, before, before, after, after, after, after]  # first, a flicker
    said = [
        watch.watch(empty_frame(n / 2, depth_mm=image), CAMERA) for n, image in enumerate(images)
    ]
    assert [n for n, words in enumerate(said) if words] == [6] and "tilted by 5°" in said[6]
    expected = (0, np.cos(np.radians(13)), -np.sin(np.radians(13)), 1)
    assert watch.calibration.floor_plane == pytest.approx(expected, abs=0.003)


def test_the_sensors_own_plane_is_the_last_resort():
    wall = Room(1.6, 0, walls=Box((-3, 0, -1), (3, 3.2, 1.5)))
    found = {}
    for room in (wall, replace(Room(), tilt_deg=-25), Room()):
        watch = FloorWatch()
        watch.watch(empty_frame(0, depth_mm=room.depth_mm()), CAMERA, (0, 1, 0, 0.5))
        found[watch.calibration.found_from] = watch.calibration.floor_plane
    assert (found["sensor"], found["ceiling"]) == ((0, 1, 0, 0.5), None)
    assert found["floor"][3] == pytest.approx(1, abs=0.005)


def test_frames_cross_from_the_capture_process_whole():
    kinect, frames, deadline = Kinect(SimulatedDevice), [], time.monotonic() + 120
    with closing(kinect.open()) as source:
        while len(frames) < 4 and time.monotonic() < deadline:
            frames += source.poll()
            time.sleep(0.02)
    kinect.stop()
    np.testing.assert_array_equal(frames[0].depth_mm, SimulatedDevice()._images_mm[0])
    assert [frame.time_s for frame in frames[:3]] == pytest.approx([0, 1 / 30, 2 / 30], abs=1e-6)
    assert source.calibration.found_from == "floor"
