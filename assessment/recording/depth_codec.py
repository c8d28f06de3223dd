"""Lossless coding of one depth image."""

import struct

import numpy as np
import zstandard

from assessment.recording.recording import DepthImage

_SIZE = struct.Struct("<HH")  # rows, columns


def encode_depth(image_mm: DepthImage) -> bytes:
    # Neighbours differ little, so once the bytes are split the high ones are nearly constant.
    differences = np.diff(image_mm, axis=1, prepend=np.uint16(0)).astype("<u2")
    byte_planes = differences.reshape(-1).view(np.uint8).reshape(-1, 2).T
    return _SIZE.pack(*image_mm.shape) + zstandard.compress(byte_planes.tobytes(), 1)


def decode_depth(payload: bytes) -> DepthImage:
    rows, columns = _SIZE.unpack_from(payload)
    # Reading by size keeps a damaged payload from unpacking without bound.
    raw = zstandard.ZstdDecompressor().stream_reader(payload[_SIZE.size :]).read(2 * rows * columns)
    byte_planes = np.frombuffer(raw, np.uint8).reshape(2, rows * columns)
    differences = np.ascontiguousarray(byte_planes.T).view("<u2").reshape(rows, columns)
    return np.cumsum(differences, axis=1, dtype=np.uint16)
