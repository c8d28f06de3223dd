import itertools
import tracemalloc
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assessment.errors import InputError
from assessment.recording.files import read_recording, write_recording
from assessment.recording.wearable import recordings
from assessment.recording.wearable.column_names import ColumnRole, read_column
from assessment.recording.wearable.mapping import Mapping, NeedsMapping
from assessment.recording.wearable.reader import open_wearable, subjects_in
from assessment.recording.wearable.recordings import labels_of, read_wearables, signals_of
from assessment.recording.wearable.sensors import GRAVITY_M_S2, Placement, Quantity, Sensor, Signal
from assessment.signals.wearable.faults import Faults, faults_of
from tests.support.builders import simulated, table_text, write_csv

TIMES_S = np.arange(400) / 50
G = np.column_stack([0.3 * np.sin(6 * TIMES_S), 1 + 0.2 * np.cos(9 * TIMES_S), 0.1 + 0 * TIMES_S])
NAMES = ["ankle_acc_x", "ankle_acc_y", "ankle_acc_z"]
ANKLE = Sensor(Quantity.ACCELERATION, Placement.ANKLE)


def written(tmp_path, header, *columns, name="walk.csv", separator=",", encoding="utf-8"):
    rows = zip(*(np.asarray(column).tolist() for column in columns), strict=True)
    path = tmp_path / name
    path.write_text(table_text([*header, *rows], separator), encoding=encoding)
    return path


def assert_is_the_walk(path, mapping=None, times_s=TIMES_S):
    (signal,) = open_wearable(path, mapping or Mapping()).read().signals
    assert signal.sensor == ANKLE
    np.testing.assert_allclose(signal.times_s, times_s, atol=1e-5)
    np.testing.assert_allclose(signal.values, G * GRAVITY_M_S2, atol=1e-6)


@pytest.mark.parametrize("per_g", [1, 1000, GRAVITY_M_S2])
@pytest.mark.parametrize("clock", [TIMES_S, 1000 * TIMES_S + 1.7e12, 1e6 * TIMES_S])
def test_units_are_told_from_the_values(tmp_path, per_g, clock):
    assert_is_the_walk(written(tmp_path, [["time", *NAMES]], clock, *(per_g * G).T))


@pytest.mark.parametrize(
    "spelling",
    ["%Y-%m-%d %H:%M:%S.%f", "%H:%M:%S.%f", "%d/%m/%Y %I:%M:%S.%f %p", "%X", "%d.%m.%y %X"],
)
def test_times_of_day_pass_midnight(tmp_path, spelling):
    start = datetime(2024, 2, 29, 23, 59, 57)
    stamps = [(start + timedelta(seconds=s)).strftime(spelling) for s in TIMES_S]
    assert_is_the_walk(written(tmp_path, [["Timestamp", *NAMES]], stamps, *G.T))


def test_a_counter_with_a_stated_rate_wraps_and_skips(tmp_path):
    counts = np.arange(400) + 3 * (np.arange(400) >= 100)
    header = [["Sample rate: 50 Hz"], ["PacketCounter", *NAMES]]
    path = written(tmp_path, header, (counts + 65_300) % 65_536, *G.T, separator="\t")
    assert_is_the_walk(path, times_s=counts / 50)


def test_a_workbook_and_a_german_export_are_the_same_file(tmp_path):
    book = openpyxl.Workbook()
    for row in [["time", *NAMES], *np.column_stack([TIMES_S, G]).tolist()]:
        book.worksheets[0].append(row)
    book.create_sheet("Notes", 0).append(["Recorded on the ward"])
    book.save(tmp_path / "walk.xlsx")
    assert_is_the_walk(tmp_path / "walk.xlsx")
    path = written(tmp_path, [["time", *NAMES]], TIMES_S, *G.T, separator=";")
    path.write_text("Übung 1\n\n" + path.read_text().replace(".", ","), encoding="utf-16")
    assert_is_the_walk(path)


def test_more_columns_of_text_than_of_numbers(tmp_path):
    stamps = [f"10:00:{time_s:06.3f}" for time_s in TIMES_S]
    words = [[word] * 400 for word in ("walk", "hall", "ok")]
    header = [["time", *NAMES, "activity", "room", "link"]]
    assert_is_the_walk(written(tmp_path, header, stamps, *G.T, *words))


