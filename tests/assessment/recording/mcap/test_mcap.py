import io
import json
import re
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from mcap.reader import make_reader
from mcap.writer import Writer

from assessment import InputError, read_recording, write_recording
from assessment.recording.importers.depth_png import read_depth_png
from assessment.recording.mcap import records as mcap_file
from assessment.recording.mcap.depth_codec import decode_depth, encode_depth
from assessment.recording.mcap.reader import read_mcap
from assessment.recording.mcap.writer import write_mcap
from assessment.recording.recording import Calibration, DepthStream, Marker, Recording
from tests.support.builders import simulated
from tests.support.folders import FORMATS

IMAGES = np.random.default_rng(0).integers(0, 2**16, (3, 24, 32), dtype=np.uint16)
IMAGES_AS_STORED = encode_depth(IMAGES[0])[100:120]  # noise, which no compression changes
EXTREMES = [0, 1, 127, 128, 129, 255, 256, 4500, 32768, 65535]


@pytest.fixture
def full():
    recording = simulated()
    recording.positions_m[10, 7] = np.nan
    return replace(
        recording,
        calibration=Calibration((0.0, 1.0, 0.1, 0.9), (363.9, 363.9, 255.4, 206.3)),
        markers=(Marker(0.0, "go"), Marker(9.5, "stop")),
        depth=DepthStream(np.array([0.0, 1 / 30, 0.5]), IMAGES.__getitem__),
    )


@pytest.fixture
def path(tmp_path, full):
    write_recording(full, tmp_path / "take.mcap")
    return tmp_path / "take.mcap"


def test_everything_comes_back_exactly(full, path):
    read = read_recording(path)
    np.testing.assert_array_equal(read.times_s, full.times_s)
    np.testing.assert_array_equal(read.positions_m, full.positions_m)
    assert read.tracking[10, 6:9].tolist() == [2, 0, 2]
    assert (read.origin, read.calibration) == (full.origin, full.calibration)
    assert (read.markers, read.task) == (full.markers, "tug")
    np.testing.assert_array_equal(read.depth.times_s, full.depth.times_s)
    np.testing.assert_array_equal([read.depth.image_mm(i) for i in (2, 0, 1)], IMAGES[[2, 0, 1]])


def test_other_mcap_tools_can_read_the_skeleton(full, path):
    with path.open("rb") as stream:
        schema, _, message = next(make_reader(stream).iter_messages("/skeleton"))
    assert schema.encoding == "jsonschema"
    assert json.loads(message.data)["positions_m"] == full.positions_m[0].tolist()


def test_a_file_that_lacks_only_its_index_is_whole(full, path):
    path.write_bytes(path.read_bytes()[:-100])
    read = read_recording(path)
    np.testing.assert_array_equal(read.positions_m, full.positions_m)
    assert read.origin.faults == ()
    assert "no frame is missing" in read.origin.notes[0]


@pytest.mark.parametrize("share", [0.3, 0.6, 0.9])
def test_a_cut_off_file_opens_up_to_the_cut_and_says_so(full, path, share):
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    read = read_recording(path)
    assert read.duration_s == pytest.approx(share * full.duration_s, abs=1.5)
    np.testing.assert_array_equal(read.positions_m, full.positions_m[: len(read.times_s)])
    assert [marker.name for marker in read.markers] == ["go", "stop"][: 1 + (read.duration_s > 9.5)]
    assert f"breaks off after {read.duration_s:.1f} s" in read.origin.faults[0]


def test_no_flipped_byte_changes_or_loses_anything_silently(full, path):
    brief = replace(
        full, times_s=full.times_s[:50], positions_m=full.positions_m[:50].round(1), markers=()
    )
    write_recording(brief, path)
    whole, outcomes = path.read_bytes(), Counter()
    record_starts = [
        found.start() for found in re.finditer(rb"[\x06\x07]..\0{6}", whole, re.DOTALL)
    ]
    for place in [*range(0, len(whole), 53), *record_starts]:
        for flip in (0x01, 0x55):
            damaged = whole[:place] + bytes([whole[place] ^ flip]) + whole[place + 1 :]
            try:
                read = read_mcap(partial(io.BytesIO, damaged))
            except InputError:
                outcomes["refused"] += 1
                continue
            np.testing.assert_array_equal(read.positions_m, brief.positions_m[: len(read.times_s)])
            assert read.calibration == brief.calibration
            outcomes["said" if read.origin.faults else "harmless"] += 1
            if not read.origin.faults:
                assert len(read.times_s) == 50
                np.testing.assert_array_equal([read.depth.image_mm(i) for i in range(3)], IMAGES)
    assert min(outcomes["refused"], outcomes["said"], outcomes["harmless"]) > 10


