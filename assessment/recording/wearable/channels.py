"""Columns, gathered into sensors, each with its placement and unit."""

from dataclasses import dataclass

import numpy as np

from assessment.arrays import Floats
from assessment.recording.wearable import units
from assessment.recording.wearable.column_names import ColumnRole, SensorColumn, site_named
from assessment.recording.wearable.layouts import WINDOW_STATISTICS
from assessment.recording.wearable.mapping import ACCELERATION_UNITS_M_S2, Mapping, NeedsMapping
from assessment.recording.wearable.sensors import AXES, Placement, Quantity, Sensor
from assessment.tables.table import Table
from messages import joined, msg

_SIZES = {**ACCELERATION_UNITS_M_S2, **units.ANGULAR_UNITS_RAD_S}
_NO_READING = 1e8  # some loggers mark a missing value with the largest number that they have
_Group = dict[str, int]  # channel -> column


@dataclass(frozen=True)
class SensorColumns:
    sensor: Sensor
    channels: tuple[str, ...]
    indices: tuple[int, ...]
    unit: str  # in the file

    def read(self, table: Table) -> Floats:
        values = _readings(table, self.indices) * _SIZES.get(self.unit, 1.0)
        if self.sensor.quantity is Quantity.ACCELERATION:
            values[~values.any(axis=1)] = np.nan  # loggers write zeros while a sensor is silent
        return values


def find_sensors(
    head: Table, columns: list[SensorColumn], mapping: Mapping, title: str
) -> tuple[list[SensorColumns], list[str]]:
    """The sensors, and notes on what was left out. `title` is the file's name and heading."""
    groups = _complete_groups(columns)
    if not groups:
        raise NeedsMapping("no columns are named as a sensor's x, y and z", "columns")
    placement, side = site_named(title)
    # Beside sensors that name their place, one that names no known place is somewhere else.
    placed = any(column.placement for column, _ in groups)
    placement = mapping.placement or (None if placed else placement)
    sensors: dict[Sensor, _Group] = {}
    notes = []
    for column, group in groups:
        assert column.quantity is not None
        place = column.placement or placement
        if column.quantity is Quantity.FORCE:
            place = Placement.FOOT
        if place is None and not placed:
            raise NeedsMapping("the file does not show where the sensor was worn", "placement")
        if place is None:
            notes.append(
                msg(
                    "“{name}” and its other axes are left out: no task uses that place.",
                    column.name,
                )
            )
            continue
        own_side = None if place is Placement.LOWER_BACK else column.side or mapping.side or side
        sensor = Sensor(column.quantity, place, own_side)
        if sensor in sensors and column.placement is None and not _is_derived(column):
            raise NeedsMapping("the file does not show where each sensor was worn", "columns")
        if sensors.setdefault(sensor, group) is not group:
            notes.append(
                msg(
                    "“{name}” and its other axes are left out: a second {label}.",
                    column.name,
                    sensor.label,
                )
            )
    return _with_units(head, columns, sensors, mapping), notes


def _readings(table: Table, indices: tuple[int, ...]) -> Floats:
    values = table.numbers(list(indices))
    return np.where(np.abs(values) < _NO_READING, values, np.nan)


def _is_derived(column: SensorColumn) -> bool:
    """An acceleration from which the sensor has taken gravity."""
    return bool({"free", "linear", "lin", "user"} & set(column.device.split()))


def _complete_groups(columns: list[SensorColumn]) -> list[tuple[SensorColumn, _Group]]:
    """Each sensor's first column, and all its channels in their standard order."""
    groups: dict[tuple[object, ...], _Group] = {}
    for index, column in enumerate(columns):
        if column.role is ColumnRole.SIGNAL and column.channel:
            key = (column.quantity, column.placement, column.side, column.device)
            if groups.setdefault(key, {}).setdefault(column.channel, index) != index:
                raise NeedsMapping(
                    msg("two columns mean the same as “{name}”", column.name), "columns"
                )
    complete, lacking = [], []
    for group in groups.values():
        first = columns[min(group.values())]
        order = {Quantity.FORCE: tuple(group), Quantity.WINDOW_STATISTICS: WINDOW_STATISTICS}
        channels = order.get(first.quantity or Quantity.ACCELERATION, AXES)
        if missing := [channel for channel in channels if channel not in group]:
            lacking.append(
                msg(
                    "“{name}” has no {missing} axis beside it",
                    first.name,
                    joined(msg(" and no "), missing),
                )
            )
        else:
            complete.append((first, {channel: group[channel] for channel in channels}))
    if lacking and not complete:
        raise NeedsMapping(lacking[0], "columns")
    return sorted(complete, key=lambda found: (_is_derived(found[0]), found[0].quantity))


def _with_units(
    head: Table, columns: list[SensorColumn], sensors: dict[Sensor, _Group], mapping: Mapping
) -> list[SensorColumns]:
    values = {sensor: _readings(head, tuple(group.values())) for sensor, group in sensors.items()}
    shown = {
        sensor: units.gravity_unit(values[sensor])
        for sensor in sensors
        if sensor.quantity is Quantity.ACCELERATION
    }
    found = []
    for sensor, group in sensors.items():
        stated = next(filter(None, (columns[index].unit for index in group.values())), None)
        unit = sensor.quantity.unit
        if sensor.quantity is Quantity.ACCELERATION:
            stated = mapping.unit or (stated if stated in ACCELERATION_UNITS_M_S2 else None)
            if not np.nan_to_num(values[sensor]).any():  # switched off so far: as its neighbours
                stated = stated or next(filter(None, shown.values()), None)
            unit = units.acceleration_unit(sensor.site, shown[sensor], stated)
        elif sensor.quantity is Quantity.ANGULAR_VELOCITY:
            known = stated in units.ANGULAR_UNITS_RAD_S
            unit = stated if stated and known else units.angular_unit(values[sensor])
        found.append(SensorColumns(sensor, tuple(group), tuple(group.values()), unit))
    return found
