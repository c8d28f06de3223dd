"""Writing a recording to a stream, so that whatever has been committed can be read."""

import heapq
import json
import math
from collections.abc import Callable, Iterator
from functools import partial
from operator import itemgetter
from typing import IO, Any

import numpy as np
from mcap.writer import Writer

from assessment.recording.mcap import records as mcap
from assessment.recording.recording import Calibration, Frame, Marker, Origin, Recording, Series
from assessment.version import __version__

_COMMIT_BYTES = 1_000_000  # also the most that a seek has to read, give or take a frame
_SAVED_COMMIT_S = 1.0  # of a finished recording: the most that is lost ahead of later damage
_SERIES_BLOCK = 1000  # samples in one message

_Message = tuple[str, float, bytes]
_Step = tuple[float, Callable[[], None]]


class RecordingWriter:
    """Only ever appends. A commit is a light chunk and then, if there are images, a bulky one.

    So a reader gets the skeleton without touching the images.
    """

    def __init__(
        self, stream: IO[bytes], origin: Origin, calibration: Calibration, task: str | None
    ) -> None:
        self._writer = Writer(stream, chunk_size=2**62)  # we say where chunks end
        self._writer.start(library=f"kinecog {__version__}")  # untranslated: a name
        self._writer.add_metadata(mcap.HEADER, mcap.encode_header(origin, calibration, task))
        self._channels = {topic: self._json_channel(topic) for topic in mcap.JSON_FIELDS}
        for topic in (mcap.SERIES, *mcap.BULKY):
            encoding = "jpeg" if topic == mcap.COLOUR else topic[1:].replace("_", "-")
            self._channels[topic] = self._writer.register_channel(topic, f"kinecog-{encoding}", 0)
        self._light: list[_Message] = []
        self._bulky: list[_Message] = []
        self._pending_bytes = self._commits = 0
        self._latest_s = 0.0
        self._frame_s = -math.inf

    @property
    def pending(self) -> bool:
        return bool(self._light or self._bulky)

    @property
    def full(self) -> bool:
        """It is time to commit."""
        return self._pending_bytes >= _COMMIT_BYTES

    def add_frame(self, frame: Frame) -> None:
        if not frame.time_s > self._frame_s:
            return  # a repeat of an instant would make the whole recording invalid
        self._frame_s = frame.time_s
        self._hold(self._light, mcap.SKELETON, frame.time_s, mcap.encode_frame(frame))
        for topic, item in (
            (mcap.DEPTH, frame.depth_mm),
            (mcap.BODY_INDEX, frame.body_index),
            (mcap.BODIES, frame.bodies),
            (mcap.COLOUR, frame.colour_jpeg),
        ):
            if item is not None:
                self.add_bulky(topic, frame.time_s, item)

    def add_bulky(self, topic: str, time_s: float, item: Any) -> None:
        self._hold(self._bulky, topic, time_s, mcap.TIME.pack(time_s) + mcap.BULKY[topic][0](item))

    def add_marker(self, marker: Marker) -> None:
        self._hold(self._light, mcap.MARKERS, marker.time_s, mcap.encode_marker(marker))

    def add_series(self, name: str, series: Series) -> None:
        rows = np.column_stack([series.times_s, series.values]).astype("<f8")
        data = mcap.series_head(name, series.channels) + rows.tobytes()
        self._hold(self._light, mcap.SERIES, float(rows[0, 0]), data)

    def add_note(self, text: str, *, fault: bool) -> None:
        """Joins the origin's notes, or its faults."""
        data = json.dumps({"text": text, "fault": fault}).encode()
        self._hold(self._light, mcap.NOTES, self._latest_s, data)

    def commit(self, *, last: bool = False) -> None:
        times_s: dict[str, list[float]] = {}
        for topic, time_s, _ in self._bulky:
            times_s.setdefault(topic, []).append(time_s)
        contents = json.dumps({"number": self._commits, "times_s": times_s, "last": last})
        self._light.append((mcap.CONTENTS, self._latest_s, contents.encode()))
        for messages in (self._light, self._bulky):
            for topic, time_s, data in messages:
                # MCAP's index time is unsigned and rounded; each message has its exact time too.
                time_ns = min(max(0, round(time_s * 1e9)), 2**63)
                self._writer.add_message(self._channels[topic], time_ns, data, time_ns)
            self._writer.flush()  # type: ignore[no-untyped-call]
            messages.clear()
        self._pending_bytes, self._commits = 0, self._commits + 1

    def finish(self) -> None:
        self.commit(last=True)
        self._writer.finish()  # type: ignore[no-untyped-call]

    def _json_channel(self, topic: str) -> int:
        fields = {name: {"type": kind} for name, kind in mcap.JSON_FIELDS[topic].items()}
        schema = json.dumps({"type": "object", "properties": fields}).encode()
        schema_id = self._writer.register_schema(f"kinecog.{topic[1:]}", "jsonschema", schema)
        return self._writer.register_channel(topic, "json", schema_id)

    def _hold(self, messages: list[_Message], topic: str, time_s: float, data: bytes) -> None:
        messages.append((topic, time_s, data))
        self._pending_bytes += len(data)
        self._latest_s = time_s


def write_mcap(recording: Recording, stream: IO[bytes]) -> None:
    """In order of time, as a live recording is, so that a damaged copy keeps a whole beginning."""
    writer = RecordingWriter(stream, recording.origin, recording.calibration, recording.task)
    committed_s = recording.start_s
    for time_s, step in heapq.merge(*_steps(recording, writer), key=itemgetter(0)):
        if writer.full or time_s - committed_s >= _SAVED_COMMIT_S:
            writer.commit()
            committed_s = time_s
        step()
    writer.finish()


def _steps(recording: Recording, writer: RecordingWriter) -> Iterator[Iterator[_Step]]:
    yield ((frame.time_s, partial(writer.add_frame, frame)) for frame in recording.frames())
    yield ((marker.time_s, partial(writer.add_marker, marker)) for marker in recording.markers)
    for name, series in recording.series.items():
        yield _series_steps(writer, name, series)
    if (depth := recording.depth) is not None:
        yield _bulky_steps(writer, mcap.DEPTH, depth.times_s.tolist(), depth.image_mm)
    for topic, stream in (
        (mcap.BODY_INDEX, recording.body_index),
        (mcap.BODIES, recording.bodies),
        (mcap.COLOUR, recording.colour),
    ):
        if stream is not None:
            yield _bulky_steps(writer, topic, stream.times_s.tolist(), stream.item)


def _series_steps(writer: RecordingWriter, name: str, series: Series) -> Iterator[_Step]:
    for start in range(0, len(series.times_s), _SERIES_BLOCK):
        rows = slice(start, start + _SERIES_BLOCK)
        block = Series(series.times_s[rows], series.channels, series.values[rows])
        yield float(block.times_s[0]), partial(writer.add_series, name, block)


def _bulky_steps(
    writer: RecordingWriter, topic: str, times_s: list[float], item: Callable[[int], Any]
) -> Iterator[_Step]:
    for index, time_s in enumerate(times_s):
        yield time_s, partial(writer.add_bulky, topic, time_s, item(index))
