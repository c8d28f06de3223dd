"""What each measure is. Screen, report, exports and docs all read these definitions."""

from functools import cache
from typing import Literal

from pydantic import BaseModel

from resources import read_toml


class MeasureDefinition(BaseModel, frozen=True, extra="forbid"):
    name: str
    label: str
    unit: str
    decimals: int
    definition: str
    worse: Literal["higher", "lower", "neither"]
    trust: Literal["good", "moderate", "poor"]  # how far a Kinect can be trusted for it

    @property
    def rests_on_the_clock(self) -> bool:
        return self.unit in ("s", "points") or self.unit.endswith(("/s", "/min"))

    def format(self, value: float) -> str:
        number = f"{value:.{self.decimals}f}"
        return number if self.unit == "count" else f"{number} {self.unit}"


@cache
def measure_definitions() -> dict[str, MeasureDefinition]:
    table = read_toml("measures.toml")
    return {name: MeasureDefinition(name=name, **fields) for name, fields in table.items()}
