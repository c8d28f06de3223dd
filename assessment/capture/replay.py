"""A recording played back in real time, as if the person were in front of the sensor."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from assessment.errors import InputError
from assessment.recording.recording import Frame, Recording, empty_frame, nearest_index
from assessment.sensors import profile_of


class ReplaySource:
    """Shows the recording's first frame until the cue, and then plays it."""

    def __init__(self, recording: Recording, clock: Callable[[], float] = time.monotonic) -> None:
        self.origin = recording.origin
        self.calibration = recording.calibration
        self._clock = clock
        self._opened_s = clock()
        self._rate_hz = profile_of(recording.origin.sensor).rate_hz
        self._frames = _frames_with_depth(recording, self._rate_hz)
        self._next: Frame | None = next(self._frames, None)
        self._held_count = 0
        self._offset_s: float | None = None  # from the recording's clock to ours

    @property
    def exhausted(self) -> bool:
        return self._next is None

    def poll(self) -> list[Frame]:
        now_s = self._clock() - self._opened_s
        frames = []
        while self._next is not None and (time_s := self._due_s(self._next)) <= now_s:
            frames.append(replace(self._next, time_s=time_s))
            if self._offset_s is None:
                self._held_count += 1
            else:
                self._next = next(self._frames, None)
        return frames

    def cue(self) -> None:
        if self._offset_s is None and self._next is not None:
            self._offset_s = self._due_s(self._next) - self._next.time_s

    def close(self) -> None:
        self._next = None

    def _due_s(self, frame: Frame) -> float:
        if self._offset_s is None:
            return self._held_count / self._rate_hz
        return frame.time_s + self._offset_s


def _frames_with_depth(recording: Recording, rate_hz: float) -> Iterator[Frame]:
    frames, depth = recording.frames(), recording.depth
    if depth is not None and not len(recording.times_s):
        frames = map(empty_frame, depth.times_s.tolist())
    for frame in frames:
        index = nearest_index(depth.times_s, frame.time_s, 0.5 / rate_hz) if depth else None
        if depth is not None and index is not None:
            with suppress(InputError):  # a damaged image: the skeleton goes on without it
                frame = replace(frame, depth_mm=depth.image_mm(index))
        yield frame
