"""The capture loop, which runs in a process of its own.

There no busy window can hold Python's lock, and a crash of the runtime takes no recording with it.
"""

import io
import queue
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

from PIL import Image

from assessment.capture.kinect_v2.device import ColourImage, Device, DeviceFrame, Silence
from assessment.capture.kinect_v2.problems import SensorError

FILM, DO_NOT_FILM, STOP = "film", "unfilm", "stop"

_POLL_S = 0.003
_SILENCE_S = 0.7  # between reports, while no frames come
_RETRY_S = 1.5
_REOPEN_S = 10.0  # available but mute for so long, the runtime needs a fresh start
_MAX_UNSENT = 90
_MAX_UNSENT_COLOUR = 4
_JPEG_QUALITY = 80


def run_capture(open_device: Callable[[], Device], commands: Any, output: Any) -> None:
    """Sends Readings and Silences to `output`, until told to stop or the other end is gone."""
    with suppress(KeyboardInterrupt):  # Ctrl+C reaches this process too
        _Capture(commands, output).run(open_device)


class _Capture:
    def __init__(self, commands: Any, output: Any) -> None:
        self._commands, self._output = commands, output
        self._unsent: queue.Queue[tuple[DeviceFrame | Silence, ColourImage | None] | None] = (
            queue.Queue()
        )
        self._filming = self._stopped = False

    def run(self, open_device: Callable[[], Device]) -> None:
        threading.Thread(target=self._send, daemon=True).start()
        while not self._stopped:
            try:
                with closing(open_device()) as device:
                    self._read(device)
            except SensorError as error:
                self._hand_over(Silence(problem=error.problem, detail=error.detail))
                self._obey(_RETRY_S)
        self._unsent.put(None)

    def _read(self, device: Device) -> None:
        reported_s = hopeful_s = time.monotonic()
        while not self._stopped and (now_s := time.monotonic()) - hopeful_s < _REOPEN_S:
            if (reading := device.read()) is not None:
                reported_s = hopeful_s = reading.read_s = now_s
                colour = device.read_colour(wanted=self._filming)
                self._hand_over(reading, colour)
            elif now_s - reported_s > _SILENCE_S:
                reported_s, available = now_s, device.available
                hopeful_s = hopeful_s if available else now_s
                self._hand_over(Silence(available, device.usb_devices()))
            time.sleep(_POLL_S)  # finer than a wait on the pipe, which Windows rounds to 16 ms
            self._obey(0)

    def _obey(self, wait_s: float) -> None:
        try:
            if self._commands.poll(wait_s):
                command = self._commands.recv()
                self._filming, self._stopped = command == FILM, command == STOP
        except (EOFError, OSError):
            self._stopped = True

    def _hand_over(self, message: DeviceFrame | Silence, colour: ColourImage | None = None) -> None:
        """Drops rather than waits. The timestamps show the other end what is missing."""
        if (unsent := self._unsent.qsize()) < _MAX_UNSENT:
            self._unsent.put((message, colour if unsent < _MAX_UNSENT_COLOUR else None))

    def _send(self) -> None:
        with closing(self._output), suppress(OSError):
            while (item := self._unsent.get()) is not None:
                message, colour = item
                if colour is not None and isinstance(message, DeviceFrame):
                    message.colour_jpeg = _half_size_jpeg(colour)
                self._output.send(message)


def _half_size_jpeg(colour: ColourImage) -> bytes:
    jpeg, size = io.BytesIO(), (colour.shape[1], colour.shape[0])
    picture = Image.frombuffer("RGBX", size, colour, "raw", "RGBX", 0, 1)
    picture.reduce(2).save(jpeg, "JPEG", quality=_JPEG_QUALITY)
    return jpeg.getvalue()
