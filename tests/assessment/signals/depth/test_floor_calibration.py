from dataclasses import replace

import cv2
import numpy as np
import pytest

from assessment.recording.importers.depth_png import read_depth_png
from assessment.signals.depth.camera import Camera
from assessment.signals.depth.floor_calibration import NoFloorError, calibrate_floor
from assessment.signals.depth.placement import SensorStand
from assessment.signals.depth.walkway import Walkway
from assessment.simulation.depth.room import CAMERA, Box, Room, cluttered_room, person, table

CENTRED = Camera((365, 365, 255.5, 211.5))
HAND_CAMERA = Camera((363.9, 363.9, 255.4, 206.3))
BED = Box((-0.9, 0, 0.6), (2.4, 0.55, 4))


def degrees_between(one, other):
    return np.degrees(np.arccos(min(1, one @ other / np.linalg.norm(other))))


def test_a_level_floor_by_hand():
    rows = np.arange(424)[:, None] * np.ones(512)
    depth_mm = np.minimum(1200 * 365 / np.maximum(rows - 211.5, 1), 5000).round().astype(np.uint16)
    pose = calibrate_floor(depth_mm, CENTRED)
    assert [*pose.up, pose.height_m] == pytest.approx([0, -1, 0, 1.2], abs=1e-3)


ROOMS = {
    "a wall is larger": Room(walls=Box((-3, 0, -1), (3, 2.7, 2.0)), tilt_deg=3),
    "a bed is larger": Room(height_m=1.5, tilt_deg=30, contents=(BED,)),
    "a table is larger": Room(1.4, 25, contents=tuple(table(0, 0.6, 2, 1.4, 0.74))),
    "a person is close": Room(contents=tuple(person(0, 0.9)), noise_mm=8, holes=0.3),
    "steep and leaning": Room(height_m=2.3, tilt_deg=48, roll_deg=-15),
    **{f"random {seed}": cluttered_room(seed) for seed in range(6)},
}


@pytest.mark.parametrize("name", ROOMS)
def test_the_floor_is_found_within_a_degree_and_two_centimetres(name):
    room = ROOMS[name]
    pose = calibrate_floor(depth_mm := room.depth_mm(), CAMERA)
    assert degrees_between(pose.up, room.up) < 1
    assert pose.height_m == pytest.approx(room.height_m, abs=0.02)
    assert pose.tilt_deg == pytest.approx(room.tilt_deg, abs=1)
    np.testing.assert_array_equal(calibrate_floor(depth_mm, CAMERA).up, pose.up)


@pytest.mark.parametrize("contents", [(), (Box((-3, 0, 0), (3, 0.74, 6)),)], ids=["bare", "table"])
def test_the_ceiling_gives_the_vertical_and_no_height(contents):
    room = Room(
        1.25, -12 if contents else -22, 3, walls=Box((-2, 0, -1), (2, 2.6, 3.5)), contents=contents
    )
    pose = calibrate_floor(room.depth_mm(), CAMERA)
    assert (pose.surface, pose.height_m) == ("ceiling", None)
    assert degrees_between(pose.up, room.up) < 1


NEAR_WALL = Box((-3, 0, -1), (3, 3.2, 1.5))
NO_FLOOR = {
    "wall": Room(1.6, 0, walls=NEAR_WALL).depth_mm,
    "wall from above": Room(2.4, 20, walls=NEAR_WALL).depth_mm,
    "wall from below": Room(0.6, -20, walls=NEAR_WALL).depth_mm,
    "table at a wall": Room(
        1.7, 14, walls=NEAR_WALL, contents=tuple(table(0, 0.7, 1, 0.8, 1.1))
    ).depth_mm,
    "nothing": lambda: np.zeros((424, 512), np.uint16),
    "noise": lambda: np.random.default_rng(0).integers(0, 8000, (424, 512), dtype=np.uint16),
    "saturated": lambda: np.full((424, 512), 65535, np.uint16),
    "tiny": lambda: np.ones((3, 3), np.uint16),
}


@pytest.mark.parametrize("name", NO_FLOOR)
def test_it_refuses_without_floor_or_ceiling(name):
    with pytest.raises(NoFloorError):
        calibrate_floor(NO_FLOOR[name](), CAMERA)


def test_the_real_office_agrees_with_its_published_vertical(data):
    depth_mm = read_depth_png(data / "depth" / "room" / "room.png")
    pose = calibrate_floor(depth_mm, Camera((529.5, 529.5, 365, 265)))
    assert degrees_between(pose.up, np.array([0.005, -0.938, -0.347])) < 2


def test_in_real_frames_no_sofa_is_a_floor_and_no_gesture_is_a_bump(data):
    files = sorted((data / "depth" / "hand").iterdir())
    images = [read_depth_png(file) for file in (files[-1], *files[::8])]  # first, the empty room
    first, *others = (SensorStand.seen_in(image, HAND_CAMERA) for image in images)
    assert {each.pose.surface for each in (first, *others)} == {"ceiling"}
    assert [each.change_since(first) for each in others] == [None] * len(others)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"seed": 1, "contents": (BED, *person(0.2, 1.2))}, None),
        ({"tilt_deg": 11}, "tilted by 3°"),
        ({"height_m": 1.06}, "raised or lowered by 6 cm"),
        ({"yaw_deg": -8}, "turned by about 8°"),
    ],
)
def test_a_bump_is_told_from_a_person(change, words):
    room = Room(contents=(BED,))
    set_up = SensorStand.from_json(SensorStand.seen_in(room.depth_mm(), CAMERA).as_json())
    found = SensorStand.seen_in(replace(room, **change).depth_mm(), CAMERA).change_since(set_up)
    assert found == words


def test_the_lens_agrees_with_opencv_both_ways():
    camera = Camera((365.5, 366.0, 257.0, 205.0), (0.09, -0.27, 0.095))
    rays = camera.rays((424, 512), 8)[8:-8, 8:-8]
    matrix = np.array([[365.5, 0, 257], [0, 366, 205], [0, 0, 1]])
    lens = np.array([0.09, -0.27, 0, 0, 0.095])
    expected = cv2.projectPoints(rays.reshape(-1, 3), np.zeros(3), np.zeros(3), matrix, lens)[0]
    np.testing.assert_allclose(camera.pixels_of(2 * rays).reshape(-1, 1, 2), expected, atol=1e-6)
    np.testing.assert_allclose(expected[0, 0], [64, 64], atol=0.01)


def test_the_walkway_of_a_level_sensor():
    walkway = Walkway(CENTRED, (424, 512), np.array([0.0, -1, 0]), height_m=1.0)
    np.testing.assert_allclose(walkway.pixels_of(0.5, 2.5), [255.5 + 73, 211.5 + 146])
    # Half the view is 212 / 365 high at 1 m: 1.0 m fits at 1.72 m, and 0.85 m at 1.47 m.
    assert (walkway.feet_seen_from_m, walkway.head_seen_from_m) == (1.8, 1.5)
