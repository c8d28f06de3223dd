"""A battery: the tasks of a visit, in their order. Shipped ones are in resources/batteries."""

from functools import cache

from pydantic import BaseModel

from assessment.tasks import Task, get_task
from messages.fields import Translatable
from resources import read_toml, resource_names


class Battery(BaseModel, frozen=True, extra="forbid"):
    title: Translatable
    tasks: tuple[str, ...]

    @property
    def definitions(self) -> list[Task]:
        return [get_task(name) for name in self.tasks]

    @property
    def typical_minutes(self) -> int:
        return max(1, round(sum(task.typical_s for task in self.definitions) / 60))


@cache
def shipped_batteries() -> tuple[Battery, ...]:
    names = resource_names("batteries", ".toml")
    return tuple(Battery(**read_toml(f"batteries/{name}")) for name in names)
