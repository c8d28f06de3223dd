"""Reading a recording from a stream: from its start, as far as it is whole."""

import io
import json
import struct
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from typing import IO, Any

import numpy as np
import zstandard
from mcap.data_stream import ReadDataStream
from mcap.exceptions import McapError
from mcap.opcode import Opcode
from mcap.records import Channel, Chunk, Message, Metadata
from mcap.stream_reader import breakup_chunk

from assessment.errors import InputError
from assessment.progress import OnProgress, unwatched
from assessment.recording.mcap import records as mcap
from assessment.recording.mcap.depth_codec import decode_depth_v1
from assessment.recording.recording import (
    Calibration,
    DepthStream,
    Frame,
    Marker,
    Origin,
    Recording,
    Stream,
    stack_frames,
)
from messages import msg

# Called again for images, so that no file is held open in between.
Opener = Callable[[], AbstractContextManager[IO[bytes]]]

_RECORD = struct.Struct("<BQ")  # opcode, length
_MAX_CHUNK_BYTES = 256_000_000
# What is held in memory, against the file's size.
_ALWAYS_HELD_BYTES, _MAX_GROWTH = 64_000_000, 200
_DAMAGE = (
    McapError, zstandard.ZstdError, struct.error, ValueError, LookupError, TypeError,
    AttributeError, OverflowError, EOFError, RecursionError,
)  # fmt: skip


class NothingRecorded(InputError):
    """The file ends, or is damaged, before its first frame."""


def read_mcap(
    opener: Opener, on_progress: OnProgress = unwatched, *, check_images: bool = True
) -> Recording:
    """Damage becomes one of the origin's faults.

    Without `check_images`, their chunks are passed over, which is far quicker; a damaged image
    then raises InputError when it is asked for.
    """
    with opener() as stream:
        size = stream.seek(0, io.SEEK_END)
        scan = _Scan(opener, size, check_images)
        try:
            for opcode, offset in _records(stream, size):
                scan.take(stream, opcode, offset)
                on_progress(offset / size)
        except InputError:
            raise
        except _DAMAGE:
            pass  # what has been gathered says whether anything is missing
        stream.seek(max(0, size - len(mcap.MAGIC)))
        return scan.recording(has_end=stream.read() == mcap.MAGIC)


def _records(stream: IO[bytes], size: int) -> Iterator[tuple[int, int]]:
    """Opcode and offset of each record. MCAP's own index comes last, so a crash leaves none."""
    offset = len(mcap.MAGIC)
    while True:
        stream.seek(offset)
        opcode, length = _RECORD.unpack(stream.read(_RECORD.size))
        if opcode not in Opcode.__members__.values() or offset + _RECORD.size + length > size:
            raise EOFError
        if opcode in (Opcode.CHUNK, Opcode.METADATA, Opcode.DATA_END):
            yield opcode, offset
        if opcode == Opcode.DATA_END:
            return
        offset += _RECORD.size + length


def _record_at(stream: IO[bytes], offset: int) -> ReadDataStream:
    stream.seek(offset)
    _, length = _RECORD.unpack(stream.read(_RECORD.size))
    if length > _MAX_CHUNK_BYTES:
        raise ValueError("no record is that long")
    return ReadDataStream(io.BytesIO(stream.read(length)))


def _chunk_at(stream: IO[bytes], offset: int) -> list[Any]:
    chunk = Chunk.read(_record_at(stream, offset))
    if chunk.compression not in ("", "zstd"):  # the library unpacks any other without bound
        raise ValueError("no chunk is packed that way")
    size = zstandard.frame_content_size(chunk.data) if chunk.compression else 0
    if max(size, chunk.uncompressed_size) > _MAX_CHUNK_BYTES:
        raise ValueError("no chunk is that long")
    return breakup_chunk(chunk, validate_crc=True)


