"""Kinecog's own recording format: its records, and how each is coded. See docs/formats.md."""

import json
import struct
import zlib
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from pydantic import TypeAdapter

from assessment.arrays import Floats, is_known
from assessment.errors import InputError
from assessment.recording.mcap import depth_codec
from assessment.recording.recording import BODY, Calibration, Frame, Marker, Origin, Series
from assessment.skeleton import JOINT_COUNT

FORMAT_VERSION = 3
MAGIC = b"\x89MCAP0\r\n"
HEADER = "kinecog"
TIME = struct.Struct("<d")  # starts each bulky message

SKELETON, MARKERS, SERIES, NOTES = "/skeleton", "/markers", "/series", "/notes"
CONTENTS = "/contents"  # closes each light chunk, and lists the bulky chunk that follows it
DEPTH, BODY_INDEX, BODIES, COLOUR = "/depth", "/body_index", "/bodies", "/colour"

JSON_FIELDS = {
    SKELETON: {
        "time_s": "number",
        "positions_m": "array",
        "tracking": "array",
        "others_m": "array",
    },
    MARKERS: {"time_s": "number", "name": "string", "data": "object"},
    NOTES: {"text": "string", "fault": "boolean"},
    CONTENTS: {"number": "integer", "times_s": "object", "last": "boolean"},
}
_MAX_TIME_S = 1e10  # MCAP counts nanoseconds in 64 bits
_Parsed = TypeVar("_Parsed")
# What is read only when it is asked for: how to encode it, and how to decode it.
BULKY: dict[str, tuple[Callable[[Any], bytes], Callable[[bytes], Any]]] = {
    DEPTH: (depth_codec.encode_depth, depth_codec.decode_depth),
    BODY_INDEX: (depth_codec.encode_body_index, depth_codec.decode_body_index),
    BODIES: (np.ndarray.tobytes, lambda payload: np.frombuffer(payload, BODY)),
    COLOUR: (bytes, bytes),
}


@dataclass(frozen=True)
class Note:
    text: str
    fault: bool


@dataclass(frozen=True)
class _SeriesHead:
    name: str
    channels: tuple[str, ...]


def encode_header(origin: Origin, calibration: Calibration, task: str | None) -> dict[str, str]:
    header = {
        "format_version": str(FORMAT_VERSION),
        "task": task or "",
        "origin": json.dumps(asdict(origin)),
        "calibration": json.dumps(asdict(calibration)),
    }
    return {**header, "crc32": _checksum(header)}  # MCAP gives metadata none


def decode_header(header: Mapping[str, str]) -> tuple[int, Origin, Calibration, str | None]:
    """The format's version first."""
    version = int(header["format_version"])
    if version > FORMAT_VERSION:
        raise InputError(
            "the recording has format version {version}, from a newer Kinecog; update Kinecog to "
            "open it",
            version,
        )
    if (version > 1 or "crc32" in header) and header["crc32"] != _checksum(header):
        raise ValueError("the header fails its checksum")
    origin = _typed(Origin, header["origin"])
    return version, origin, _typed(Calibration, header["calibration"]), header["task"] or None


def encode_frame(frame: Frame) -> bytes:
    message = {
        "time_s": frame.time_s,
        "positions_m": _points(frame.positions_m),
        "tracking": frame.tracking.tolist(),
    }
    if len(frame.others_m):
        message["others_m"] = [_points(body_m) for body_m in frame.others_m]
    return json.dumps(message).encode()


def decode_frame(data: bytes) -> Frame:
    message = _adapter(dict).validate_json(data)  # three times as quick as json.loads
    check_times([message["time_s"]])
    others_m = np.array([_positions_m(points) for points in message.get("others_m", ())])
    return Frame(
        float(message["time_s"]),
        _positions_m(message["positions_m"]),
        np.array(message["tracking"], dtype=np.uint8).reshape(JOINT_COUNT),
        others_m.reshape(-1, JOINT_COUNT, 3),
    )


def encode_marker(marker: Marker) -> bytes:
    message = {"time_s": marker.time_s, "name": marker.name, "data": dict(marker.data)}
    return json.dumps(message).encode()


def decode_marker(data: bytes) -> Marker:
    marker = _typed(Marker, data)
    check_times([marker.time_s])
    return marker


def decode_note(data: bytes) -> Note:
    return _typed(Note, data)


def check_times(times_s: ArrayLike) -> None:
    if not (np.abs(np.asarray(times_s, dtype=float)) <= _MAX_TIME_S).all():
        raise ValueError("no clock shows such a time")


def series_head(name: str, channels: tuple[str, ...]) -> bytes:
    """A message is this line of JSON, then rows of float64 that each start with their time."""
    return json.dumps({"name": name, "channels": channels}).encode() + b"\n"


def decode_series(head: bytes, blocks: list[bytes]) -> tuple[str, Series]:
    about = _typed(_SeriesHead, head)
    rows = np.frombuffer(b"".join(blocks), "<f8").reshape(-1, 1 + len(about.channels))
    check_times(rows[:, 0])
    return about.name, Series(rows[:, 0], about.channels, rows[:, 1:])


def _points(positions_m: Floats) -> list[list[float] | None]:
    points = zip(positions_m.tolist(), is_known(positions_m).tolist(), strict=True)
    return [point if is_seen else None for point, is_seen in points]


def _positions_m(points: list[list[float] | None]) -> Floats:
    known = [point or (np.nan,) * 3 for point in points]
    return np.array(known, dtype=np.float64).reshape(JOINT_COUNT, 3)


def _typed(kind: type[_Parsed], text: str | bytes) -> _Parsed:
    """Raises ValueError for a field of the wrong type, which would else fail far from here."""
    parsed: _Parsed = _adapter(kind).validate_python(json.loads(text))
    return parsed


_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


def _checksum(header: Mapping[str, str]) -> str:
    keys = ("format_version", "task", "origin", "calibration")
    return str(zlib.crc32("\n".join(header[key] for key in keys).encode()))
