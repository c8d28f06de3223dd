"""NTU RGB+D files and folders of depth images."""

import cv2
import numpy as np
import pytest

from assessment import InputError, analyze, read_recording, write_recording
from assessment.capture.replay import ReplaySource
from tests.support.builders import simulated

WALK_M = simulated("natural-walk").positions_m
ID = 72057594037931101  # too large for a float to tell from its neighbour


def body(tracking_id, joints_m):
    joints = [f"{x} {y} {z} 277.4 191.8 1036.2 519.1 0.8 0 0.6 0 2" for x, y, z in joints_m]
    return [f"{tracking_id} 0 1 2 0 3 0 0.02 0.05 2", "25", *joints]


def ntu_lines(frames):
    lines = [str(len(frames))]
    for bodies in frames:
        lines += [str(len(bodies)), *(line for each in bodies for line in each)]
    return lines


def saved(tmp_path, lines, encoding="utf-8", newline="\n"):
    path = tmp_path / "S001C001P001R001A001.skeleton"
    path.write_bytes(newline.join(lines).encode(encoding))
    return path


@pytest.mark.parametrize(
    ("encoding", "newline", "spell"),
    [
        ("ascii", "\n", str),
        ("utf-16", " \r\n\r\n", str),
        ("utf-8-sig", "\r\n", lambda line: line.replace(".", ",").replace(" ", "\t")),
    ],
)
def test_an_ntu_walk_is_read_and_measured(tmp_path, encoding, newline, spell):
    lines = ntu_lines([[], *([body(ID, joints_m)] for joints_m in WALK_M)])
    recording = read_recording(saved(tmp_path, map(spell, lines), encoding, newline))
    assert np.isnan(recording.positions_m[0]).all()
    np.testing.assert_allclose(recording.positions_m[1:], WALK_M, atol=1e-6)
    (first,) = recording.bodies.item(1)
    assert (first["tracking_id"], first["hand_states"].tolist()) == (ID, [2, 3])
    np.testing.assert_allclose(first["orientations"][0], [0, 0.6, 0, 0.8])
    step_length = analyze(recording, "natural-walk").measures["step_length"]
    assert step_length.value == pytest.approx(0.55, abs=0.02)


def test_the_walker_is_followed_past_a_bystander_and_a_change_of_id(tmp_path):
    bystander_m = WALK_M[0] + [1.5, 0, 0]
    frames = []
    for index, joints_m in enumerate(WALK_M):
        bodies = [body(ID + 1, bystander_m)]
        if index != 100:
            bodies.insert(index % 2, body(ID if index < 100 else ID + 2, joints_m))
        frames.append(bodies)
    recording = read_recording(saved(tmp_path, ntu_lines(frames)))
    expected_m = WALK_M.copy()
    expected_m[100] = np.nan
    np.testing.assert_allclose(recording.positions_m, expected_m, atol=1e-6)
    write_recording(recording, tmp_path / "copy.mcap")
    for frame in read_recording(tmp_path / "copy.mcap").frames():
        np.testing.assert_allclose(frame.others_m, [bystander_m], atol=1e-6)


def test_a_damaged_ntu_file_opens_up_to_the_damage(tmp_path):
    lines = ntu_lines([[body(ID, joints_m)] for joints_m in WALK_M[:9]])
    cut = read_recording(saved(tmp_path, lines[:120]))
    assert cut.origin.faults == ("Only 4 frames are read, of 9 announced: the file is cut off.",)
    lines[61] = "0.1 0.2 oops"
    assert "line 62 should hold 12" in read_recording(saved(tmp_path, lines)).origin.faults[0]
    lines[5] = ""
    with pytest.raises(InputError, match="line 30 should hold 12"):
        read_recording(saved(tmp_path, lines))


def test_a_folder_of_depth_images_keeps_its_gaps_and_replays(tmp_path):
    for number in (8, 9, 10, 13):
        cv2.imwrite(str(tmp_path / f"d{number}.png"), np.full((4, 6), number, np.uint16))
    cv2.imwrite(str(tmp_path / "d11.png"), np.zeros((4, 6), np.uint8))
    recording = read_recording(tmp_path, fps=10)
    np.testing.assert_allclose(recording.depth.times_s, [0, 0.1, 0.2, 0.5])
    assert "1 of 5 files were left out, such as d11.png" in recording.origin.notes[0]

    source = ReplaySource(recording, iter([0, 9]).__next__)
    source.cue()
    assert [frame.depth_mm[0, 0] for frame in source.poll()] == [8, 9, 10, 13]
