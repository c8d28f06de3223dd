"""Which columns of a table hold which joints: by name where there is a header, else by pattern."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from assessment.arrays import Floats
from assessment.errors import InputError
from assessment.recording.importers.clock import clock_unit_s, is_counter, parse_time_text
from assessment.recording.importers.column_names import (
    AXES,
    STATE,
    ColumnName,
    joint_named,
    name_columns,
)
from assessment.sensors import profile_of
from assessment.skeleton import JOINT_COUNT, Joint, Tracking
from assessment.tables.table import Table
from messages import msg

_STATE_WORDS = {"nottracked": Tracking.LOST, "inferred": Tracking.INFERRED}
_MAX_EXTRA_COLUMNS = 3


@dataclass(eq=False)
class RawFrames:
    """One entry per frame, still in the file's units."""

    positions: Floats  # (frames, 25, 3)
    states: Floats | None  # (frames, 25)
    line_numbers: NDArray[np.int64]
    clock: Floats | None = None
    clock_unit: str | None = None
    counter: Floats | None = None


def extract_frames(table: Table) -> RawFrames:
    names = name_columns(table.header_rows, table.values.shape[1])
    if any(name.joint is not None and name.field in AXES for name in names):
        return _named_wide(table, names)
    columns = [c for c in range(len(names)) if c in table.words or _has_numbers(table, c)]
    frames = _long(table, names, columns) or _unnamed_wide(table, names, columns)
    if frames is None:
        raise InputError(
            "this is not a {model} skeleton: the table has {count} columns, where a skeleton has "
            "x, y and z for 25 joints in each row, or one row for each joint",
            profile_of().model,
            len(columns),
        )
    return frames


def _has_numbers(table: Table, column: int) -> bool:
    return bool(np.isfinite(table.values[:, column]).any())


def _named_wide(table: Table, names: list[ColumnName]) -> RawFrames:
    columns: dict[tuple[Joint, str], int] = {}
    for column, name in enumerate(names):
        if name.joint is None or name.field is None:
            continue
        if (twin := columns.setdefault((name.joint, name.field), column)) != column:
            raise InputError(
                "columns {twin} and {column} both hold {label}; keep one person's columns only",
                twin + 1,
                column + 1,
                _label(name.joint, name.field),
            )
    wanted = [(joint, axis) for joint in Joint for axis in AXES]
    if missing := [_label(*key) for key in wanted if key not in columns]:
        more = msg(" and {count} more", len(missing) - 3) if len(missing) > 3 else ""
        raise InputError(
            "there is no column for {missing}{more}; a {model} skeleton has x, y and z for 25 "
            "joints",
            ", ".join(missing[:3]),
            more,
            profile_of().model,
        )
    positions = table.numbers([columns[key] for key in wanted])
    state_columns = [columns[joint, STATE] for joint in Joint if (joint, STATE) in columns]
    states = _states(table, state_columns) if len(state_columns) == JOINT_COUNT else None
    others = [c for c, name in enumerate(names) if name.field is None and name.joint is None]
    return _timed(table, names, others, np.arange(len(positions)), positions, states)


def _unnamed_wide(table: Table, names: list[ColumnName], filled: list[int]) -> RawFrames | None:
    """25 groups of x, y, z, each perhaps with an index or a state, and a few more columns."""
    if not filled:
        return None
    # A joint that was never seen leaves empty columns, which still count.
    ends = {filled[-1] + 1, table.values.shape[1]}
    candidates = [
        (first, size, [c for c in filled if not first <= c < first + size * JOINT_COUNT])
        for size in (5, 4, 3)
        for first in range(_MAX_EXTRA_COLUMNS + 1)
        if any(0 <= end - first - size * JOINT_COUNT <= _MAX_EXTRA_COLUMNS for end in ends)
    ]
    for first, size, others in candidates:
        slots = [list(range(first + i, first + size * JOINT_COUNT, size)) for i in range(size)]
        index_slots = [slot for slot in slots if _is_joint_index(table, slot)]
        state_slots = [slot for slot in slots if _is_state(table, slot)]
        xyz = [slot for slot in slots if slot not in index_slots + state_slots]
        if (
            len(xyz) == 3
            and all(_is_bookkeeping(table, column) for column in others)
            and not any(_is_timing(table, column) for column in (xyz[0][0], xyz[2][-1]))
        ):
            positions = table.numbers([c for point in zip(*xyz, strict=True) for c in point])
            states = _states(table, state_slots[0]) if state_slots else None
            return _timed(table, names, others, np.arange(len(positions)), positions, states)
    return None