def test_damaged_images_cost_no_skeleton(full, path):
    whole = path.read_bytes()
    place = whole.index(IMAGES_AS_STORED)
    damaged = whole[:place] + bytes(8) + whole[place + 8 :]
    checked = read_mcap(partial(io.BytesIO, damaged))
    assert checked.origin.faults == ("3 depth images are damaged, and are left out.",)
    np.testing.assert_array_equal(checked.positions_m, full.positions_m)
    with pytest.raises(InputError, match="damaged at this image"):
        read_mcap(partial(io.BytesIO, damaged), check_images=False).depth.image_mm(0)


def test_opening_skips_the_images_and_any_seek_reads_one_chunk():
    class Counted(io.BytesIO):
        total = 0

        def read(self, size=-1):
            Counted.total += len(data := super().read(size))
            return data

    noise = np.random.default_rng(1).integers(1, 2**16, (200, 250), dtype=np.uint16)
    stream = io.BytesIO()
    write_mcap(Recording(depth=DepthStream(np.arange(150) / 30, lambda i: noise ^ i)), stream)
    read = read_mcap(partial(Counted, stream.getvalue()), check_images=False)
    assert Counted.total < 0.01 * stream.tell()
    for index in (149, 0, 75):
        Counted.total = 0
        np.testing.assert_array_equal(read.depth.image_mm(index), noise ^ index)
        assert Counted.total < 1_200_000


@given(arrays(np.uint16, array_shapes(min_dims=2, max_dims=2), elements=st.sampled_from(EXTREMES)))
def test_the_depth_codec_loses_nothing(image):
    np.testing.assert_array_equal(decode_depth(encode_depth(image)), image, strict=True)


def test_the_depth_codec_loses_nothing_at_any_count_of_readings():
    random = np.random.default_rng(0)
    for count in range(70):
        image = np.zeros((7, 10), np.uint16)
        image.flat[random.permutation(70)[:count]] = random.integers(1, 2**16, count)
        np.testing.assert_array_equal(decode_depth(encode_depth(image)), image, strict=True)


def test_real_depth_comes_back_exactly_from_fewer_bytes_than_its_png(data):
    for file in sorted((data / "depth" / "hand").iterdir())[::20]:
        payload = encode_depth(image := read_depth_png(file))
        np.testing.assert_array_equal(decode_depth(payload), image)
        assert len(payload) < file.stat().st_size


def test_a_newer_format_is_refused(tmp_path, full, monkeypatch):
    with monkeypatch.context() as future:
        future.setattr(mcap_file, "FORMAT_VERSION", mcap_file.FORMAT_VERSION + 1)
        write_recording(full, tmp_path / "new.mcap")
    with pytest.raises(InputError, match="newer Kinecog"):
        read_recording(tmp_path / "new.mcap")


def test_another_programs_mcap_is_refused(tmp_path):
    writer = Writer(str(tmp_path / "robot.mcap"))
    writer.start()
    writer.finish()
    with pytest.raises(InputError, match="not a Kinecog recording"):
        read_recording(tmp_path / "robot.mcap")


def test_a_failed_write_keeps_the_earlier_file(full, path):
    before = path.read_bytes()
    broken = replace(full, depth=DepthStream(np.arange(9.0), IMAGES.__getitem__))
    with pytest.raises(IndexError):
        write_recording(broken, path)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(("version", "stored_sensor"), [(2, None), (3, "kinect_v2")])
def test_a_recording_of_each_version_opens_whole(version, stored_sensor):
    read = read_recording(FORMATS / f"recording-v{version}.mcap")
    assert (read.origin.sensor, read.sensor.model) == (stored_sensor, "Kinect v2")
    assert (read.task, read.origin.notes, read.origin.faults) == (
        "tug",
        ("A note.",),
        ("A fault.",),
    )
    assert read.markers == (Marker(0.0, "go", {"side": "left"}),)
    assert (read.calibration.distortion, read.calibration.found_from) == (
        (0.09, -0.27, 0.095),
        "floor",
    )
    assert read.positions_m[:, 0].tolist() == [[0, 0, 3], [0, 0.25, 3], [0, 0.5, 3]]
    assert read.others_m[1.0][0, 24].tolist() == [1, 0, 4]
    np.testing.assert_array_equal(read.series["pointer"].values[2], [2, np.nan])
    assert read.depth.image_mm(2).tolist() == [[0, 1000, 65535], [4500, 500, 2]]
    assert (read.body_index.item(0).tolist(), read.colour.item(1)) == ([[255, 5, 0]], b"no picture")
    first = read.bodies.item(1)[0]
    assert (first["tracking_id"], first["slot"], *first["hand_states"]) == (2**63 + 1, 5, 2, 4)
    assert first["orientations"][24].tolist() == [0, 0.5, 0, 0.75]
