"""The Daphnet recordings (Bächlin et al. 2010), with their authors' labels."""

from dataclasses import dataclass

from assessment.recording.wearable.layouts import DAPHNET_LABEL
from assessment.recording.wearable.reader import RowBlock, open_wearable
from assessment.signals.freezing.labels import Marks, marks_from
from tests.support.real_data import DATA

DAPHNET = DATA / "wearable" / "daphnet"


@dataclass(frozen=True, eq=False)
class DaphnetRun:
    person: str
    block: RowBlock
    marks: Marks


def daphnet_runs() -> list[DaphnetRun]:
    runs = []
    for path in sorted(DAPHNET.glob("S*.txt")):
        block = open_wearable(path).read()
        marks = marks_from({DAPHNET_LABEL: (block.times_s, block.labels[DAPHNET_LABEL])})
        assert marks is not None
        runs.append(DaphnetRun(path.stem[:3], block, marks))
    if not runs:
        raise SystemExit(f"The Daphnet recordings are not in {DAPHNET}; set KINECOG_DATA.")
    return runs