def _long(table: Table, names: list[ColumnName], filled: list[int]) -> RawFrames | None:
    """One row for each joint of each frame."""
    if len(filled) >= JOINT_COUNT:
        return None
    by_name = sorted(filled, key=lambda column: names[column].role != "joint")
    found = ((column, _joint_numbers(table, column)) for column in by_name)
    joint_column, joints = next(((c, j) for c, j in found if j is not None), (0, None))
    if joints is None:
        return None
    fields = {name.field: column for column, name in enumerate(names) if name.field}
    after = [c for c in filled if c > joint_column and not _is_state(table, [c])]
    xyz = [fields[axis] for axis in AXES] if set(AXES) <= set(fields) else after[:3]
    if len(xyz) < 3:
        return None
    others = [c for c in filled if c not in (joint_column, *xyz)]
    unnamed_states = (c for c in others if c > joint_column and _is_state(table, [c]))
    state_column = fields.get(STATE, next(unnamed_states, None))

    frame_of_row = _frame_of_each_row(table, joints, others)
    first_rows = np.unique(frame_of_row, return_index=True)[1]
    _check_one_row_per_joint(table, frame_of_row, joints)
    positions = np.full((len(first_rows), JOINT_COUNT, 3), np.nan)
    positions[frame_of_row, joints] = table.numbers(xyz)
    states = None
    if state_column is not None:
        states = np.zeros(positions.shape[:2])
        states[frame_of_row, joints] = _states(table, [state_column])[:, 0]
    return _timed(table, names, others, first_rows, positions, states)


def _frame_of_each_row(
    table: Table, joints: NDArray[np.intp], others: list[int]
) -> NDArray[np.intp]:
    """A frame is the rows that share a time or a number; else, one pass over the joints."""
    for column in others:
        keys = _time_values(table, column)
        starts = np.diff(keys, prepend=np.nan) != 0
        if np.isfinite(keys).all() and 5 <= len(keys) / starts.sum() <= 6 * JOINT_COUNT:
            return np.asarray(np.cumsum(starts) - 1)
        distinct, frame_of_row = np.unique(keys, return_inverse=True)
        if np.isfinite(keys).all() and len(distinct) * JOINT_COUNT == len(keys):
            return frame_of_row  # sorted by joint first
    return np.cumsum(np.diff(joints, prepend=JOINT_COUNT) <= 0) - 1


def _check_one_row_per_joint(
    table: Table, frame_of_row: NDArray[np.intp], joints: NDArray[np.intp]
) -> None:
    firsts = np.unique(frame_of_row * JOINT_COUNT + joints, return_index=True)[1]
    if len(firsts) < len(joints):
        repeat = np.setdiff1d(np.arange(len(joints)), firsts)[0]
        raise InputError(
            "line {line_numbers} repeats a joint of its frame; keep one person's rows only",
            table.line_numbers[repeat],
        )
    counts = np.bincount(frame_of_row)
    if counts[-1] < JOINT_COUNT and np.all(counts[:-1] == JOINT_COUNT):
        raise InputError(
            "the file is cut off: its last frame has {counts} of 25 joints; copy it again, or "
            "delete that frame to use the rest",
            counts[-1],
        )


