"""A sink that writes to disk as things come, on a thread of its own."""

import errno
import queue
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import IO

import numpy as np

from assessment.recording.mcap.writer import RecordingWriter
from assessment.recording.recording import Calibration, Frame, Marker, Origin, Series
from messages import msg

COMMIT_S = 0.3  # with the writing itself, well within the second that a crash may cost
RESERVE_BYTES = 200_000_000  # kept free of images, for the skeleton and the database
_MAX_WAITING = 300  # beyond this the disk is not keeping up, and images would fill the memory

_Sample = tuple[str, float, Mapping[str, float]]


@dataclass(frozen=True)
class Disk:
    create: Callable[[], AbstractContextManager[IO[bytes]]]
    sync: Callable[[IO[bytes]], None]  # makes what is written survive a power cut
    free_bytes: Callable[[], int]


class StreamingSink:
    """No `add` waits or raises. If the disk fails, what was committed stays, and `error` says why.

    Nothing is created until something is added.
    """

    def __init__(self, disk: Disk, task: str, origin: Origin, calibration: Calibration) -> None:
        self.error: Exception | None = None
        self.committed = False  # the file holds something
        self._disk, self._about = disk, (origin, calibration, task)
        self._waiting: queue.SimpleQueue[Frame | Marker | _Sample | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="recorder", daemon=True)
        self._closed = self._short_of_space = False
        self._frames = self._dropped = self._images_left_out = 0
        self._faults: set[str] = set()
        self._samples: dict[str, list[_Sample]] = {}
        self._channels: dict[str, tuple[str, ...]] = {}

    @property
    def started(self) -> bool:
        return self._thread.ident is not None

    @property
    def waiting(self) -> int:
        """How many things are still to be written."""
        return self._waiting.qsize()

    @property
    def problem(self) -> str | None:
        """For the clinician, while it records."""
        if isinstance(self.error, OSError) and self.error.errno in (errno.ENOSPC, errno.EDQUOT):
            return msg(
                "The disk is full, so nothing more is recorded. Free some space, and redo the task."
            )
        if self.error is not None:
            cause = getattr(self.error, "strerror", None) or str(self.error).rstrip(".")
            return msg("Nothing more can be recorded: {cause}.", cause)
        if self._images_left_out:
            state = msg("nearly full") if self._short_of_space else msg("too slow")
            return msg(
                "The disk is {state}: {images_left_out} frames are kept without images.",
                state,
                self._images_left_out,
            )
        return None

    def add_frame(self, frame: Frame) -> None:
        behind = self._short_of_space or self.waiting > _MAX_WAITING
        if behind and frame.depth_mm is not None:
            frame = replace(frame, depth_mm=None, body_index=None, colour_jpeg=None)
            self._images_left_out += 1
        self._put(frame)

    def add_marker(self, marker: Marker) -> None:
        self._put(replace(marker, data=dict(marker.data)))

    def add_sample(self, series: str, time_s: float, values: Mapping[str, float]) -> None:
        self._put((series, time_s, dict(values)))

    def close(self) -> None:
        """Waits until all is on the disk, or has failed."""
        self._closed = True
        if self.started:
            self._waiting.put(None)
            self._thread.join()

    def _put(self, item: Frame | Marker | _Sample) -> None:
        if self.error is None and not self._closed:
            self._waiting.put(item)
            if not self.started:
                self._thread.start()

    def _run(self) -> None:
        try:
            with self._disk.create() as stream:
                writer = RecordingWriter(stream, *self._about)
                while self._gather(writer):
                    if writer.pending:
                        writer.commit()
                        self.committed = True
                        self._disk.sync(stream)
                        self._short_of_space = self._disk.free_bytes() < RESERVE_BYTES
                self._sum_up(writer)
                writer.finish()
                self.committed = True
                self._disk.sync(stream)
        except Exception as error:  # kept for whoever closes the sink
            self.error = error

    def _gather(self, writer: RecordingWriter) -> bool:
        """Takes one commit's worth. False once the sink is closed."""
        due_s, is_open = time.monotonic() + COMMIT_S, True
        while is_open and not writer.full and (left_s := due_s - time.monotonic()) > 0:
            try:
                item = self._waiting.get(timeout=left_s)
            except queue.Empty:
                break
            if item is None:
                is_open = False
            elif isinstance(item, Frame):
                self._take_frame(writer, item)
            elif isinstance(item, Marker):
                writer.add_marker(item)
            else:
                self._samples.setdefault(item[0], []).append(item)
        for name, rows in self._samples.items():
            if rows:
                channels = self._channels.setdefault(name, tuple(rows[0][2]))
                values = np.array([[row[c] for c in channels] for _, _, row in rows], dtype=float)
                writer.add_series(
                    name, Series(np.array([row[1] for row in rows]), channels, values)
                )
                rows.clear()
        return is_open

    def _take_frame(self, writer: RecordingWriter, frame: Frame) -> None:
        writer.add_frame(frame)
        if self._frames:  # what went wrong before the first frame is no part of this recording
            self._dropped += frame.dropped_before
            if frame.fault and frame.fault not in self._faults:
                self._faults.add(frame.fault)
                writer.add_note(frame.fault, fault=True)
        self._frames += 1

    def _sum_up(self, writer: RecordingWriter) -> None:
        if self._dropped:
            total = self._frames + self._dropped
            writer.add_note(
                msg("{dropped} of {total} frames were dropped.", self._dropped, total), fault=False
            )
        if self._images_left_out:
            writer.add_note(
                msg(
                    "The disk was too full or too slow for the images of {images_left_out} frames. "
                    "The skeleton is whole.",
                    self._images_left_out,
                ),
                fault=False,
            )
