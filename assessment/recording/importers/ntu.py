"""NTU RGB+D `.skeleton` files: a frame count, then each frame's bodies, a line for each joint."""

import re
from collections.abc import Iterator

import numpy as np

from assessment.arrays import length
from assessment.errors import InputError
from assessment.progress import OnProgress
from assessment.recording.importers.importer import Importer, OfferedFile
from assessment.recording.recording import (
    BODY,
    Bodies,
    Origin,
    Recording,
    Stream,
    empty_frame,
    frame_of,
    stack_frames,
)
from assessment.sensors import REFERENCE, profile_of
from assessment.skeleton import JOINT_COUNT, Joint, Tracking
from assessment.tables.text import read_lines
from messages import msg, plural

_BODY_FIELDS, _JOINT_FIELDS, _MAX_BODIES = 10, 12, 6
_SAME_PLACE_M = 0.5

_Rows = Iterator[tuple[int, list[str]]]  # line number, cells


def is_ntu(file: OfferedFile) -> bool:
    """Lone counts, a body's line and "25"; or, where nobody was ever seen, a count and zeros."""
    try:
        rows = _rows(read_lines(file.start))
    except InputError:  # no text, and so perhaps another importer's
        return False
    counts: list[str] = []
    for _, cells in rows:
        if len(cells) > 1:
            return (
                len(counts) > 1 and len(cells) == _BODY_FIELDS and next(rows, (0, []))[1] == ["25"]
            )
        counts.append(cells[0])
        if not cells[0].isdecimal() or (len(counts) > 2 and counts[-2] != "0"):
            return False
    return counts[:1] == [str(len(counts) - 1)] and set(counts[1:]) == {"0"}


def read_ntu(file: OfferedFile, fps: float | None, on_progress: OnProgress) -> Recording:
    rows = _rows(read_lines(file.whole()))
    count = int(next(rows)[1][0])
    frames: list[Bodies] = []
    faults = []
    try:
        while len(frames) < count:
            on_progress(len(frames) / count)
            frames.append(_bodies(rows))
        if (extra := next(rows, None)) is not None:
            raise InputError("line {extra} comes after its last frame", extra[0])
    except InputError as error:
        if not frames:
            raise
        faults.append(
            msg(
                "Only {count} frames are read, of {all} announced: {cause}.",
                len(frames),
                count,
                error,
            )
        )

    followed = _followed_ids(frames)
    rate_hz = fps or profile_of().rate_hz
    built = []
    for index, bodies in enumerate(frames):
        is_other = np.array([each not in followed for each in bodies["tracking_id"].tolist()], bool)
        frame = frame_of(index / rate_hz, bodies[np.argsort(is_other, kind="stable")])
        if len(bodies) and is_other.all():
            everyone_m = np.concatenate([frame.positions_m[None], frame.others_m])
            frame = empty_frame(frame.time_s, others_m=everyone_m)
        built.append(frame)
    notes = []
    if any(len(frame.others_m) for frame in built):
        notes.append(msg("The file shows several bodies; the one that moves most is measured."))
    return stack_frames(
        built,
        origin=Origin("file", False, rate_hz, tuple(notes), tuple(faults), REFERENCE),
        bodies=Stream(np.arange(len(frames)) / rate_hz, frames.__getitem__),
    )


IMPORTER = Importer(is_ntu, read_ntu)


def _rows(lines: list[str]) -> _Rows:
    for number, line in enumerate(lines, 1):
        line = line.replace('"', " ").strip(" \t;,\x1a\ufeff")
        if not line.replace(";", " ").strip():  # blank, in any kind of space
            continue
        if re.search(r"[^,][\s;]", line):  # then a comma is a decimal mark
            yield number, line.replace(";", " ").replace(",", ".").split()
        else:
            yield number, [cell.strip() for cell in line.split(",")]


def _numbers(rows: _Rows, count: int) -> tuple[int, list[str], list[float]]:
    number, cells = next(rows, (0, []))
    if not cells:
        raise InputError("the file is cut off")
    try:
        if len(cells) == count:
            return number, cells, [float(cell) for cell in cells]
    except ValueError:
        pass
    raise InputError(
        plural(
            "line {line} should hold {count} number",
            "line {line} should hold {count} numbers",
            count,
            number,
        )
    )


def _count(rows: _Rows, allowed: range, what: str) -> int:
    number, _, (count,) = _numbers(rows, 1)
    if count not in allowed:
        raise InputError(
            "line {number} gives {count:g} {what}, which no {model} does",
            number,
            count,
            msg(what),
            profile_of().model,
        )
    return int(count)


def _bodies(rows: _Rows) -> Bodies:
    bodies = np.zeros(_count(rows, range(_MAX_BODIES + 1), "bodies"), BODY)
    for slot, body in enumerate(bodies):
        number, cells, about = _numbers(rows, _BODY_FIELDS)
        _count(rows, range(JOINT_COUNT, JOINT_COUNT + 1), "joints")
        joints = np.array([_numbers(rows, _JOINT_FIELDS)[2] for _ in range(JOINT_COUNT)])
        if not cells[0].isdecimal() or not np.isin([*about[2:6], *joints[:, 11]], range(5)).all():
            raise InputError(
                "the body at line {number} has no whole id, or an unknown state", number
            )
        joints[~(np.abs(joints) < 1e6)] = np.nan
        lost = ~np.isfinite(joints[:, :3]).all(axis=1) | ~joints[:, :3].any(axis=1)
        body["tracking_id"], body["slot"] = int(cells[0][-20:]) % 2**64, slot
        body["hand_confidences"], body["hand_states"] = about[2:6:2], about[3:6:2]
        body["tracking"] = np.where(
            lost, Tracking.LOST, np.minimum(joints[:, 11], Tracking.TRACKED)
        )
        body["positions_m"], body["orientations"] = joints[:, :3], joints[:, [8, 9, 10, 7]]
    return bodies


def _followed_ids(frames: list[Bodies]) -> set[int]:
    """The liveliest of those who stay, and any id under which they are lost and found again."""
    tracks: dict[int, dict[int, np.ndarray]] = {}
    for index, bodies in enumerate(frames):
        for body in bodies:
            tracks.setdefault(int(body["tracking_id"]), {})[index] = body["positions_m"]
    if not tracks:
        return set()
    longest = max(map(len, tracks.values()))
    stay = [each for each, track in tracks.items() if 2 * len(track) >= longest]
    followed = {max(stay, key=lambda each: _movement_m(list(tracks[each].values())))}
    path = dict(tracks[next(iter(followed))])
    alone = all(len(bodies) <= 1 for bodies in frames)
    for each, track in sorted(tracks.items(), key=lambda pair: _nearest(path, pair[1])[0]):
        _, here, there = _nearest(path, track)
        apart_m = length((path[here] - track[there])[Joint.SPINE_BASE])
        if path.keys().isdisjoint(track) and (alone or apart_m < _SAME_PLACE_M):
            followed.add(each)
            path.update(track)
    return followed


def _nearest(path: dict[int, np.ndarray], track: dict[int, np.ndarray]) -> tuple[int, int, int]:
    """The fewest frames between the path and an end of the track, and the frame of each."""
    return min((abs(a - b), a, b) for a in path for b in (min(track), max(track)))


def _movement_m(positions_m: list[np.ndarray]) -> float:
    return float(np.nansum(np.std(positions_m, axis=0, dtype=np.float64)))
