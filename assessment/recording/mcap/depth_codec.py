"""Lossless coding of one depth or body-index image."""

import struct
from itertools import pairwise

import numpy as np
import zstandard

from assessment.recording.recording import BodyIndexImage, DepthImage

_SIZE = struct.Struct("<HH")  # rows, columns
_PARTS = struct.Struct("<HHII")  # rows, columns, then the lengths of the first two of three parts
_MAX_PIXELS = 4096**2
_RUN_PX = 16  # of 16 to 256, the quickest to sum
_BIAS = np.uint16(128)  # so that a small step either way leaves the high byte zero
# Sensor noise has no repeats worth finding; what pays is the entropy coder.
_QUICK = zstandard.ZstdCompressionParameters(
    strategy=zstandard.STRATEGY_FAST, min_match=7, hash_log=8, window_log=17
)


def encode_depth(image_mm: DepthImage) -> bytes:
    # Without the holes, neighbours differ little.
    has_reading = image_mm.ravel() != 0
    steps = image_mm.ravel()[has_reading]
    # In place: fresh memory for each stage would cost more than all of the coding.
    steps[1:] -= steps[:-1]
    steps += _BIAS
    compress = zstandard.ZstdCompressor(compression_params=_QUICK).compress
    mask, low = compress(np.packbits(has_reading).data), compress(steps.astype(np.uint8).data)
    steps >>= 8
    high = compress(steps.astype(np.uint8).data)
    return b"".join([_PARTS.pack(*image_mm.shape, len(mask), len(low)), mask, low, high])


def decode_depth(payload: bytes) -> DepthImage:
    rows, columns = _shape(payload)
    mask_size, low_size = _PARTS.unpack_from(payload)[2:]
    low_at = _PARTS.size + mask_size
    mask = _unpacked(payload[_PARTS.size : low_at], (rows * columns + 7) // 8)
    has_reading = np.unpackbits(mask, count=rows * columns).view(bool)
    count = int(np.count_nonzero(has_reading))
    steps = _unpacked(payload[low_at + low_size :], count).astype(np.uint16)
    steps <<= 8
    steps |= _unpacked(payload[low_at : low_at + low_size], count)
    steps -= _BIAS
    image_mm = np.zeros(rows * columns, np.uint16)
    image_mm[has_reading] = _running_sum(steps)
    return image_mm.reshape(rows, columns)


def decode_depth_v1(payload: bytes) -> DepthImage:
    rows, columns = _shape(payload)
    byte_planes = _unpacked(payload[_SIZE.size :], 2 * rows * columns).reshape(2, -1)
    differences = np.ascontiguousarray(byte_planes.T).view("<u2").reshape(rows, columns)
    return np.cumsum(differences, axis=1, dtype=np.uint16)


def encode_body_index(image: BodyIndexImage) -> bytes:
    return _SIZE.pack(*image.shape) + zstandard.compress(image.tobytes(), 1)


def decode_body_index(payload: bytes) -> BodyIndexImage:
    rows, columns = _shape(payload)
    return _unpacked(payload[_SIZE.size :], rows * columns).reshape(rows, columns)


def _running_sum(steps: DepthImage) -> DepthImage:
    """numpy's adds one value at a time. Short runs, laid side by side, add as vectors."""
    import cv2  # here, so that reading a skeleton does not load it

    padded = np.concatenate([steps, np.zeros(_RUN_PX - len(steps) % _RUN_PX, np.uint16)])
    sums = np.asarray(cv2.transpose(padded.reshape(-1, _RUN_PX)), np.uint16)
    for earlier, later in pairwise(sums):
        later += earlier
    sums[:, 1:] += np.cumsum(sums[-1, :-1], dtype=np.uint16)
    return np.asarray(cv2.transpose(sums), np.uint16).ravel()[: len(steps)]


def _shape(payload: bytes) -> tuple[int, int]:
    rows, columns = _SIZE.unpack_from(payload)
    if rows * columns > _MAX_PIXELS:
        raise ValueError("no image is that large")
    return rows, columns


def _unpacked(packed: bytes, size: int) -> BodyIndexImage:
    # Reading by size keeps a damaged payload from unpacking without bound.
    raw = zstandard.ZstdDecompressor().stream_reader(packed).read(size)
    return np.frombuffer(raw, np.uint8, count=size)