def test_a_header_of_several_rows(tmp_path):
    header = [["", "Ankle", "", ""], ["Time", "X", "Y", "Z"], ["ms", "mg", "mg", "mg"]]
    assert_is_the_walk(written(tmp_path, header, 1000 * TIMES_S, *(1000 * G).T))


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("imu_ankle_l_ax", ("acceleration", "ankle", "left", "x", None)),
        ("imu_lumbar_gz", ("angular_velocity", "lower-back", None, "z", None)),
        ("ACC ML [g]", ("acceleration", None, None, "z", "g")),
        ("GYR SI [deg/s]", ("angular_velocity", None, None, "y", "deg/s")),
        ("RightWristAccY (m/s²)", ("acceleration", "wrist", "right", "y", "m/s2")),
        ("Linear Acceleration z (m/s^2)", ("acceleration", None, None, "z", "m/s2")),
        ("shank_acc_vert_mg", ("acceleration", "ankle", None, "y", "mg")),
        ("ANKLEACCX", ("acceleration", "ankle", None, "x", None)),
    ],
)
def test_names_of_signals(name, meaning):
    c = read_column(name)
    assert (c.quantity, c.placement, c.side, c.channel, c.unit) == meaning


@pytest.mark.parametrize("name", ["Mag_X", "ankle_mx", "ankle_angle_x", "label_acc_x", "battery"])
def test_names_of_no_signal(name):
    assert read_column(name).role is not ColumnRole.SIGNAL


@pytest.mark.parametrize(
    ("header", "columns", "field", "answer"),
    [
        ([NAMES], G.T, "rate_hz", Mapping(rate_hz=50)),
        (
            [["t", "ax", "ay", "az"]],
            [TIMES_S, *G.T],
            "placement",
            Mapping(placement=Placement.ANKLE),
        ),
        ([], [TIMES_S, *G.T], "columns", Mapping(columns=("time", *NAMES))),
        ([["t", *(f"{n} [mg]" for n in NAMES)]], [TIMES_S, *G.T], "unit", Mapping(unit="g")),
    ],
)
def test_what_a_file_does_not_show_is_asked(tmp_path, header, columns, field, answer):
    path = written(tmp_path, header, *columns)
    with pytest.raises(NeedsMapping) as lacking:
        open_wearable(path)
    assert lacking.value.field == field
    assert_is_the_walk(path, answer)


@pytest.mark.parametrize(
    "values", [4096 * G, 6 * (G - G.mean(axis=0))], ids=["counts", "no gravity"]
)
def test_a_unit_is_never_guessed_without_gravity(tmp_path, values):
    with pytest.raises(NeedsMapping, match="--unit"):
        open_wearable(written(tmp_path, [["time", *NAMES]], TIMES_S, *values.T))


def test_faults_of_a_file_name_their_line(tmp_path):
    backwards = written(tmp_path, [["time", *NAMES]], TIMES_S % 4, *G.T)
    with pytest.raises(InputError, match=r"walk\.csv: time runs backwards at line 202"):
        open_wearable(backwards)
    path = written(tmp_path, [["time", *NAMES]], TIMES_S, *G.T)
    path.write_text(path.read_text() + "8.0,oops,1,0\n")
    with pytest.raises(InputError, match="line 402, column 2: 'oops' is not a number"):
        open_wearable(path)


def test_joints_are_not_taken_for_accelerometers(tmp_path):
    with pytest.raises(InputError, match="a skeleton's joints"):
        open_wearable(write_csv(tmp_path / "joints.csv", simulated()))


def test_labels_are_kept_apart_and_survive_storage(tmp_path):
    path = written(tmp_path, [["time", *NAMES, "freeze"]], TIMES_S, *G.T, 1 * (TIMES_S >= 3))
    assert_is_the_walk(path)
    write_recording(read_wearables([open_wearable(path)]), tmp_path / "walk.mcap")
    stored = read_recording(tmp_path / "walk.mcap")
    assert [signal.sensor for signal in signals_of(stored)] == [ANKLE]
    np.testing.assert_allclose(labels_of(stored)["freeze"], [[0, 3, 7.98], [0, 1, 1]])


