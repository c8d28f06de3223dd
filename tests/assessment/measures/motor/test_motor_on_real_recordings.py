import numpy as np
import pytest

from assessment import InputError, analyze, read_recording, write_recording
from assessment.analysis import read_for_task
from assessment.tasks import get_task
from tests.support import real_battery
from tests.support.builders import frames_of, table_text, values
from tests.support.real_skeletons import value

pytestmark = pytest.mark.usefixtures("data")


def tapping(path, **options):
    return analyze(read_for_task(get_task("finger-tapping"), path, **options), "finger-tapping")


def test_tapping_rhythm_follows_the_raters():
    correlations = real_battery.tapping_correlations()
    assert correlations["rhythm_cv"][1] == 66 and correlations["rhythm_cv"][0] >= 0.5
    assert correlations["movement_velocity"][0] < -0.4


def test_tandem_walks_are_slower_and_narrower_than_natural_ones():
    natural, tandem = (
        real_battery.walks("natural", "natural-walk"),
        real_battery.walks("tandem", "tandem-walk"),
    )
    for name in ("gait_speed", "step_width"):
        assert np.max([value(w, name) for w in tandem]) < np.nanmin(
            [value(w, name) for w in natural]
        )


def test_the_turn_of_labelled_trials():
    assert np.median(np.abs(real_battery.turn_errors_s())) <= 0.2


def test_real_quiet_standing_is_held_in_every_ten_seconds(data):
    """The tracker moves an ankle by 7 cm at 8 s, and the trunk by 3 cm at 40 s and 80 s."""
    recording = read_recording(data / "skeleton/stance.txt")
    for start in range(0, 3300, 300):
        measured = values(analyze(frames_of(recording, slice(start, start + 330)), "side-by-side"))
        assert (measured["hold_time"], measured["sppb_stance_points"]) == (10, 1)
        assert 0.1 < measured["sway_rms"] < 2


def test_a_real_rise(data):
    measured = values(analyze(read_recording(data / "skeleton/chair/rises1.txt"), "stand-up"))
    assert 0.8 < measured["rise_time"] < 2.5 and 20 < measured["peak_trunk_lean"] < 60


@pytest.mark.parametrize(
    "name",
    ["stance.txt", "stepping.txt", "chair/rises1.txt", "tug/trial01.csv", "walks/natural2.csv"],
)
def test_real_recordings_of_other_actions_give_no_numbers(data, name):
    recording = read_recording(data / "skeleton" / name)
    tasks = "pull-test nudge tandem-stand tandem-walk finger-tracking finger-to-nose hand-up-down"
    for task in [*tasks.split(), "hand-pronation", "finger-tapping", "heel-tapping"]:
        assert set(values(analyze(recording, task)).values()) == {None}, task


@pytest.mark.parametrize(
    ("header", "row", "separator", "fps"),
    [
        (["Time (ms)", "Distance"], lambda i, t, a: [1000 * t + 5e4, a], ";", None),
        (["", "amplitude", "t"], lambda i, t, a: [i, a, t], "\t", None),
        (["frame", "opening"], lambda i, t, a: [round(60 * t) + 1, a], ",", 60),
        ([], lambda i, t, a: [t, a], " ", None),
        (["time_s", "amplitude"], lambda i, t, a: [t, 250 * a + 40], ",", None),
    ],
)
def test_a_trace_saved_in_another_way_gives_the_same_rhythm(
    data, tmp_path, header, row, separator, fps
):
    original = data / "tapping/PD8.csv"
    rows = [row(i, *pair) for i, pair in enumerate(np.loadtxt(original, delimiter=",", skiprows=1))]
    (tmp_path / "trace.csv").write_text(table_text([header] * bool(header) + rows, separator))
    saved, clean = values(tapping(tmp_path / "trace.csv", fps=fps)), values(tapping(original))
    for name in ("repetitions", "rate", "rhythm_cv", "decrement"):
        assert saved[name] == pytest.approx(clean[name], rel=0.01)


def test_a_trace_in_millimetres_gives_metres_and_survives_the_store(tmp_path):
    times_s = np.arange(600) / 60
    rows = np.column_stack([times_s, 80 * np.sin(2 * np.pi * times_s) ** 2])
    (tmp_path / "trace.csv").write_text(table_text([["time", "distance (mm)"], *rows]))
    write_recording(tapping(tmp_path / "trace.csv").recording, tmp_path / "trace.mcap")
    analysis = tapping(tmp_path / "trace.mcap")
    assert (values(analysis)["rate"], values(analysis)["amplitude"]) == pytest.approx(
        (2, 0.08), rel=0.01
    )
    assert analysis.measures["amplitude"].warning is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("amplitude\n1\n0\n1\n", "no usable times"),
        ("t,a,b\n0,1,2\n0.02,0,1\n0.04,1,2\n", "head that one"),
    ],
)
def test_an_unclear_trace_is_refused(tmp_path, text, cause):
    (tmp_path / "trace.csv").write_text(text)
    with pytest.raises(InputError, match=f"trace.csv: .*{cause}"):
        tapping(tmp_path / "trace.csv")
