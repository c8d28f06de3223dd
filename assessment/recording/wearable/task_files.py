"""Files of the two wrists and of the 10 m walk, where the task says where the sensor was worn."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from assessment.errors import InputError
from assessment.progress import OnProgress, unwatched
from assessment.recording.files import read_recording
from assessment.recording.recording import Recording
from assessment.recording.wearable.mapping import Mapping, NeedsMapping
from assessment.recording.wearable.reader import WearableFile, open_wearable
from assessment.recording.wearable.recordings import is_kinecog_recording, read_wearables
from assessment.recording.wearable.sensors import Placement
from assessment.recording.wearable.sittings import join_sittings
from messages import msg

OpenFiles = Callable[[Sequence[Path], Mapping], list[WearableFile]]


def open_walk(paths: Sequence[Path], mapping: Mapping) -> list[WearableFile]:
    return [_open(path, mapping, Placement.LOWER_BACK) for path in paths]


def open_wrists(paths: Sequence[Path], mapping: Mapping) -> list[WearableFile]:
    """One file of both wrists, or two. Two that name no side are the left, then the right."""
    if len(paths) > 2:
        raise InputError("give one file of both wrists, or one file for each")
    files = [_open(path, mapping, Placement.WRIST) for path in paths]
    named = {sensor.side for file in files for sensor in file.sensors}
    free = (side for side in ("left", "right") if side not in named)
    for index, file in enumerate(files):
        nameless = len(files) == 2 and not any(sensor.side for sensor in file.sensors)
        if nameless and (side := next(free, None)):
            sided = _open(file.path, replace(mapping, side=side), Placement.WRIST)
            files[index] = _noted(
                sided,
                msg("“{name}” is taken to be of the {side} wrist.", file.path.name, msg(side)),
            )
    return files


def _read(
    open_files: OpenFiles,
    command: str,
    path: Path,
    *,
    fps: float | None = None,
    on_progress: OnProgress = unwatched,
) -> Recording:
    if is_kinecog_recording(path):
        return read_recording(path, on_progress=on_progress)
    try:
        return join_sittings(read_wearables(open_files([path], Mapping(rate_hz=fps)), on_progress))
    except NeedsMapping as error:
        advice = (
            msg("give --fps")
            if error.field == "rate_hz"
            else msg("`{command}` has a flag for it", command)
        )
        raise InputError("{problem}; {advice}", error.problem, advice) from error


# The tasks' `read_by`.
read_walk = partial(_read, open_walk, "kinecog walk")  # untranslated: a command
read_wrists = partial(_read, open_wrists, "kinecog wrists")  # untranslated: a command


def _open(path: Path, mapping: Mapping, usual: Placement) -> WearableFile:
    try:
        return open_wearable(path, mapping)
    except NeedsMapping as error:
        if error.field != "placement":
            raise
    site = usual.words
    return _noted(
        open_wearable(path, replace(mapping, placement=usual)),
        msg("The file does not say where the sensor was worn; the {site} is assumed.", site),
    )


def _noted(file: WearableFile, note: str) -> WearableFile:
    return replace(file, notes=tuple(dict.fromkeys((*file.notes, note))))
