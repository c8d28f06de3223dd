from dataclasses import replace

import numpy as np
import pytest

from assessment.errors import NotMeasurable
from assessment.signals.hand.opening import finger_opening_m
from assessment.signals.hand.rotation import palm_rotation_deg
from tests.support.real_hands import NOBODY, TURNING, real_recording
from tests.support.rendered_hands import moving_hand


@pytest.mark.parametrize(("side", "forearm"), [("right", (0.1, 0.9, -0.4)), ("left", (0, 0.3, -1))])
def test_a_rendered_rotation_is_recovered(side, forearm):
    true_deg = np.arange(0, -181, -30.0)
    _, found_deg = palm_rotation_deg(moving_hand(1.2, side, true_deg, forearm=forearm), side)
    assert found_deg - found_deg[0] == pytest.approx(true_deg, abs=12)


def test_a_real_hand_turns_its_back_to_the_sensor_and_returns(data):
    """The palm faces the sensor in frame 141, is edge-on in 145 and 171, and faces away in 162."""
    _, found_deg = palm_rotation_deg(real_recording([*TURNING, *NOBODY]), "right")
    turned_deg = dict(zip(TURNING, found_deg - found_deg[0], strict=False))
    assert turned_deg[162] == pytest.approx(-180, abs=25)
    assert [turned_deg[145], turned_deg[171]] == pytest.approx([-75, -75], abs=30)
    assert turned_deg[174] == pytest.approx(0, abs=30)
    assert np.isnan(found_deg[-2:]).all()


@pytest.mark.parametrize(("side", "rotation_deg"), [("right", -90), ("left", 70)])
def test_a_rendered_opening_is_recovered(side, rotation_deg):
    true_m = [0.0, 0.02, 0.05, 0.1]
    times_s, found_m = finger_opening_m(moving_hand(1.2, side, [rotation_deg] * 4, true_m), side)
    assert found_m == pytest.approx(true_m, abs=0.005)
    assert times_s == pytest.approx(np.arange(4) / 30)


def test_the_other_hand_and_a_distant_one_are_not_seen():
    assert np.isnan(palm_rotation_deg(moving_hand(1.2, "right", [0, 10]), "left")[1]).all()
    assert np.isnan(finger_opening_m(moving_hand(2.6, "left", [90], [0.05]), "left")[1]).all()


def test_a_recording_without_depth_says_so():
    with pytest.raises(NotMeasurable, match="no depth"):
        finger_opening_m(replace(moving_hand(1.0, "left", [0]), depth=None), "left")
