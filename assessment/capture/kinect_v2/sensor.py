"""A running Kinect, shared by whoever wants its frames."""

import multiprocessing
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from assessment.capture.floor_watch import FloorWatch
from assessment.capture.kinect_v2 import capture
from assessment.capture.kinect_v2.checks import check_kinect
from assessment.capture.kinect_v2.device import Device, DeviceFrame, Silence
from assessment.capture.kinect_v2.health import Health, Status
from assessment.capture.kinect_v2.problems import Problem
from assessment.capture.kinect_v2.profile import PROFILE
from assessment.capture.kinect_v2.sdk import CAN_CAPTURE, SdkDevice
from assessment.capture.live import Check
from assessment.recording.recording import Calibration, Frame, Origin, frame_of
from assessment.skeleton import Joint
from messages import msg

_MAX_UNPOLLED = 150
_LINGER_S = 120.0  # so that it need not start anew between two tasks
_HUNG_S = 20.0
_RESTART_S = 2.0


class Kinect:
    """Starts with its first source, and stops a while after the last one is closed."""

    def __init__(
        self, open_device: Callable[[], Device] = SdkDevice, *, simulated: bool = False
    ) -> None:
        self.profile = PROFILE
        self.origin = Origin("simulator" if simulated else "kinect", simulated, sensor=PROFILE.name)
        self.floor = FloorWatch()
        self.filming = False  # in colour
        self._open_device = open_device
        self._health = Health()
        self._sources: list[KinectSource] = []
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self._wanted_until_s = 0.0

    @property
    def lacks(self) -> str | None:
        return msg("Windows") if self._open_device is SdkDevice and not CAN_CAPTURE else None

    @property
    def status(self) -> Status:
        return Status(Problem.NOT_WINDOWS) if self.lacks else self._health.status

    @property
    def dropped(self) -> int:
        return next((source.dropped for source in reversed(self._sources)), 0)

    def open(self) -> "KinectSource":
        source = KinectSource(self, self._forget)
        with self._lock:
            self._sources = [*self._sources, source]
            if self._thread is None and not self.lacks:
                self._health = Health()
                self._thread = threading.Thread(target=self._run, name="kinect", daemon=True)
                self._thread.start()
        return source

    def check(self) -> list[Check]:
        return check_kinect(self)

    def stop(self) -> None:
        """At once, whoever still listens."""
        with self._lock:
            self._sources, self._wanted_until_s, thread = [], 0.0, self._thread
        if thread is not None:
            thread.join()

    def _forget(self, source: "KinectSource") -> None:
        with self._lock:
            if source in self._sources:
                self._sources = [each for each in self._sources if each is not source]
                self._wanted_until_s = time.monotonic() + _LINGER_S

    def _is_wanted(self) -> bool:
        return bool(self._sources) or time.monotonic() < self._wanted_until_s

    def _run(self) -> None:
        while True:
            try:
                self._run_capture()
            except (EOFError, OSError):  # the runtime crashed, or hangs
                self._health.take_silence(Silence(problem=Problem.DRIVER_FAILED), time.monotonic())
                time.sleep(_RESTART_S)
            with self._lock:
                if not self._is_wanted():
                    self._thread = None
                    return

    def _run_capture(self) -> None:
        context = multiprocessing.get_context("spawn")
        (their_commands, commands), (messages, output) = context.Pipe(False), context.Pipe(False)
        # A simulated sensor can neither crash nor miss a frame, so a thread will do.
        kind = threading.Thread if self.origin.simulated else context.Process
        arguments = (self._open_device, their_commands, output)
        worker: Any = kind(target=capture.run_capture, args=arguments, daemon=True)
        worker.start()
        if not self.origin.simulated:
            output.close()  # or its death would not show
        try:
            self._listen(messages, commands)
        finally:
            with suppress(OSError):
                commands.send(capture.STOP)
            messages.close()
            worker.join(_RESTART_S)
            if not self.origin.simulated:
                worker.kill()

    def _listen(self, messages: Any, commands: Any) -> None:
        filming = False
        while self._is_wanted():
            if filming != (self.filming and bool(self._sources)):
                filming = not filming
                commands.send(capture.FILM if filming else capture.DO_NOT_FILM)
            if not messages.poll(_HUNG_S):
                raise TimeoutError
            if isinstance(message := messages.recv(), DeviceFrame):
                self._deliver(message)
            else:
                self._health.take_silence(message, time.monotonic())

    def _deliver(self, reading: DeviceFrame) -> None:
        if (timing := self._health.take_reading(reading)) is None:
            return
        distances_m = reading.bodies["positions_m"][:, Joint.SPINE_BASE, 2]
        frame = frame_of(
            timing.time_s,
            reading.bodies[np.argsort(distances_m, kind="stable")],
            depth_mm=reading.depth_mm,
            body_index=reading.body_index,
            colour_jpeg=reading.colour_jpeg if self.filming else None,
            dropped_before=timing.dropped_before,
        )
        moved = self.floor.watch(frame, reading.camera, reading.floor_plane)
        frame = replace(frame, fault=timing.fault or moved)
        for source in self._sources:
            source.offer(frame)


class KinectSource:
    """The nearest body comes first in each frame; who the patient is, a protocol decides."""

    exhausted = False

    def __init__(self, kinect: Kinect, on_close: Callable[["KinectSource"], None]) -> None:
        self.origin = kinect.origin
        self.dropped = 0
        self._kinect, self._on_close = kinect, on_close
        self._frames: deque[Frame] = deque()
        self._missed = 0
        self._missed_fault: str | None = None

    @property
    def calibration(self) -> Calibration:
        return self._kinect.floor.calibration

    def offer(self, frame: Frame) -> None:
        """Called by the sensor's thread, which waits for no window."""
        self.dropped += frame.dropped_before
        missed, fault = self._missed + frame.dropped_before, frame.fault or self._missed_fault
        if len(self._frames) < _MAX_UNPOLLED:
            self._frames.append(replace(frame, dropped_before=missed, fault=fault))
            self._missed, self._missed_fault = 0, None
        else:
            self._missed, self._missed_fault = missed + 1, fault
            self.dropped += 1

    def poll(self) -> list[Frame]:
        return [self._frames.popleft() for _ in range(len(self._frames))]

    def cue(self) -> None:
        self.dropped = 0  # what is shown is the count for this attempt

    def close(self) -> None:
        self._on_close(self)
        self._frames.clear()


SENSOR = Kinect()
