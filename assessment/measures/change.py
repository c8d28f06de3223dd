"""How large a change between two visits must be before it means something."""

from collections.abc import Collection
from functools import cache
from typing import Literal

from pydantic import BaseModel

from messages.fields import Translatable
from resources import read_toml


class ChangeSource(BaseModel, frozen=True, extra="forbid"):
    kind: Literal["meaningful", "noise"]
    source: Translatable
    caveat: Translatable
    sensor: str | None = None  # whose noise it is; None where it holds for any
    tasks: tuple[str, ...]
    sizes: dict[str, float]  # by measure, in its unit
    inclusive: bool = False  # the size itself already counts


class ChangeLimit(BaseModel, frozen=True):
    size: float
    origin: ChangeSource

    def exceeded_by(self, difference: float) -> bool:
        return (
            abs(difference) >= self.size if self.origin.inclusive else abs(difference) > self.size
        )


@cache
def change_sources() -> tuple[ChangeSource, ...]:
    return tuple(ChangeSource(**entry) for entry in read_toml("changes.toml")["change"])


def change_limits(
    task: str, measure: str, sensors: Collection[str] = ()
) -> tuple[ChangeLimit, ...]:
    """Empty where neither a meaningful change nor the noise on these sensors is known."""
    return tuple(
        ChangeLimit(size=each.sizes[measure], origin=each)
        for each in change_sources()
        if task in each.tasks and measure in each.sizes
        if each.sensor is None or set(sensors) <= {each.sensor}
    )
