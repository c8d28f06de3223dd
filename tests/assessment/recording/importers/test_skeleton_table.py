from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assessment import InputError, read_recording
from assessment.progress import unwatched
from assessment.recording.importers.importer import MAX_TABLE_BYTES, OfferedFile
from assessment.recording.importers.skeleton_table import read_skeleton_table
from assessment.skeleton import Tracking
from assessment.tables.numbers import parse_number
from tests.support.builders import HEADER, JOINT_NAMES, simulated, table_text

POINTS = simulated("natural-walk").positions_m[30:70]
FLAT = POINTS.reshape(len(POINTS), -1).tolist()
FRAMES = np.delete(np.arange(len(POINTS) + 3), [7, 20, 21])  # three were dropped
TIMES = FRAMES / 30
PLAIN = table_text([HEADER, *FLAT])


def read(text, encoding="utf-8", fps=None):
    return read_skeleton_table(text.encode(encoding), fps, unwatched)


def wide(lead, header=None):
    rows = [[first, *row] for first, row in zip(lead, FLAT, strict=True)]
    return [[header, *HEADER], *rows] if header else rows


def long(lead, joints=range(25)):
    return [
        [first, joint, *point]
        for first, frame in zip(lead, POINTS.tolist(), strict=True)
        for joint, point in zip(joints, frame, strict=True)
    ]


def grouped(make):
    return [
        [c for j, point in enumerate(frame) for c in make(j, point)] for frame in POINTS.tolist()
    ]


UNTIMED = {
    "header": [HEADER, *FLAT],
    "no header": FLAT,
    "millimetres": (POINTS.reshape(len(POINTS), -1) * 1000).round(1).tolist(),
    "centimetres": (POINTS.reshape(len(POINTS), -1) * 100).round(2).tolist(),
    "merged header": [[c for n in JOINT_NAMES for c in (n, "", "")], list("XYZ") * 25, *FLAT],
    "two full header rows": [np.repeat(JOINT_NAMES, 3), list("xyz") * 25, *FLAT],
    "columns reversed": [row[::-1] for row in [HEADER, *FLAT]],
    "numbered joints": [[f"{a}{j + 1}" for j in range(25) for a in "xyz"], *FLAT],
    "prefixed names": [[f"JointType_{name} (m)".lower() for name in HEADER], *FLAT],
    "data frame": [["", *range(75)], *wide(range(len(FLAT)))],
    "title": [["Gait laboratory"], [], ["Exported 2024-05-01"], HEADER, *FLAT],
    "text column": [[*row, "ok"] for row in FLAT],
    "joint indices": grouped(lambda joint, point: [joint, *point]),
    "states": grouped(lambda _, point: [*point, 2]),
    "long": long(range(1, len(FLAT) + 1)),
    "long from one": long(range(len(FLAT)), range(1, 26)),
    "long by name": [["frame", "joint", "x", "y", "z"], *long(range(len(FLAT)), JOINT_NAMES)],
    "long by joint": sorted(long(range(len(FLAT))), key=lambda row: row[1]),
    "long without frames": [row[1:] for row in long(range(len(FLAT)))],
}
START = datetime(2024, 5, 1, 23, 59, 59)
TIMED = {
    "seconds": wide(TIMES),
    "seconds last": [[*row[1:], row[0]] for row in wide(TIMES)],
    "wrapping minute": wide((59.5 + TIMES) % 60),
    "milliseconds": wide((1.7e12 + 1000 * TIMES).round(), "Timestamp"),
    "wrapping 16 bits": wide((65_000 + 1000 * TIMES).round() % 2**16, "time_ms"),
    "kinect ticks": wide((8e9 + 1e7 * TIMES).round()),
    "dates": wide([(START + timedelta(seconds=t)).isoformat() for t in TIMES], "time"),
    "times of day": wide([f"{START + timedelta(seconds=t):%H:%M:%S.%f}" for t in TIMES]),
    "long": long(TIMES + 5),
}


