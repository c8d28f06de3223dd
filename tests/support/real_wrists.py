"""The real wrist recordings, a person at a time."""

from dataclasses import dataclass
from functools import cache

from app.scoring.targets.wrists import TASK
from assessment import analyze
from assessment.analysis import Analysis
from assessment.recording.wearable.mapping import Mapping
from assessment.recording.wearable.recordings import read_wearables
from assessment.recording.wearable.task_files import open_wrists
from assessment.skeleton import SIDES
from tests.support.real_data import DATA

FOLDER = DATA / "wearable" / "wrists"


@dataclass(frozen=True)
class Person:
    group: str
    subject: str

    @property
    def has_hemiparesis(self) -> bool:
        return self.group == "patient"


@cache
def analysis_of(person: Person) -> Analysis:
    paths = [FOLDER / f"{person.group}_{side}.csv" for side in SIDES]
    return analyze(read_wearables(open_wrists(paths, Mapping(subject=person.subject))), TASK)
