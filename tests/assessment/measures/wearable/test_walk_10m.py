from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from assessment.analysis import analyze, analyze_as, read_for_task
from assessment.measures.trial import Correction
from assessment.recording.recording import Origin
from assessment.recording.wearable.recordings import recording_of, signals_of
from assessment.tasks import get_task
from tests.support.builders import simulated, values
from tests.support.real_walks import (
    MATCH_S,
    TRIALS,
    Labels,
    analysis_of,
    cadences_with_parkinsons,
    offsets_s,
    times_of,
)

TASK = "walk-10m"


def changed(recording, change):
    signals = filter(None, map(change, signals_of(recording)))
    return analyze(recording_of(signals, Origin("file")), TASK)


@pytest.fixture
def real(data):
    return analysis_of(data / "wearable" / "lower-back" / "12-1_lb.txt")


def test_real_walks_agree_with_their_labels(data):
    assert len(TRIALS) == 24
    for trial in TRIALS:
        analysis, labels = analysis_of(trial), Labels.of(trial)
        assert values(analysis)["cadence"] == pytest.approx(labels.cadence_per_min, rel=0.02)
        np.testing.assert_allclose(times_of(analysis, "turn"), [labels.turn_s], atol=0.6)
        ours_s = np.concatenate(labels.straight(times_of(analysis, "step")[:, 0]))
        assert np.mean(np.abs(offsets_s(ours_s, labels.strikes_s)) <= MATCH_S) > 0.9


def test_the_angle_of_the_sensor_changes_neither_measures_nor_a_models_input(real):
    turn = Rotation.from_rotvec([2.0, -1.0, 0.7])
    turned = changed(real.recording, lambda s: replace(s, values=turn.apply(s.values)))
    assert values(turned) == pytest.approx(values(real))
    np.testing.assert_allclose(turned.detail.stretches[0], real.detail.stretches[0], atol=1e-6)


@pytest.mark.parametrize("rate_hz", [25, 64, 400])
def test_another_rate_gives_the_same_measures(real, rate_hz):
    def resampled(signal):
        times_s = np.arange(0, signal.times_s[-1], 1 / rate_hz)
        columns = [np.interp(times_s, signal.times_s, column) for column in signal.values.T]
        return replace(signal, times_s=times_s, values=np.column_stack(columns))

    assert values(changed(real.recording, resampled)) == pytest.approx(values(real), rel=0.04)


def test_a_gap_is_reported_and_leaves_the_cadence_alone(real):
    def with_gap(signal):
        lost = (signal.times_s > 8) & (signal.times_s < 10.3)
        return replace(signal, values=np.where(lost[:, None], np.nan, signal.values))

    analysis = changed(real.recording, with_gap)
    assert values(analysis)["cadence"] == pytest.approx(values(real)["cadence"], rel=0.02)
    assert not any(8 < event.start_s < 10.3 for event in analysis.events)
    assert "1 gap" in analysis.quality.reasons[0]


def test_without_a_gyroscope_only_the_turn_is_not_measured(real):
    analysis = changed(real.recording, lambda s: s if s.sensor.quantity == "acceleration" else None)
    assert analysis.measures["turn_time"].reason == "It needs a gyroscope."
    assert values(analysis)["cadence"] == pytest.approx(values(real)["cadence"], rel=0.02)
    assert len(analysis.detail.names) == 3


def test_a_trim_keeps_the_recordings_times(real):
    trimmed = analyze_as(real.task, real.recording, Correction(trim_s=(5.0, 14.0)))
    steps_s = times_of(trimmed, "step")[:, 0]
    assert steps_s.max() < 14 and len(steps_s) > 8
    assert np.abs(offsets_s(steps_s[1:-1], times_of(real, "step")[:, 0])).max() < 0.03
    assert "No turn" in trimmed.measures["turn_time"].reason


@pytest.mark.parametrize(
    ("cadence", "step_m", "limp"), [(45, 0.3, 0), (70, 0.4, 0.3), (105, 0.55, 0), (160, 0.25, 0)]
)
def test_slow_limping_and_shuffling_walks_are_neither_halved_nor_doubled(cadence, step_m, limp):
    person = {"cadence_per_min": cadence, "step_length_m": step_m, "step_length_asymmetry": limp}
    found = values(analyze(simulated(TASK, **person, turn_time_s=4), TASK))
    assert found["cadence"] == pytest.approx(cadence, rel=0.01)
    assert found["turn_time"] == pytest.approx(4, abs=60 / cadence)  # within a step
    assert (found["stride_regularity"] - found["step_regularity"] > 0.1) == bool(limp)


@pytest.mark.parametrize("noise_m_s2", [0.02, 2.0])
def test_standing_or_shaking_is_no_walk(noise_m_s2):
    rng = np.random.default_rng(0)
    analysis = changed(
        simulated(TASK),
        lambda s: replace(s, values=rng.normal([9.8, 0, 0], noise_m_s2, s.values.shape)),
    )
    assert analysis.quality.verdict == "unusable"
    assert "No walking" in analysis.measures["cadence"].reason


def test_walks_with_parkinsons_between_sitting_and_standing_follow_the_ankle(data):
    paths = (data / "wearable" / "daphnet").glob("*.txt")
    ours, ankles = np.transpose([pair for p in paths for pair in cadences_with_parkinsons(p)])
    measured = np.isfinite(ours)
    assert measured.sum() > 60
    np.testing.assert_allclose(ours[measured], ankles[measured], rtol=0.1)  # never half or double


def test_force_under_the_feet_gives_the_cadence_of_its_spectrum(data):
    path = data / "wearable" / "foot-force" / "SiPt02_01.txt"
    analysis = analyze(read_for_task(get_task(TASK), path), TASK)
    left_n = np.loadtxt(path)[:, -2]
    stride_hz = np.abs(np.fft.rfft(left_n - left_n.mean())).argmax() * 100 / len(left_n)
    assert values(analysis)["cadence"] == pytest.approx(120 * stride_hz, rel=0.02)
    assert "lower back" in analysis.measures["step_regularity"].reason
    assert len(analysis.detail.names) == 18


def test_other_sensors_are_named_as_the_cause():
    assert "lower back" in analyze(simulated("wrist-use"), TASK).quality.reasons[0]
