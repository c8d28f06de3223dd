"""The clean skeleton as TRC and C3D, which OpenSim and other biomechanics programs read."""

import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import IO, Literal

import numpy as np

from app.errors import ClinicError
from app.workflows.output import writing
from assessment.analysis import Analysis
from assessment.arrays import Floats, is_known
from assessment.signals.skeleton.motion import X, Y, Z
from assessment.skeleton import FRAME_RATE_HZ, JOINT_COUNT, Joint
from messages import msg

SkeletonFormat = Literal["trc", "c3d"]
MARKERS = [joint.name.title().replace("_", "") for joint in Joint]


def write_skeleton(analysis: Analysis, path: Path, kind: SkeletonFormat) -> None:
    if analysis.motion is None:
        raise ClinicError("{name} is not written: the recording has no usable skeleton", path.name)
    positions_m = analysis.motion.positions_m
    # The axes of the International Society of Biomechanics: forwards, up, to the right.
    points_mm = 1000 * positions_m[..., [Z, Y, X]] * [1, 1, -1]
    with writing(path, msg("the skeleton")) as stream:
        _WRITERS[kind](stream, points_mm, file_title(analysis))


def file_title(analysis: Analysis) -> str:
    return analysis.task.name + ("-simulated" if analysis.simulated else "")


def _write_trc(stream: IO[bytes], points_mm: Floats, title: str) -> None:
    rate, count = f"{FRAME_RATE_HZ:g}", len(points_mm)
    # untranslated: the format's words
    about = {
        "DataRate": rate,
        "CameraRate": rate,
        "NumFrames": count,
        "NumMarkers": JOINT_COUNT,
        "Units": "mm",
        "OrigDataRate": rate,
        "OrigDataStartFrame": 1,
        "OrigNumFrames": count,
    }

    def line(*cells: object) -> None:
        # Some readers know only their own system's line ending.
        stream.write(("\t".join(map(str, cells)) + os.linesep).encode())

    line("PathFileType", 4, "(X/Y/Z)", f"{title}.trc")
    line(*about)
    line(*about.values())
    # untranslated: the format's words
    line("Frame#", msg("Time"), *(cell for name in MARKERS for cell in (name, "", "")))
    line("", "", *(f"{axis}{joint + 1}" for joint in Joint for axis in "XYZ"))
    line()
    for index, frame_mm in enumerate(points_mm.reshape(count, -1).tolist()):
        # An empty cell would shift the columns for readers that split at any white space.
        cells = (f"{value:z.2f}".replace("nan", "NaN") for value in frame_mm)
        line(index + 1, f"{index / FRAME_RATE_HZ:.6f}", *cells)


def _write_c3d(stream: IO[bytes], points_mm: Floats, title: str) -> None:
    import c3d

    points = np.zeros((*points_mm.shape[:2], 5), np.float32)  # x, y, z, residual, cameras
    points[..., :3] = np.nan_to_num(points_mm)
    points[..., 3] = np.where(is_known(points_mm), 0, -1)  # below zero: not seen
    frames = np.empty((len(points), 2), object)
    for index, frame in enumerate(points):
        frames[index] = frame, np.empty((0, 0))
    writer = c3d.Writer(point_rate=FRAME_RATE_HZ, point_units="mm")
    writer.set_point_labels(MARKERS)
    writer.set_screen_axis("+X", "+Y")
    # untranslated: the format's words
    writer.trial_group.add_str("DESCRIPTION", "The task", title, len(title))
    writer.add_frames(frames)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "No analog data")
        writer.write(stream)


_WRITERS: dict[SkeletonFormat, Callable[[IO[bytes], Floats, str], None]] = {
    "trc": _write_trc,
    "c3d": _write_c3d,
}