def _joint_numbers(table: Table, column: int) -> NDArray[np.intp] | None:
    """Each row's joint, if this column names or numbers all 25 of them."""
    if table.is_text(column):
        words = table.words[column]
        known = {word: joint_named(word) for word in set(words.values())}
        values = np.array(
            [known.get(words.get(row, "")) for row in range(len(table.values))], float
        )
    else:
        values = table.values[:, column]
    distinct = np.unique(values)
    for base in (0, 1):
        # A frame number stays the same for a whole frame; a joint number does not.
        if np.array_equal(distinct, base + np.arange(JOINT_COUNT)) and (
            len(values) > JOINT_COUNT**2 or np.mean(np.diff(values) != 0) > 0.5
        ):
            return np.array(values - base, dtype=np.intp)
    return None


def _is_joint_index(table: Table, slot: list[int]) -> bool:
    if all(map(table.is_text, slot)):
        return [joint_named(next(iter(table.words[c].values()))) for c in slot] == list(Joint)
    offsets = table.values[:, slot] - np.arange(JOINT_COUNT)
    return any(np.mean(offsets == base) > 0.5 for base in (0, 1))


def _is_state(table: Table, columns: list[int]) -> bool:
    if all(map(table.is_text, columns)):
        return all(
            word.lower().endswith(("tracked", "inferred"))
            for word in table.words[columns[0]].values()
        )
    values = table.values[:, columns]
    return bool(np.isin(values, list(Tracking)).all() and values.any())


def _states(table: Table, columns: list[int]) -> Floats:
    states = table.values[:, columns].copy()
    for index, column in enumerate(columns):
        for row, word in table.words.get(column, {}).items():
            key = word.lower().replace(" ", "").replace("_", "")
            states[row, index] = _STATE_WORDS.get(key, Tracking.TRACKED)
    return states


def _time_values(table: Table, column: int) -> Floats:
    values = table.values[:, column].copy()
    if table.is_text(column):
        words = table.words[column]
        parsed = {word: parse_time_text(word) for word in set(words.values())}
        values[list(words)] = np.array([parsed[word] for word in words.values()], float)
    return values


def _is_timing(table: Table, column: int) -> bool:
    values = _time_values(table, column)
    return _ticks_evenly(values[np.isfinite(values)])


def _ticks_evenly(values: Floats) -> bool:
    """True of a counter or a clock. A coordinate also drifts, but never by so even a step."""
    steps = np.diff(values)
    if steps.size < 2 or not (is_counter(values) or clock_unit_s(values)):
        return False
    step = np.quantile(steps[steps > 0], 0.25)
    beats = steps / step
    on_beat = np.abs(beats - np.round(beats)) < 0.1 * np.maximum(1, beats / 2)
    return bool(np.mean(steps >= 0) > 0.9 and np.mean(on_beat) > 0.7)


def _is_bookkeeping(table: Table, column: int) -> bool:
    """A column beside the joints: a time, a frame number, a label or a constant id."""
    values = table.values[:, column]
    constant = np.ptp(values[np.isfinite(values)]) == 0 if _has_numbers(table, column) else True
    return bool(constant) or table.is_text(column) or _is_timing(table, column)


def _timed(
    table: Table,
    names: list[ColumnName],
    others: list[int],
    rows: NDArray[np.intp],
    positions: Floats,
    states: Floats | None,
) -> RawFrames:
    """The frames, with the clock and the counter found among the columns that hold no joint."""
    frames = RawFrames(positions.reshape(-1, JOINT_COUNT, 3), states, table.line_numbers[rows])
    for column in sorted(others, key=lambda c: names[c].role is None):
        role = names[column].role
        values = _time_values(table, column)[rows]
        known = values[np.isfinite(values)]
        if role is None and not _ticks_evenly(known):
            continue
        if role == "frame" or is_counter(known):
            frames.counter = values if frames.counter is None else frames.counter
        elif frames.clock is None or clock_unit_s(frames.clock) is None:
            frames.clock = values
            frames.clock_unit = "s" if table.is_text(column) else names[column].time_unit
    return frames


def _label(joint: Joint, field: str) -> str:
    return f"{joint.name.title().replace('_', '')} {field}"
