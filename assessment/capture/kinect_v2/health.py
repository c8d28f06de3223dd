"""The sensor's clock and state, worked out from what the capture loop sends."""

from collections import deque
from dataclasses import dataclass

from assessment.capture.kinect_v2.device import TICKS_PER_S, DeviceFrame, Silence, UsbDevices
from assessment.capture.kinect_v2.problems import Problem
from assessment.capture.kinect_v2.profile import PROFILE
from messages import msg, with_remark

_OUTAGE_S = 1.0
_RATE_FRAMES, _MIN_RATE_FRAMES = 45, 15
_HALF_RATE_HZ = 20.0
_WAKING_S, _WAKING_UNSEEN_S = 8.0, 3.0  # for a sensor that is on the USB, and for one that is not


@dataclass(frozen=True)
class Status:
    problem: Problem | None = Problem.STARTING
    detail: str = ""  # such as the runtime's error code
    rate_hz: float | None = None

    @property
    def delivering(self) -> bool:
        return self.problem in (None, Problem.HALF_RATE)

    @property
    def advice(self) -> str | None:
        if self.problem is None:
            return None
        return with_remark(self.problem.cause + " " + self.problem.remedy, self.detail)


@dataclass(frozen=True)
class Timing:
    time_s: float  # from the first frame; it never runs backwards
    dropped_before: int = 0
    fault: str | None = None


class Health:
    def __init__(self) -> None:
        self.status = Status()
        self._previous: tuple[int, float, float] | None = None  # ticks, when read, time
        self._steps_s: deque[float] = deque(maxlen=_RATE_FRAMES)
        self._usb: UsbDevices | None = None
        self._usb_since_s = 0.0

    def take_reading(self, reading: DeviceFrame) -> Timing | None:
        """None for a frame that has come before."""
        timing = Timing(0.0)
        if self._previous is not None:
            ticks, read_s, time_s = self._previous
            if reading.ticks == ticks:
                return None
            step_s, waited_s = (reading.ticks - ticks) / TICKS_PER_S, reading.read_s - read_s
            if step_s < 0 or abs(step_s - waited_s) > _OUTAGE_S:  # replugging reset its clock
                step_s = max(waited_s, 1 / PROFILE.rate_hz)
            if step_s < _OUTAGE_S:
                self._steps_s.append(step_s)
                timing = Timing(time_s + step_s, max(0, round(step_s * PROFILE.rate_hz) - 1))
            else:
                self._steps_s.clear()
                timing = Timing(
                    time_s + step_s, fault=msg("The sensor was cut off for {step:.1f} s.", step_s)
                )
        self._previous, self._usb = (reading.ticks, reading.read_s, timing.time_s), None
        self.status = self._by_rate()
        return timing

    def take_silence(self, silence: Silence, now_s: float) -> None:
        if silence.usb != self._usb:
            self._usb, self._usb_since_s = silence.usb, now_s
        problem = silence.problem or self._diagnosis(silence, now_s - self._usb_since_s)
        self.status = Status(problem, silence.detail)

    def _by_rate(self) -> Status:
        if len(self._steps_s) < _MIN_RATE_FRAMES:
            return Status(None)
        rate_hz = len(self._steps_s) / sum(self._steps_s)
        return Status(Problem.HALF_RATE if rate_hz < _HALF_RATE_HZ else None, rate_hz=rate_hz)

    def _diagnosis(self, silence: Silence, unchanged_s: float) -> Problem:
        usb = silence.usb
        seen = silence.available or usb.sensors > 0
        if self._previous is not None and not seen and (not usb.hubs or unchanged_s < _WAKING_S):
            return Problem.UNPLUGGED
        if unchanged_s < (_WAKING_S if seen or usb.hubs else _WAKING_UNSEEN_S):
            return Problem.STARTING
        if usb.hubs == 1 and not silence.available:
            return Problem.USB_2
        if seen:
            return Problem.IN_USE
        return Problem.NO_POWER if usb.hubs else Problem.NO_SENSOR
