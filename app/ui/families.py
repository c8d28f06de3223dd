"""What a family of tasks adds to the window: `FAMILY` in app/ui/tasks/<family>/family.py."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.clinic.records import Visit
from app.ui.page import Page, Shell
from assessment.analysis import Analysis
from assessment.registry import Registry
from assessment.tasks import Task

# A widget, and how to make it show a moment, in seconds from the recording's start.
ReplayView = tuple[QWidget, Callable[[float], None]]


@dataclass(frozen=True)
class Family:
    # None where a task is only ever imported. The page goes back when it is done.
    record_page: Callable[[Shell, Visit, Task], Page] | None = None
    # Shown beside the events and curves, which all families get.
    replay_views: Callable[[Analysis], Sequence[ReplayView]] = lambda analysis: ()
    # Shown under a task's measures.
    result_widgets: Callable[[Analysis], Sequence[QWidget]] = lambda analysis: ()
    # Replaces the plain import, where a file may need questions. Calls back once it is stored.
    import_file: Callable[[Page, Visit, Task, Path, Callable[[], None]], None] | None = None
    # The tasks that differ from the rest of the family.
    exceptions: Mapping[str, "Family"] = field(default_factory=dict)


FAMILIES = Registry[Family]("app.ui.tasks", "family.FAMILY")


def family_of(task: Task) -> Family:
    """A family with no folder of its own is imported, replayed and reported, but not recorded."""
    family = FAMILIES.get(task.family) or Family()
    return family.exceptions.get(task.name, family)
