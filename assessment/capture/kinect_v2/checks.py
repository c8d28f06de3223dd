"""What `kinecog doctor` says of a Kinect, point by point."""

# untranslated: only `kinecog doctor` prints these

import time
from contextlib import closing
from typing import TYPE_CHECKING

from assessment.capture.kinect_v2.health import Status
from assessment.capture.kinect_v2.problems import Problem
from assessment.capture.live import Check

if TYPE_CHECKING:
    from assessment.capture.kinect_v2.sensor import Kinect

_PATIENCE_S = 40.0
_FRAMES = 90  # enough to know the rate and the floor

_ABSENT = (Problem.NO_SENSOR, Problem.NO_POWER, Problem.UNPLUGGED)
# In the order in which each must hold, with the problems that say it does not.
_STAGES = (
    ("system", "This is a 64-bit Windows.", (Problem.NOT_WINDOWS,)),
    ("runtime", "The Kinect runtime is installed.", (Problem.NO_RUNTIME, Problem.DRIVER_FAILED)),
    ("connection", "A Kinect is connected.", _ABSENT),
    ("usb", "It is on USB 3.", (Problem.USB_2,)),
    ("sensor", "It delivers depth and bodies.", (Problem.IN_USE, Problem.STARTING)),
    ("frame_rate", "It delivers {rate_hz:.0f} frames a second.", (Problem.HALF_RATE,)),
)


def check_kinect(kinect: "Kinect") -> list[Check]:
    frames, deadline_s = 0, time.monotonic() + _PATIENCE_S
    with closing(kinect.open()) as source:
        while frames < _FRAMES and time.monotonic() < deadline_s:
            if not (kinect.status.delivering or kinect.status.problem is Problem.STARTING):
                break
            time.sleep(0.05)
            frames += len(source.poll())
        status = kinect.status
    if status.delivering and status.rate_hz is None:
        status = Status(Problem.HALF_RATE)  # too few frames even to count
    checks = kinect_checks(status)
    return [*checks, _floor(kinect) if status.delivering else _not_checked("floor")]


def kinect_checks(status: Status) -> list[Check]:
    checks: list[Check] = []
    for name, success, problems in _STAGES:
        if checks and checks[-1].status != "ok":
            checks.append(_not_checked(name))
        elif (problem := status.problem) in problems and problem is not None:
            text = problem.cause + f" ({status.detail})" * bool(status.detail)
            # Another system is no fault: all but recording works there.
            grave = problem is not Problem.NOT_WINDOWS
            checks.append(Check(name, "problem" if grave else "warning", text, problem.remedy))
        else:
            checks.append(Check(name, "ok", success.format(rate_hz=status.rate_hz)))
    return checks


def _floor(kinect: "Kinect") -> Check:
    pose = placement.pose if (placement := kinect.floor.placement) else None
    if pose is not None and pose.height_m is not None:
        text = f"The sensor is {pose.height_m:.2f} m above the floor; tilt {pose.tilt_deg:.0f}°."
        return Check("floor", "ok", text)
    text = "Only the ceiling is in view." if pose else "Neither floor nor ceiling is in view."
    return Check("floor", "warning", text, "Tilt the sensor down, or clear the floor before it.")


def _not_checked(name: str) -> Check:
    return Check(name, "not checked", "Needs the points above.")
