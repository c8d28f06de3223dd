"""What the user tells the importer, where a file does not show it."""

import math
from dataclasses import dataclass

from assessment.errors import InputError
from assessment.recording.wearable.sensors import GRAVITY_M_S2, Placement
from messages import labelled, msg

ACCELERATION_UNITS_M_S2 = {"g": GRAVITY_M_S2, "mg": GRAVITY_M_S2 / 1000, "m/s2": 1.0}
MIN_RATE_HZ, MAX_RATE_HZ = 0.5, 5000.0


@dataclass(frozen=True)
class Mapping:
    """Whatever is None is taken from the file."""

    rate_hz: float | None = None  # for a file without times
    unit: str | None = None  # of acceleration: "g", "mg" or "m/s2"
    placement: Placement | None = None  # of the columns whose names give none
    side: str | None = None  # likewise: "left" or "right"
    subject: str | None = None  # whose rows, where a file holds several people
    columns: tuple[str, ...] | None = None  # names in place of the header; "-" leaves one out

    def __post_init__(self) -> None:
        rate_hz = self.rate_hz
        if rate_hz is not None and not (
            math.isfinite(rate_hz) and MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ
        ):
            raise InputError(
                "the rate must be {least:g} to {most:g} Hz, not {rate:g}",
                MIN_RATE_HZ,
                MAX_RATE_HZ,
                rate_hz,
            )
        if self.unit not in (None, *ACCELERATION_UNITS_M_S2):
            raise InputError("the unit must be g, mg or m/s2, not {unit!r}", self.unit)
        if self.side not in (None, "left", "right"):
            raise InputError("the side must be left or right, not {side!r}", self.side)


class NeedsMapping(InputError):
    """The file does not show something. The window asks for it; the shell names the flag."""

    def __init__(self, problem: str, field: str) -> None:
        flag = {
            "rate_hz": "--rate HZ",
            "unit": msg("--unit g, mg or m/s2"),
            "placement": "--placement " + ", ".join(Placement),
            "side": msg("--side left or right"),
            "subject": "--subject",
            "columns": msg("--columns, as in --columns time,ankle_acc_x,ankle_acc_y,ankle_acc_z,-"),
        }[field]
        super().__init__(msg("{problem}; say so with {flag}", problem, flag))
        self.problem = problem
        self.field = field  # of Mapping

    def _of_file(self, name: str) -> "NeedsMapping":
        return NeedsMapping(labelled(name, self.problem), self.field)