class _Scan:
    """Gathers a recording record by record. Raises one of _DAMAGE where it cannot go on."""

    def __init__(self, opener: Opener, size: int, check_images: bool) -> None:
        self._size, self._check_images = size, check_images
        self._topics: dict[int, str] = {}
        self._bulky = _BulkyItems(opener, self._topics)
        self._version = 0  # until the header has been read
        self._origin, self._calibration = Origin(), Calibration()
        self._task: str | None = None
        self._frames: list[Frame] = []
        self._markers: list[Marker] = []
        self._blocks: dict[bytes, list[bytes]] = {}
        self._notes: list[mcap.Note] = []
        self._announced: dict[str, list[float]] = {}
        self._commits = self._damaged_images = self._held_bytes = 0
        self._whole = self._foreign = False

    def take(self, stream: IO[bytes], opcode: int, offset: int) -> None:
        if opcode == Opcode.METADATA and not self._version:
            record = Metadata.read(_record_at(stream, offset))
            if record.name == mcap.HEADER:
                self._version, self._origin, self._calibration, self._task = mcap.decode_header(
                    record.metadata
                )
        elif not self._version:
            self._foreign = True
            raise EOFError
        elif opcode == Opcode.DATA_END:
            # Version 1 marks no last chunk. A stray opcode is not followed by the summary.
            self._whole |= self._version == 1 and _ends_data(stream, offset)
        elif opcode == Opcode.CHUNK and self._announced:
            self._take_bulky(stream, offset)
        elif opcode == Opcode.CHUNK:
            self._take_light(_chunk_at(stream, offset), offset)

    def recording(self, *, has_end: bool) -> Recording:
        if self._foreign:
            raise InputError("this MCAP file is not a Kinecog recording")
        depth = self._bulky.stream(mcap.DEPTH, decode_depth_v1 if self._version == 1 else None)
        if not (self._frames or self._markers or self._blocks or depth):
            raise NothingRecorded(
                "the recording is damaged or cut off before its first frame; restore it from a copy"
            )
        try:
            series = dict(mcap.decode_series(*pair) for pair in self._blocks.items())
        except _DAMAGE as error:
            raise InputError("the recording's series are damaged") from error
        recording = stack_frames(
            self._frames,
            calibration=self._calibration,
            markers=tuple(self._markers),
            task=self._task,
            series=series,
            depth=depth and DepthStream(depth.times_s, depth.item),
            body_index=self._bulky.stream(mcap.BODY_INDEX),
            bodies=self._bulky.stream(mcap.BODIES),
            colour=self._bulky.stream(mcap.COLOUR),
        )
        notes = [note.text for note in self._notes if not note.fault]
        faults = [note.text for note in self._notes if note.fault]
        if not self._whole or self._announced:
            faults.append(
                msg(
                    "The recording breaks off after {duration:.1f} s: it was interrupted, or the "
                    "file is cut off or damaged there. What came before is whole.",
                    recording.duration_s,
                )
            )
        elif not has_end:
            notes.append(msg("The file's index is cut off or damaged, but no frame is missing."))
        if self._damaged_images:
            faults.append(
                msg(
                    "{damaged_images} depth images are damaged, and are left out.",
                    self._damaged_images,
                )
            )
        origin = self._origin
        origin = replace(origin, notes=(*origin.notes, *notes), faults=(*origin.faults, *faults))
        return replace(recording, origin=origin)

    def _take_light(self, records: list[Any], offset: int) -> None:
        self._topics.update((r.id, r.topic) for r in records if isinstance(r, Channel))
        messages = [(self._topics[r.channel_id], r.data) for r in records if isinstance(r, Message)]
        self._held_bytes += sum(len(data) for topic, data in messages if topic != mcap.DEPTH)
        if self._held_bytes > _ALWAYS_HELD_BYTES + _MAX_GROWTH * self._size:
            raise InputError("the recording unpacks to far more than its own size")
        if self._version > 1:
            contents = json.loads(messages[-1][1]) if messages[-1][0] == mcap.CONTENTS else {}
            if contents["number"] != self._commits:
                raise ValueError("a chunk is missing")
            self._commits += 1
            self._announced, self._whole = contents["times_s"], contents["last"]
        for topic, data in messages:
            if topic == mcap.SKELETON:
                self._frames.append(mcap.decode_frame(data))
            elif topic == mcap.MARKERS:
                self._markers.append(mcap.decode_marker(data))
            elif topic == mcap.SERIES:
                head, _, rows = data.partition(b"\n")
                self._blocks.setdefault(head, []).append(rows)
            elif topic == mcap.NOTES:
                self._notes.append(mcap.decode_note(data))
            elif topic == mcap.DEPTH:  # version 1 has them among the rest
                self._bulky.note(topic, mcap.TIME.unpack_from(data), offset)

    def _take_bulky(self, stream: IO[bytes], offset: int) -> None:
        announced, self._announced = self._announced, {}
        try:
            if self._check_images:
                _chunk_at(stream, offset)
        except _DAMAGE:
            self._damaged_images += max(1, len(announced.get(mcap.DEPTH, ())))
        else:
            for topic, times_s in announced.items():
                self._bulky.note(topic, times_s, offset)


def _ends_data(stream: IO[bytes], offset: int) -> bool:
    stream.seek(offset)
    return bool(_RECORD.unpack(stream.read(_RECORD.size))[1] == 4)  # just a checksum


class _BulkyItems:
    """Knows the chunk of each item, so that any of them costs one seek and one chunk."""

    def __init__(self, opener: Opener, topics: dict[int, str]) -> None:
        self._opener, self._topics = opener, topics
        self._places: dict[str, list[tuple[float, int]]] = {}
        self._last_chunk: tuple[int, dict[tuple[str, float], bytes]] = (-1, {})

    def note(self, topic: str, times_s: list[float] | tuple[float, ...], offset: int) -> None:
        mcap.check_times(times_s)
        self._places.setdefault(topic, []).extend((float(time_s), offset) for time_s in times_s)

    def stream(
        self, topic: str, decode: Callable[[bytes], Any] | None = None
    ) -> Stream[Any] | None:
        if not (places := self._places.get(topic)):
            return None
        times_s = np.array([time_s for time_s, _ in places])
        return Stream(times_s, partial(self._item, topic, decode or mcap.BULKY[topic][1]))

    def _item(self, topic: str, decode: Callable[[bytes], Any], index: int) -> Any:
        time_s, offset = self._places[topic][index]
        try:
            return decode(self._payloads(offset)[topic, time_s][mcap.TIME.size :])
        except OSError as error:
            raise InputError(
                "the recording can no longer be read ({cause})", error.strerror
            ) from error
        except (*_DAMAGE, MemoryError) as error:
            raise InputError("the recording is damaged at this image") from error

    def _payloads(self, offset: int) -> dict[tuple[str, float], bytes]:
        held_offset, payloads = self._last_chunk
        if held_offset != offset:
            with self._opener() as stream:
                messages = [r for r in _chunk_at(stream, offset) if isinstance(r, Message)]
            payloads = {
                (topic, mcap.TIME.unpack_from(message.data)[0]): message.data
                for message in messages
                if (topic := self._topics[message.channel_id]) in mcap.BULKY
            }
            self._last_chunk = offset, payloads
        return payloads
