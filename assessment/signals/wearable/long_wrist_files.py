"""Days of raw wrist acceleration, read block by block and kept as window statistics."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from assessment.progress import OnProgress, unwatched
from assessment.recording.recording import Recording
from assessment.recording.wearable.reader import RowBlock, WearableFile
from assessment.recording.wearable.recordings import read_wearables
from assessment.recording.wearable.sensors import Quantity
from assessment.recording.wearable.window_statistics import window_statistics
from assessment.signals.wearable.faults import Faults

_LARGEST_KEPT_WHOLE_BYTES = 50_000_000


def read_wrists_of_any_length(
    files: Sequence[WearableFile], on_progress: OnProgress = unwatched
) -> Recording:
    if sum(file.path.stat().st_size for file in files) <= _LARGEST_KEPT_WHOLE_BYTES:
        return read_wearables(files, on_progress)
    faults = Faults()
    recording = read_wearables([_Condensed(**vars(f), faults=faults) for f in files], on_progress)
    # Gaps still show in the statistics. Saturation does not, so it is noted here.
    # untranslated: it looks for the English
    saturation = [found.text for found in faults.findings() if "is saturated" in found.text]
    origin = replace(recording.origin, notes=(*recording.origin.notes, *saturation))
    return replace(recording, origin=origin)


@dataclass(frozen=True, eq=False)
class _Condensed(WearableFile):
    faults: Faults

    def blocks(self, on_progress: OnProgress = unwatched) -> Iterator[RowBlock]:
        for block in super().blocks(on_progress):
            raw = [s for s in block.signals if s.sensor.quantity is Quantity.ACCELERATION]
            self.faults.add(raw)
            signals = tuple(map(window_statistics, raw))
            yield RowBlock(signals[0].times_s, signals, {}) if raw else block
