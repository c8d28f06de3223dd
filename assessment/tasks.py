"""Task definitions: one file each in resources/tasks, which all fronts pick up."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from pydantic import BaseModel

from assessment.errors import InputError
from resources import read_toml, resource_names

if TYPE_CHECKING:
    from assessment.measures.outcome import Outcome
    from assessment.signals.motion import Motion


class Task(BaseModel, frozen=True, extra="forbid"):
    name: str
    order: int
    title: str
    summary: str
    setup: str  # for the clinician
    instruction: str  # to say to the patient
    safety: str
    time_limit_s: float
    measured_by: str  # "module.function" in assessment.measures
    measures: tuple[str, ...]
    key_measures: tuple[str, ...]  # for the report's first page
    simulation: tuple[str, ...]  # moves of the simulated person

    def measure_function(self) -> Callable[["Motion"], "Outcome"]:
        module, function = self.measured_by.split(".")
        found: Callable[[Motion], Outcome] = getattr(
            import_module(f"assessment.measures.{module}"), function
        )
        return found


@cache
def all_tasks() -> tuple[Task, ...]:
    tasks = [
        Task(name=name.removesuffix(".toml"), **read_toml(f"tasks/{name}"))
        for name in resource_names("tasks", ".toml")
    ]
    return tuple(sorted(tasks, key=lambda task: task.order))


def get_task(name: str) -> Task:
    for task in all_tasks():
        if task.name == name.strip().lower():
            return task
    raise InputError(f"there is no task {name!r}; the tasks are: {task_names()}")


def task_names() -> str:
    """For messages that list the choices."""
    return ", ".join(task.name for task in all_tasks())
