import io
import random
import struct

import pytest
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from hypothesis import given
from hypothesis import strategies as st

from app.clinic.storage.keys import ClinicKey
from app.clinic.storage.sealed import Damaged, SealedFile, SealedWriter, open_sealed
from app.errors import ClinicError

KEY = ClinicKey(bytes(range(32)))
PARTS = [b"first part ", b"other part ", b"third part "]
HEADER_BYTES, PART_BYTES = 48, 4 + 11 + 16


def sealed(parts):
    with SealedWriter(file := io.BytesIO(), KEY, "test") as writer:
        for part in parts:
            writer.write(part)
            writer.flush()
    return file.getvalue()


def opened(data, key=KEY, name="test"):
    return open_sealed(io.BytesIO(data), key, name)


@given(st.lists(st.sampled_from([0, 1, 65_535, 65_536, 65_537, 200_000]), max_size=4), st.data())
def test_any_place_reads_as_it_was_written(sizes, data):
    parts = [random.Random(size).randbytes(size) for size in sizes]
    whole, content = b"".join(parts), opened(sealed(parts))
    assert content.read() == whole
    start, count = (data.draw(st.integers(0, len(whole) + 9)) for _ in range(2))
    content.seek(start)
    assert content.read(count) == whole[start : start + count]


def test_the_documented_layout_is_enough_to_decrypt_a_file():
    data = sealed(PARTS)
    assert data[:16] == b"KINECOG-SEALED\n\x01"
    cipher = AESGCM(
        HKDF(SHA256(), 32, data[16:48], b"kinecog sealed file 1 test").derive(KEY.secret)
    )
    rest, blocks = data[48:], []
    while rest:
        (length,) = struct.unpack("<I", rest[:4])
        nonce = len(blocks).to_bytes(11, "big") + bytes([length == 0])
        blocks.append(cipher.decrypt(nonce, rest[4 : 20 + length], None))
        rest = rest[20 + length :]
    assert blocks == [*PARTS, b""]


def test_every_changed_byte_shows():
    data = sealed(PARTS)
    for index in range(len(data)):
        with pytest.raises(ClinicError):
            opened(data[:index] + bytes([data[index] ^ 1]) + data[index + 1 :]).read()


@pytest.mark.parametrize("order", [(1, 0, 2), (0, 2), (0, 1), (0, 1, 1, 2)])
def test_blocks_cannot_be_reordered_dropped_or_repeated(order):
    data = sealed(PARTS)
    blocks = [data[HEADER_BYTES + PART_BYTES * index :][:PART_BYTES] for index in order]
    with pytest.raises(Damaged):
        opened(data[:HEADER_BYTES] + b"".join(blocks) + data[-20:]).read()


def test_it_opens_only_under_its_own_key_and_name():
    for wrong in ({"key": ClinicKey()}, {"name": "other"}):
        with pytest.raises(Damaged):
            opened(sealed(PARTS), **wrong)


@pytest.mark.parametrize("unwritten", [False, True])
def test_a_file_cut_anywhere_gives_its_whole_blocks(unwritten):
    data = sealed(PARTS)
    for size in range(HEADER_BYTES, len(data)):
        junk = bytes(byte ^ 0xFF for byte in data[size:]) if unwritten else b""
        stream = io.BytesIO(data[:size] + junk)
        file = SealedFile(stream, KEY, "test")
        count = (size - HEADER_BYTES) // PART_BYTES
        assert file.reader(stream).read() == b"".join(PARTS[:count]) and not file.whole


def test_what_broke_off_does_not_look_whole():
    with pytest.raises(KeyError), SealedWriter(file := io.BytesIO(), KEY, "test") as writer:
        writer.write(b"half")
        raise KeyError
    with pytest.raises(Damaged):
        opened(file.getvalue())
