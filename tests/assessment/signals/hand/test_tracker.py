import numpy as np
import pytest

from assessment.recording.importers.depth_png import read_depth_png
from assessment.signals.depth.camera import Camera
from assessment.signals.hand.tracker import FingertipTracker
from assessment.simulation.depth.depth_scene import (
    Capsule,
    draw_capsules,
    empty_scene,
    with_sensor_noise,
)
from assessment.simulation.depth.hand_model import pointing_hand, upper_body
from assessment.simulation.depth.room import CAMERA
from tests.support.real_hands import MODEL_LABELLED_TIPS, NOBODY, OPTICS, POINTING, real_image
from tests.support.rendered_hands import random_scene

UP = np.array([0.0, 0.8, -0.6])


def tip_in(depth_mm, optics=CAMERA.intrinsics_px, hand_m=None):
    return FingertipTracker(Camera(optics)).track(depth_mm, hand_m)


def scene(*capsules):
    body = upper_body(np.array([0, 0.1, 1.5]))
    depth_mm = draw_capsules(empty_scene(3.0), [*body, *capsules])
    return with_sensor_noise(depth_mm, np.random.default_rng(0))


def rod(start, end, radius_m):
    return Capsule(np.array(start, float), np.array(end, float), radius_m)


def test_the_renderer_draws_a_ball_at_its_size_and_depth():
    depth_mm = draw_capsules(empty_scene(), [rod((0, 0, 1), (0, 0, 1), 0.1)])
    radius_px = 365 * np.tan(np.arcsin(0.1))
    assert depth_mm[depth_mm > 0].min() == 900
    assert np.count_nonzero(depth_mm) == pytest.approx(np.pi * radius_px**2, rel=0.01)


@pytest.mark.parametrize("number", MODEL_LABELLED_TIPS)
@pytest.mark.parametrize("mirrored", [False, True])
def test_real_tips_meet_their_labels_for_either_hand(data, number, mirrored):
    column, row, depth_mm = MODEL_LABELLED_TIPS[number]
    image_mm, (fx, fy, cx, cy) = real_image(number), OPTICS
    if mirrored:
        image_mm, column, cx = image_mm[:, ::-1], 511 - column, 511 - cx
    tip = tip_in(image_mm, (fx, fy, cx, cy))
    assert np.hypot(tip.column - column, tip.row - row) < 6
    assert 1000 * tip.position_m[2] == pytest.approx(depth_mm, abs=10)


def test_a_real_pointing_finger_is_followed_without_a_jump(data):
    tracker = FingertipTracker(Camera(OPTICS))
    tips_m = np.array([tracker.track(real_image(number)).position_m for number in POINTING])
    assert np.linalg.norm(np.diff(tips_m, axis=0), axis=1).max() < 0.015
    assert [tracker.track(real_image(number)) for number in NOBODY] == [None, None]


def test_furniture_has_no_fingertip(data):
    assert tip_in(read_depth_png(data / "depth/room/room.png"), (529.5, 529.5, 365, 265)) is None


@pytest.mark.parametrize("distance_m", [0.6, 1.0, 1.5])
@pytest.mark.parametrize("tilt_deg", [0, 30, 75])
def test_rendered_tips_are_found_to_about_a_pixel(distance_m, tilt_deg):
    random = np.random.default_rng(1)
    scenes = [random_scene(random, distance_m, tilt_deg, noise_mm=2.5) for _ in range(5)]
    tips = [(each, tip_in(each.depth_mm)) for each in scenes]
    errors_px = [each.error_px(tip.column, tip.row) for each, tip in tips]
    assert np.median(errors_px) < 1 and max(errors_px) < 2.5


# The last six show a tucked thumb's knuckle, behind the fist or against it.
@pytest.mark.parametrize("seed", [*range(25), 268, 948, 1522, 968, 1206, 1644])
def test_a_fist_has_no_fingertip(seed):
    random = np.random.default_rng(seed)
    fist = random_scene(random, random.uniform(0.6, 1.5), random.uniform(0, 90), 2.0, fist=True)
    assert tip_in(fist.depth_mm) is None


