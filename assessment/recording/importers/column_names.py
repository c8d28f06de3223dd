"""What a skeleton table's header says about each column."""

import re
from dataclasses import dataclass

from assessment.skeleton import JOINT_COUNT, Joint

AXES = ("x", "y", "z")
STATE = "state"
SECONDS_PER_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ticks": 1e-7, "ns": 1e-9}

_NOISE = re.compile(
    r"jointtype|joints?|position|pos|camera|coordinates?|coord|skeleton|body|3d|\b(mm|cm|m)\b"
)
_FIELD = "x|y|z|trackingstate|tracking|tracked|state"
_TIME_UNITS = {
    **{unit: unit for unit in SECONDS_PER_UNIT},
    **{"sec": "s", "seconds": "s", "msec": "ms", "milliseconds": "ms", "microseconds": "us"},
}


def _spellings(joint: Joint) -> list[str]:
    *part, last = joint.name.lower().split("_")
    stem = "".join(part)
    if last in ("left", "right"):
        return [stem + last, last + stem, stem + last[0], last[0] + stem]
    return [stem + last]


_JOINTS = {spelling: joint for joint in Joint for spelling in _spellings(joint)}


@dataclass
class ColumnName:
    joint: Joint | None = None
    number: int | None = None  # of a joint that is named by number: "joint7_x"
    field: str | None = None  # an axis, or STATE
    role: str | None = None  # "time", "frame" or "joint"
    time_unit: str | None = None


def joint_named(text: str) -> Joint | None:
    return _JOINTS.get(_essence(text))


def name_columns(header_rows: list[list[str]], width: int) -> list[ColumnName]:
    """Combines all header rows: one may name the joint, the next the axis, a third the unit."""
    names = [ColumnName() for _ in range(width)]
    for row in header_rows:
        if sum(map(bool, row)) < 2:
            continue  # a title
        merged_joint = None
        for name, cell in zip(names, row, strict=True):
            # A cell merged over x, y and z is saved in the first of them only.
            if cell and not cell.lower().startswith("unnamed:"):
                merged_joint = joint_named(cell)
                _read_cell(cell, name)
            if merged_joint is not None:
                name.joint = merged_joint
    _resolve_numbers(names)
    return names


def _essence(text: str) -> str:
    spaced = re.sub(r"[\W_]+", " ", text.lower())
    return _NOISE.sub("", spaced).replace(" ", "")


def _read_cell(cell: str, name: ColumnName) -> None:
    essence = _essence(cell)
    match = re.fullmatch(rf"(?P<joint>.*?)(?P<field>{_FIELD})", essence) or re.fullmatch(
        r"(?P<field>[xyz])(?P<joint>.+)", essence
    )
    if match:
        joint, number = _JOINTS.get(match["joint"]), re.fullmatch(r"j?(\d+)", match["joint"])
        if joint is not None or number or not match["joint"]:
            name.field = match["field"] if match["field"] in AXES else STATE
            name.joint = name.joint if joint is None else joint
            name.number = int(number[1]) if number else None
            return
    words = re.findall(r"[^\W\d_]+", re.sub(r"([a-z])([A-Z])", r"\1 \2", cell).lower())
    compact = "".join(words)
    name.time_unit = next((_TIME_UNITS[w] for w in words if w in _TIME_UNITS), name.time_unit)
    if "time" in compact or words[:1] == ["t"] or compact in ("seconds", "clock"):
        name.role = "time"
    elif compact.startswith("frame") and "rate" not in compact:
        name.role = "frame"
    elif re.fullmatch("joints?(id|index|name|type|number|no)?", compact):
        name.role = "joint"


def _resolve_numbers(names: list[ColumnName]) -> None:
    """Joints are numbered from 0 or from 1; only the whole header tells which."""
    numbers = {name.number for name in names if name.number is not None}
    if len(numbers) == JOINT_COUNT and max(numbers) - min(numbers) == JOINT_COUNT - 1:
        for name in names:
            if name.number is not None and name.joint is None:
                name.joint = Joint(name.number - min(numbers))
