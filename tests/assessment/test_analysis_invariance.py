"""Where the sensor stood, and which frames it dropped, must not change a result."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from assessment import analyze, read_recording
from assessment.skeleton import OPPOSITE
from tests.support.builders import bare, values
from tests.support.real_skeletons import with_frames_dropped

CASES = [
    ("tug/trial01.csv", "tug"),
    ("tug/trial18.csv", "tug"),
    ("six-sensors/person7_antalgic_sensor4.csv", "natural-walk"),
    ("acted-gaits/person5_normal_07.csv", "natural-walk"),
    ("chair/rises2.txt", "repeated-stand-up"),
    ("walks/tandem2.csv", "tandem-walk"),
]
read = cache(read_recording)


@pytest.mark.parametrize(("name", "task"), CASES)
@given(seed=st.integers(0, 2**32 - 1), mirror=st.booleans(), relabel=st.booleans())
def test_rotating_shifting_or_mirroring_changes_nothing(data, name, task, seed, mirror, relabel):
    recording = read(data / "skeleton" / name)
    rng = np.random.default_rng(seed)
    moved_m = recording.positions_m * [-1 if mirror else 1, 1, 1]
    moved_m = moved_m @ Rotation.random(rng=rng).as_matrix() + rng.uniform(-20, 20, 3)
    moved = analyze(bare(recording, positions_m=moved_m[:, OPPOSITE] if relabel else moved_m), task)
    original = analyze(bare(recording), task)
    assert values(moved) == pytest.approx(values(original), abs=1e-6)
    assert moved.quality.verdict == original.quality.verdict


@pytest.mark.parametrize(("name", "task"), CASES)
@pytest.mark.parametrize("seed", range(4))
def test_dropping_a_tenth_of_the_frames_changes_little(data, name, task, seed):
    recording = read(data / "skeleton" / name)
    whole = values(analyze(recording, task))
    thinned = values(analyze(with_frames_dropped(recording, 0.1, seed), task))
    tolerances = {"total_time": 0.15, "turn_time": 0.1, "five_rise_time": 0.15, "repetitions": 0}
    tolerances |= {"gait_speed": 0.02, "step_length": 0.03, "cadence": 4}
    for measure in tolerances.keys() & whole.keys():
        assert thinned[measure] == pytest.approx(whole[measure], abs=tolerances[measure]), measure
