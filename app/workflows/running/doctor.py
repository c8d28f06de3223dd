"""Whether this computer is ready to record, point by point."""

import shutil
import tempfile
import time
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from app.workflows.running.recorder import DEPTH_BYTES_PER_S
from assessment.capture.kinect_v2.health import Status
from assessment.capture.kinect_v2.problems import Problem
from assessment.capture.kinect_v2.sensor import Kinect
from assessment.recording.mcap.streaming import RESERVE_BYTES

_PATIENCE_S = 40.0
_FRAMES = 90  # enough to know the rate and the floor
_VISIT_S = 15 * 60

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


@dataclass(frozen=True)
class Check:
    name: str
    status: Literal["ok", "warning", "problem", "not checked"]
    text: str
    remedy: str | None = None


def check_kinect(kinect: Kinect) -> list[Check]:
    """Runs it until it has shown how it works, or why it does not."""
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


def check_disk(data_folder: Path) -> Check:
    try:
        folder = next(
            each for each in (data_folder, *data_folder.absolute().parents) if each.exists()
        )
        free_bytes = shutil.disk_usage(folder).free
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        remedy = "Check the disk, or set KINECOG_HOME to another folder."
        return Check(
            "disk", "problem", f"{data_folder} cannot be written ({error.strerror}).", remedy
        )
    room_s = max(0, free_bytes - RESERVE_BYTES) / DEPTH_BYTES_PER_S
    text = (
        f"{free_bytes / 1e9:.1f} GB are free for {data_folder}: {room_s / 60:.0f} minutes of depth."
    )
    if room_s >= _VISIT_S:
        return Check("disk", "ok", text)
    remedy = "Free some space: a visit may need 4.5 GB."
    return Check("disk", "warning" if room_s > 120 else "problem", text, remedy)


def _floor(kinect: Kinect) -> Check:
    pose = placement.pose if (placement := kinect.floor.placement) else None
    if pose is not None and pose.height_m is not None:
        text = f"The sensor is {pose.height_m:.2f} m above the floor; tilt {pose.tilt_deg:.0f}°."
        return Check("floor", "ok", text)
    text = "Only the ceiling is in view." if pose else "Neither floor nor ceiling is in view."
    return Check("floor", "warning", text, "Tilt the sensor down, or clear the floor before it.")


def _not_checked(name: str) -> Check:
    return Check(name, "not checked", "Needs the points above.")
