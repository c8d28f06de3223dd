"""Each column's meaning: from the user's names, the header, or the shape of a public data set."""

from dataclasses import replace

import numpy as np

from assessment.errors import InputError
from assessment.recording.wearable.column_names import ColumnRole, SensorColumn, read_column
from assessment.recording.wearable.sensors import AXES, Placement, Quantity
from assessment.recording.wearable.units import gravity_unit
from assessment.tables.table import Table

# David et al. 2021: an accelerometer on the wrist, summarised four times a second.
WINDOW_STATISTICS = (
    *(f"a{axis}_{moment}" for axis in AXES for moment in ("mean", "var")),
    *("a2_mean", "a2_var", "a2_min", "a2_max", "entropy"),
)
_WINDOW_LABELS = ("t_inst", "t_maj", "t_mid")
# untranslated: columns' names
_DAPHNET = (
    "time",
    *(f"{place}_acc_{axis}" for place in ("ankle", "thigh", "trunk") for axis in AXES),
    "daphnet label",
)
DAPHNET_LABEL = _DAPHNET[-1]
_FOOT_FORCE = (
    "time",
    *(f"{side}_foot_force_{cell}" for side in ("left", "right") for cell in range(1, 9)),
    *("left_foot_force_total", "right_foot_force_total"),
)


def columns_of(head: Table, names: tuple[str, ...] | None = None) -> list[SensorColumn]:
    width = head.values.shape[1]
    if names is not None:
        if len(names) > width:
            raise InputError(
                "{count} columns are named, but the file has {width}", len(names), width
            )
        return _read_names([*names, *["-"] * (width - len(names))])
    header = header_names(head)
    text = " ".join(header).lower()
    if "acc" not in text and all(joint in text for joint in ("spine", "elbow", "knee")):
        raise InputError("the file holds a skeleton's joints, not the samples of a worn sensor")
    columns = _read_names(header)
    if any(column.role is ColumnRole.SIGNAL for column in columns):
        return columns
    for layout, fits in ((_DAPHNET, _is_daphnet), (_FOOT_FORCE, _is_foot_force)):
        if fits(head):
            return _read_names([*layout, *["-"] * width][:width])
    return columns


def header_names(head: Table) -> list[str]:
    """Joins the header's rows: one may name the sensor, the next the axis, a third the unit."""
    width = head.values.shape[1]
    rows = [row for row in head.header_rows if _names_columns(row)]
    # Above the last row, a cell that is merged over x, y and z is saved in the first only.
    for row in rows[:-1]:
        if sum(map(bool, row)) <= width / 2:
            rows[rows.index(row)] = _spread_merged(row)
    return [" ".join(filter(None, (row[column] for row in rows))) for column in range(width)]


def titles(head: Table) -> str:
    """The text above the header."""
    return " ".join(" ".join(row) for row in head.header_rows if not _names_columns(row))


def _names_columns(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    if len(filled) < 2:
        return False
    return len(filled) > len(row) / 2 or all(_names_a_sensor(cell) for cell in filled[1:])


def _names_a_sensor(cell: str) -> bool:
    column = read_column(f"{cell} x")
    return column.role is ColumnRole.SIGNAL and not column.device


def _spread_merged(row: list[str]) -> list[str]:
    return [next(filter(None, row[max(0, c - 2) : c + 1][::-1]), "") for c in range(len(row))]


def _read_names(names: list[str]) -> list[SensorColumn]:
    plain = ["_".join(name.lower().split()) for name in names]
    columns = [read_column(name) for name in names]
    if not set(WINDOW_STATISTICS) <= set(plain):
        return columns
    statistic = SensorColumn("", ColumnRole.SIGNAL, Quantity.WINDOW_STATISTICS, Placement.WRIST)
    for index, name in enumerate(plain):
        if name in WINDOW_STATISTICS:
            columns[index] = replace(statistic, name=name, channel=name)
        elif name in _WINDOW_LABELS:
            columns[index] = SensorColumn(name, ColumnRole.LABEL)
    return columns


def _filled_width(head: Table) -> int:
    filled = np.isfinite(head.values).any(axis=0)
    return int(np.flatnonzero(filled).max(initial=-1)) + 1


def _starts_with_clock(head: Table) -> bool:
    return len(head.values) > 1 and bool(np.mean(np.diff(head.values[:, 0]) > 0) > 0.9)


def _is_daphnet(head: Table) -> bool:
    """A clock and three accelerometers in one unit, of which some may be off; perhaps a label."""
    if _filled_width(head) not in (10, 11) or not _starts_with_clock(head):
        return False
    triples = (head.values[:, first : first + 3] for first in (1, 4, 7))
    units = {gravity_unit(triple) for triple in triples if np.nan_to_num(triple).any()}
    return len(units) == 1 and None not in units


def _is_foot_force(head: Table) -> bool:
    """A clock, eight cells under each foot, and the two sums."""
    if _filled_width(head) != len(_FOOT_FORCE) or not _starts_with_clock(head):
        return False
    sums_n = head.values[:, 1:17].reshape(-1, 2, 8).sum(axis=2)
    return bool(np.mean(np.isclose(sums_n, head.values[:, 17:19], rtol=0.02, atol=5)) > 0.9)