@pytest.mark.parametrize("layout", UNTIMED)
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_layouts_without_times(layout, separator):
    recording = read(table_text(UNTIMED[layout], separator))
    np.testing.assert_allclose(recording.positions_m, POINTS, atol=1e-9)
    np.testing.assert_allclose(recording.times_s, np.arange(len(POINTS)) / 30)
    assert recording.origin.assumed_rate_hz == 30


@pytest.mark.parametrize("layout", TIMED)
def test_layouts_with_times(layout):
    recording = read(table_text(TIMED[layout]))
    np.testing.assert_allclose(recording.positions_m, POINTS, atol=1e-9)
    np.testing.assert_allclose(recording.times_s, TIMES, atol=6e-4)
    assert recording.origin.assumed_rate_hz is None


def test_a_frame_counter_shows_dropped_frames_at_the_given_rate():
    recording = read(table_text(wide(FRAMES + 100)), fps=15)
    np.testing.assert_allclose(recording.times_s, FRAMES / 15)


def test_a_given_rate_does_not_override_the_files_clock():
    recording = read(table_text(wide(TIMES)), fps=15)
    assert recording.duration_s == pytest.approx(TIMES[-1])
    assert "frame rate was not used" in recording.origin.notes[0]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN, "utf-8-sig"),
        (PLAIN, "utf-16"),
        (PLAIN, "utf-16-be"),
        ("Marche de Zoë, séance n° 2\n" + PLAIN, "cp1252"),
        ("步态记录\n" + PLAIN, "gbk"),
        (PLAIN.replace("\n", "\r\n\r\n"), "ascii"),
        (PLAIN.replace("\n", "\r"), "ascii"),
        (PLAIN.upper(), "ascii"),
        (PLAIN.replace(",", " "), "ascii"),
        (PLAIN.replace(",", ", "), "ascii"),
        (PLAIN.replace(",", ";").replace(".", ","), "ascii"),
        (PLAIN.replace(",", " ").replace(".", ","), "ascii"),
        (table_text([[f'"{c}"'.replace(".", ",") for c in r] for r in FLAT]), "ascii"),
        (PLAIN.replace("\n", ",\n") + ",,,\n", "ascii"),
        (PLAIN.replace("-", "−"), "utf-8"),
    ],
    ids=lambda value: value if len(value) < 12 else "",
)
def test_files_as_people_save_them(text, encoding):
    np.testing.assert_array_equal(read(text, encoding).positions_m, POINTS)


def test_an_excel_workbook(tmp_path):
    workbook = openpyxl.Workbook()
    for row in [HEADER, *FLAT]:
        workbook.active.append(row)
    workbook.save(tmp_path / "walk.xlsx")
    np.testing.assert_allclose(read_recording(tmp_path / "walk.xlsx").positions_m, POINTS)


@pytest.mark.parametrize("lost", [[0, 0, 0], ["", "", ""], ["NaN", 1, 1], ["#N/A", "n/a", "inf"]])
def test_an_untracked_joint_is_lost_not_at_the_origin(lost):
    rows = [list(row) for row in FLAT]
    rows[5][9:12] = lost
    recording = read(table_text(rows))
    assert np.argwhere(np.isnan(recording.positions_m[:, :, 0])).tolist() == [[5, 3]]
    assert recording.tracking[5, 3] == Tracking.LOST


def test_the_sensors_tracking_states_are_kept():
    states = ["Tracked", "Inferred", "NotTracked", *["Tracked"] * 22]
    header = [f"{n}.{field}" for n in JOINT_NAMES for field in ("X", "Y", "Z", "TrackingState")]
    recording = read(table_text([header, *grouped(lambda j, point: [*point, states[j]])]))
    assert recording.tracking[0, :3].tolist() == [2, 1, 0]
    assert np.isnan(recording.positions_m[:, 2]).all()


