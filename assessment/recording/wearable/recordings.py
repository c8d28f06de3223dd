"""Wearable files as a Recording, which a visit can keep, and back to signals."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from assessment.arrays import Floats
from assessment.errors import InputError
from assessment.progress import OnProgress, part_of, unwatched
from assessment.recording.files import read_recording
from assessment.recording.mcap import records as mcap_file
from assessment.recording.recording import Origin, Recording, Series
from assessment.recording.wearable.mapping import Mapping, NeedsMapping
from assessment.recording.wearable.reader import RowBlock, WearableFile, join_blocks, open_wearable
from assessment.recording.wearable.sensors import Sensor, Signal
from messages import msg

# A recording is held in memory. This is 400 MB: a day of two accelerometers at 64 Hz.
MAX_VALUES = 50_000_000
_LABEL = "label."
_MAX_CLOCK_OFFSET_S = 6 * 3600.0


def read_wearables(files: Sequence[WearableFile], on_progress: OnProgress = unwatched) -> Recording:
    """One recording of all the files' sensors, such as a left and a right wrist."""
    notes = [note for file in files for note in file.notes]
    offsets_s = np.array([file.first_stamp_s for file in files])
    offsets_s -= offsets_s.min()
    if offsets_s.max() > _MAX_CLOCK_OFFSET_S:
        raise InputError(
            "the files' clocks start {offsets:.0f} hours apart, so they are not of one recording",
            offsets_s.max() / 3600,
        )
    series: dict[str, Series] = {}
    for index, (file, offset_s) in enumerate(zip(files, offsets_s, strict=True)):
        progress = part_of(on_progress, index / len(files), (index + 1) / len(files))
        block = _read_within(file, MAX_VALUES // len(files), progress)
        times_s = block.times_s + round(offset_s, 6)
        for signal in block.signals:
            if signal.sensor.name in series:
                raise NeedsMapping(msg("two files hold the {label}", signal.sensor.label), "side")
            series[signal.sensor.name] = Series(times_s, signal.channels, signal.values)
        for name, values in block.labels.items():
            if np.isfinite(values).any():
                series.setdefault(_LABEL + name, _changes(times_s, name, values))
    return Recording(series=series, origin=Origin("file", notes=tuple(notes)))


def read_file(
    path: Path, *, fps: float | None = None, on_progress: OnProgress = unwatched
) -> Recording:
    """A task's `read_by`: a Kinecog recording, or a wearable file that needs no questions."""
    if is_kinecog_recording(path):
        return read_recording(path, on_progress=on_progress)
    try:
        return read_wearables([open_wearable(path, Mapping(rate_hz=fps))], on_progress)
    except NeedsMapping as error:
        advice = (
            msg("give --fps")
            if error.field == "rate_hz"
            else msg("the task's own command has a flag")
        )
        raise InputError(
            "{problem}; {advice} for it, and the window asks", error.problem, advice
        ) from error


def is_kinecog_recording(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            return stream.read(len(mcap_file.MAGIC)) == mcap_file.MAGIC
    except OSError:
        return False  # the reader that is tried next names the cause


def signals_of(recording: Recording) -> list[Signal]:
    """The body-worn sensors alone, with times from the recording's start."""
    start_s = recording.start_s
    return [
        Signal(sensor, series.times_s - start_s, series.values, series.channels)
        for name, series in recording.series.items()
        if (sensor := Sensor.named(name))
    ]


def labels_of(recording: Recording) -> dict[str, tuple[Floats, Floats]]:
    """By label column: times from the recording's start, and the value that holds from each on."""
    return {
        series.channels[0]: (series.times_s - recording.start_s, series.values[:, 0])
        for name, series in recording.series.items()
        if name.startswith(_LABEL)
    }


def recording_of(
    signals: Iterable[Signal], origin: Origin, labels: dict[str, Floats] | None = None
) -> Recording:
    """For simulators and streams. `labels` are on the first signal's times."""
    series = {s.sensor.name: Series(s.times_s, s.channels, s.values) for s in signals}
    for name, values in (labels or {}).items():
        series[_LABEL + name] = _changes(next(iter(series.values())).times_s, name, values)
    return Recording(series=series, origin=origin)


def _read_within(file: WearableFile, max_values: int, on_progress: OnProgress) -> RowBlock:
    blocks, values = [], 0
    for block in file.blocks(on_progress):
        blocks.append(block)
        values += sum(signal.values.size + len(signal.times_s) for signal in block.signals)
        if values > max_values:
            raise InputError(
                "{name}: a visit can hold only the first {times:.1f} hours of this file; split it, "
                "or leave out sensors. `kinecog freezing` takes a file of any length",
                file.path.name,
                block.times_s[0] / 3600,
            )
    return join_blocks(blocks)


def _changes(times_s: Floats, name: str, values: Floats) -> Series:
    marked = np.nan_to_num(values, nan=np.inf)
    kept = np.append(True, marked[1:] != marked[:-1])
    kept[-1] = True
    return Series(times_s[kept], (name,), values[kept, None])
