"""Small files that would unpack to very much."""

import io
import struct
import tracemalloc
import zipfile
from contextlib import contextmanager

import numpy as np
import pytest

from assessment.errors import InputError
from assessment.recording.files import read_recording, write_recording
from assessment.recording.mcap import depth_codec
from assessment.recording.mcap import reader as mcap_reader
from assessment.recording.recording import Marker, Recording
from models.errors import ModelError
from models.files.model_file import ModelFile
from tests.support.builders import simulated

_BOMB_BYTES = 40_000_000


@contextmanager
def within_memory(most_bytes):
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < most_bytes
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
def test_a_model_that_lies_about_its_size_is_not_unpacked(method):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as archive:
        archive.writestr("model.json", bytes(_BOMB_BYTES))
    liar = stream.getvalue().replace(struct.pack("<I", _BOMB_BYTES), struct.pack("<I", 100))
    with within_memory(1_000_000), pytest.raises(ModelError, match="damaged"):
        ModelFile.from_bytes(liar, "liar")


def test_an_image_cannot_claim_gigabytes():
    for decode in (depth_codec.decode_depth, depth_codec.decode_body_index):
        with pytest.raises(ValueError, match="no image is that large"):
            decode(b"\xff" * 4 + depth_codec.encode_depth(np.zeros((2, 2), np.uint16))[4:])


def test_a_recording_cannot_grow_without_bound(tmp_path, monkeypatch):
    walk = simulated("natural-walk")
    monkeypatch.setattr(mcap_reader, "_ALWAYS_HELD_BYTES", 0)
    write_recording(walk, path := tmp_path / "a.mcap")
    assert len(read_recording(path).times_s) == len(walk.times_s)
    write_recording(Recording(markers=(Marker(0.0, "a" * 5_000_000),)), path)
    with pytest.raises(InputError, match="far more than its own size"):
        read_recording(path)