@pytest.mark.parametrize("distance_m", [0.6, 1.5])
@pytest.mark.parametrize("tilt_deg", [0, 90])
def test_nor_has_a_fist_at_the_limits_of_distance_and_tilt(distance_m, tilt_deg):
    random = np.random.default_rng(0)
    fists = [random_scene(random, distance_m, tilt_deg, 2.0, fist=True) for _ in range(5)]
    assert [tip_in(fist.depth_mm) for fist in fists] == [None] * 5


def test_a_head_an_elbow_and_an_empty_image_have_none():
    elbow = [rod((0.17, 0, 1.5), (0.1, 0, 1.15), 0.045), rod((0.1, 0, 1.15), (0, 0, 1.45), 0.035)]
    for depth_mm in (scene(), scene(*elbow), empty_scene(), np.zeros((3, 3), np.uint16)):
        assert tip_in(depth_mm) is None


def test_nearer_knees_and_a_table_edge_do_not_hide_the_hand():
    hand = pointing_hand(np.array([0.1, 0.15, 1.05]), UP)
    knees = [rod((x, -0.35, 0.95), (x, -0.4, 1.45), 0.07) for x in (-0.13, 0.13)]
    table = rod((-1, -0.33, 0.7), (1, -0.33, 0.7), 0.02)
    tip = tip_in(scene(*hand.capsules, *knees, table))
    assert tip.position_m[:2] == pytest.approx(hand.tip_m[:2], abs=0.004)


def test_the_skeleton_chooses_between_two_hands_and_a_wrong_one_does_no_harm():
    near = pointing_hand(np.array([0.25, 0.1, 0.9]), UP)
    far = pointing_hand(np.array([-0.25, 0.1, 1.1]), UP, "left")
    depth_mm = scene(*near.capsules, *far.capsules)
    for hint_m, hand in ((None, near), (far.wrist_m, far), (np.array([0, -1, 3.0]), near)):
        tip = tip_in(depth_mm, hand_m=hint_m)
        assert tip.position_m[:2] == pytest.approx(hand.tip_m[:2], abs=0.004)


def test_the_followed_hand_is_kept_when_the_other_comes_a_little_nearer():
    followed = pointing_hand(np.array([0.25, 0.1, 1.0]), UP)
    other = pointing_hand(np.array([-0.25, 0.1, 0.94]), UP, "left")
    tracker = FingertipTracker(CAMERA)
    tracker.track(scene(*followed.capsules))
    assert tracker.track(scene(*followed.capsules, *other.capsules)).position_m[0] > 0


def test_a_moving_finger_is_followed_and_dropped_as_soon_as_it_curls():
    tracker, tips_m = FingertipTracker(CAMERA), np.linspace((0, 0, 1), (0.1, 0, 1), 9)
    found_m = [tracker.track(scene(*pointing_hand(at, UP).capsules)).position_m for at in tips_m]
    errors_px = 365 * np.linalg.norm((found_m - tips_m)[:, :2], axis=1)
    assert np.median(errors_px) < 0.5 and errors_px.max() < 1.5
    assert tracker.track(scene(*pointing_hand(tips_m[-1], UP, fist=True).capsules)) is None


def test_a_sensor_on_its_side_finds_the_same_tip(data):
    fx, fy, cx, cy = OPTICS
    tip = tip_in(real_image(60).T, (fy, fx, cy, cx))
    assert (tip.row, tip.column) == pytest.approx(MODEL_LABELLED_TIPS[60][:2], abs=2)


def test_a_tip_near_the_images_edge_is_placed_through_the_lens():
    lens = Camera(CAMERA.intrinsics_px, (0.09, -0.27, 0.095))  # a real Kinect v2's
    tip_m = np.array([0.62, 0.42, 1.0])
    depth_mm = draw_capsules(empty_scene(3.0), pointing_hand(tip_m, UP).capsules, lens)
    through_lens, as_pinhole = (
        np.linalg.norm(FingertipTracker(camera).track(depth_mm).position_m - tip_m)
        for camera in (lens, CAMERA)
    )
    assert through_lens < 0.006 and as_pinhole > through_lens + 0.005