def test_a_frame_written_twice_counts_once():
    rows = wide(TIMES)
    recording = read(table_text([*rows[:10], rows[9], *rows[10:]]))
    np.testing.assert_array_equal(recording.positions_m, POINTS)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        (" \n,,,\n", "is empty"),
        (table_text([HEADER]), "no rows of numbers"),
        ("Dear colleague,\nplease find attached.\n", "no rows of numbers"),
        (PLAIN[:-200], "cut off: its last line 41"),
        (table_text(long(range(40))[:-7]), "cut off: its last frame has 18 of 25"),
        (table_text([*FLAT[:9], FLAT[9][:-4], *FLAT[10:]]), "line 10 has 71 values"),
        (PLAIN.replace(str(FLAT[0][0]), "about 1", 1), "line 2, column 1: 'about 1'"),
        (table_text([row[:60] for row in FLAT]), "the table has 60 columns"),
        (table_text([row[:-3] for row in [HEADER, *FLAT]]), "no column for ThumbRight x"),
        (table_text([row * 2 for row in [HEADER, *FLAT]]), "columns 1 and 76 both hold"),
        (table_text([r for row in long(range(40)) for r in (row, row)]), "repeats a joint"),
        (table_text(np.random.default_rng(0).normal(size=(40, 75))), "not form a human skeleton"),
        (table_text(wide(TIMES % 0.7 * 5 + 100, "time (s)")), "time runs backwards at line"),
        (table_text(wide([7] * 40, "time")), "does not advance"),
        (table_text(wide([*TIMES[:-1], 1e6], "time")), "the limit is 6"),
        ("\x00\x01\x02" * 50, "binary data"),
        ("PK\x03\x04 and no more", "archive or a damaged workbook"),
    ],
    ids=lambda value: value[:30] if len(value) < 40 else "",
)
def test_a_wrong_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_refusals_name_the_file(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv: the file does not exist"):
        read_recording(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="holds no PNG depth images"):
        read_recording(tmp_path)


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(MAX_TABLE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 500 MB"):
        read_recording(tmp_path / "huge.csv")
    with (tmp_path / "huge.csv").open("rb") as stream:
        with pytest.raises(InputError):
            OfferedFile(tmp_path / "huge.csv", b"", stream).whole()
        assert stream.tell() == 0


@pytest.mark.parametrize(
    ("cell", "decimal_comma", "value"),
    [
        ("1,234.5", False, 1234.5),
        ("1.234,5", True, 1234.5),
        ("1\u00a0234,5", True, 1234.5),
        ("(0.5)", False, -0.5),
        ("0.5-", False, -0.5),
        ("1,5E-2", True, 0.015),
        ("0,5", False, None),
        ("12;0", False, None),
    ],
)
def test_number_spellings(cell, decimal_comma, value):
    assert parse_number(cell, decimal_comma) == value


@given(
    st.sampled_from(sorted(TIMED)), st.integers(0, 20_000), st.text(max_size=8), st.integers(0, 300)
)
def test_damaged_text_is_read_or_refused_but_never_crashes(layout, place, inserted, removed):
    text = table_text(TIMED[layout])
    try:
        recording = read(text[:place] + inserted + text[place + removed :])
    except InputError as refusal:
        assert str(refusal)
    else:
        assert len(recording.times_s) >= len(POINTS) - 3


@pytest.mark.parametrize(
    ("name", "frames", "duration_s", "first_pelvis_m"),
    [
        ("tug/trial01.csv", 384, 383 / 30, (0.0748, -0.5638, 3.7236)),
        ("chair/rises1.txt", 1650, 1649 / 30, (0.1773, -0.0713, 2.6314)),
        ("walks/natural1.csv", 73, 72 / 30, (-0.2969, 1.0518, 3.9108)),
        ("six-sensors/person2_normal_sensor3.csv", 84, 2.77, (0.0197, -0.367, 0.8974)),
    ],
)
def test_real_layouts(data, name, frames, duration_s, first_pelvis_m):
    recording = read_recording(data / "skeleton" / name)
    assert len(recording.times_s) == frames
    assert recording.duration_s == pytest.approx(duration_s, abs=0.01)
    assert recording.positions_m[0, 0] == pytest.approx(first_pelvis_m, abs=1e-4)