def test_two_files_are_lined_up_on_their_clocks(tmp_path):
    header = [["time", "acc_x", "acc_y", "acc_z"]]
    left = written(tmp_path, header, TIMES_S + 1002.5, *G.T, name="left wrist.csv")
    right = written(tmp_path, header, TIMES_S + 1000, *G.T, name="wrist_right.csv")
    signals = signals_of(read_wearables([open_wearable(left), open_wearable(right)]))
    assert {s.sensor.site: s.times_s[0] for s in signals} == {"left wrist": 2.5, "right wrist": 0}
    with pytest.raises(InputError, match="two files hold the left wrist"):
        read_wearables([open_wearable(left)] * 2)


def test_memory_does_not_grow_with_a_file(tmp_path, monkeypatch):
    peaks = []
    for rows in (60_000, 180_000):
        path = tmp_path / f"{rows}.csv"
        lines = (f"{row / 64:.6f},0.012345,0.998877,0.054321\n" for row in range(rows))
        path.write_text(",".join(["time", *NAMES]) + "\n" + "".join(lines))
        file = open_wearable(path)
        tracemalloc.start()
        assert sum(len(block.times_s) for block in file.blocks()) == rows
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]
    monkeypatch.setattr(recordings, "MAX_VALUES", 100_000)
    with pytest.raises(InputError, match="a visit can hold only the first"):
        read_wearables([file])


@given(st.lists(st.integers(3, 399), max_size=5))
def test_gaps_are_found_wherever_the_blocks_end(cuts):
    values = np.where(((TIMES_S > 2) & (TIMES_S < 3))[:, None], np.nan, G * GRAVITY_M_S2)
    signal, faults = Signal(ANKLE, TIMES_S + 60 * (TIMES_S > 5), values), Faults()
    edges = [0, *sorted(cuts), 400]
    for start, stop in itertools.pairwise(edges):
        faults.add([signal.part(start, stop)])
    np.testing.assert_allclose(faults.sensors[ANKLE].all_gaps_s(), [(2, 3), (5, 65.02)])


def test_saturation_is_reported_where_it_is():
    values = np.random.default_rng(0).normal(0, GRAVITY_M_S2, (20_000, 3))
    times_s = np.arange(20_000) / 100
    assert faults_of([Signal(ANKLE, times_s, values)]) == []
    clipped = np.clip(values, -2 * GRAVITY_M_S2, 2 * GRAVITY_M_S2)
    faults = Faults()
    faults.add([Signal(ANKLE, times_s, clipped)])
    share = (clipped != values).any(axis=1).mean()
    assert faults.sensors[ANKLE].saturated_share() == pytest.approx(share, rel=0.25)
    assert [(f.verdict, "saturated" in f.text) for f in faults.findings()] == [("doubtful", True)]


@pytest.mark.parametrize(
    ("name", "subject", "rate_hz", "sensors", "first_value"),
    [
        ("daphnet/S03R02.txt", None, 64, "ankle thigh lower-back", None),
        ("lower-back/1-1_lb.txt", None, 100, "lower-back lower-back", 8.225546),
        ("foot-force/GaCo01_01.txt", None, 100, "foot foot", 199.1),
        ("wrists/patient_left.csv", "1", 4, "wrist", -0.031819661),
    ],
)
def test_the_public_layouts(data, name, subject, rate_hz, sensors, first_value):
    path = data / "wearable" / name
    file = open_wearable(path, Mapping(subject=subject))
    assert file.rate_hz == pytest.approx(rate_hz, rel=0.001)
    assert [sensor.placement for sensor in file.sensors] == sensors.split()
    signal = file.read().signals[0]
    expected = first_value or np.loadtxt(path, max_rows=1)[1] * GRAVITY_M_S2 / 1000
    assert signal.values[0, 0] == pytest.approx(expected)
    if subject:
        assert (subjects_in(path), signal.values.shape) == (list("12345"), (935, 11))
        with pytest.raises(NeedsMapping, match="several people"):
            open_wearable(path)
