"""A folder of depth PNGs, as a recording without a skeleton."""

from pathlib import Path

import numpy as np

from assessment.errors import InputError
from assessment.progress import OnProgress
from assessment.recording.importers.depth_png import (
    depth_files,
    frame_numbers,
    nominal_optics,
    read_depth_png,
)
from assessment.recording.importers.importer import Importer, OfferedFile
from assessment.recording.recording import Calibration, DepthStream, Origin, Recording
from assessment.sensors import profile_of
from messages import msg


def read_depth_folder(folder: OfferedFile, fps: float | None, on_progress: OnProgress) -> Recording:
    """Each file is checked now, and read again when its image is asked for."""
    files, notes = depth_files(folder.path), []
    readable: list[tuple[int, Path]] = []
    refusals: list[str] = []
    shape = None
    for index, (number, path) in enumerate(zip(frame_numbers(files), files, strict=True)):
        on_progress(index / len(files))
        try:
            image_shape = read_depth_png(path).shape
        except InputError as refusal:
            refusals.append(str(refusal))
            continue
        if image_shape == (shape := shape or image_shape):
            readable.append((number, path))
        else:
            refusals.append(
                msg("{name}: its size differs from that of the images before it", path.name)
            )
    if not readable:
        raise InputError(refusals[0])
    if refusals:
        notes.append(
            msg(
                "{count} of {all} files were left out, such as {refusals}.",
                len(refusals),
                len(files),
                refusals[0],
            )
        )
    sensor = profile_of()
    if optics := nominal_optics(shape):
        notes.append(
            msg("The images name no optics, so a {model}'s nominal ones are assumed.", sensor.model)
        )
    numbers = np.array([number - readable[0][0] for number, _ in readable])
    rate_hz = fps or sensor.rate_hz
    return Recording(
        origin=Origin("file", assumed_rate_hz=rate_hz, notes=tuple(notes), sensor=sensor.name),
        calibration=Calibration(intrinsics_px=optics),
        depth=DepthStream(numbers / rate_hz, lambda index: read_depth_png(readable[index][1])),
    )


IMPORTER = Importer(lambda file: file.rest is None, read_depth_folder)
