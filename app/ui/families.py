"""What a family of tasks adds to the window: `FAMILY` in app/ui/tasks/<family>/family.py.

A task that differs from the rest of its family has an entry in `TASK_FAMILIES` there.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.clinic.records import Visit
from app.ui.page import Page, Shell
from assessment.analysis import Analysis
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


def family_of(task: Task) -> Family:
    module = import_module(f"app.ui.tasks.{task.family}.family")
    family: Family = getattr(module, "TASK_FAMILIES", {}).get(task.name, module.FAMILY)
    return family
