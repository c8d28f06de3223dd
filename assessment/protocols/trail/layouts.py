"""Boards from a seed: each one new, and all equally hard.

Every board has the same ten line lengths, in another order. No line crosses another or passes
near a third dot, and crowding is held to one value.
"""

import random
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import numpy as np

from assessment.arrays import Floats, Mask, length
from assessment.recording.logs.trail_log import BOARD_HEIGHT, Board

DOT_RADIUS = 0.036
MARGIN = 0.055  # from a dot's centre to the board's edge
LINE_LENGTHS = (0.17, 0.19, 0.21, 0.23, 0.25, 0.26, 0.28, 0.3, 0.32, 0.34)
NEIGHBOUR_DISTANCE, NEIGHBOUR_TOLERANCE = 0.174, 0.003  # mean, from each dot to its nearest
DECOYS, DECOY_TOLERANCE = 20, 1  # over all lines: other dots that lie nearer than the next one
CLEARANCE = 2.2 * DOT_RADIUS  # of a line from the centres of other dots

_SPACING = 3.3 * DOT_RADIUS
_PRACTICE_DOTS = {
    "A": ((0.25, 0.42), (0.4, 0.18), (0.62, 0.4), (0.78, 0.2)),
    "B": ((0.24, 0.2), (0.45, 0.14), (0.38, 0.44), (0.62, 0.46), (0.76, 0.22)),
}
_DIRECTIONS = np.array([(np.cos(a), np.sin(a)) for a in np.radians(np.arange(0, 360, 5))])

Part = Literal["A", "B"]


def practice_board(part: Part, letters: str) -> Board:
    return _board(part, _PRACTICE_DOTS[part], letters, practice=True)


@lru_cache(maxsize=16)
def seeded_board(part: Part, seed: int, letters: str) -> Board:
    draw = random.Random(f"{part}{seed}")
    while True:
        dots = _walk(draw)
        if dots is not None and _is_matched(dots):
            return _board(part, [(x, y) for x, y in dots.round(5).tolist()], letters)


def crowding(dots: Floats) -> tuple[float, int]:
    """The mean distance to the nearest dot, and the number of decoys."""
    apart = length(dots[:, None] - dots) + np.diag(np.full(len(dots), np.inf))
    decoys = apart[:-1] < np.diag(apart, 1)[:, None]
    return float(apart.min(axis=1).mean()), int(decoys.sum())


def distance_to_lines(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """The arguments broadcast against each other."""
    lines = ends - starts
    share = ((points - starts) * lines).sum(axis=-1) / np.maximum((lines**2).sum(axis=-1), 1e-18)
    return length(points - starts - share.clip(0, 1)[..., None] * lines)


def _board(
    part: Part, dots: Sequence[tuple[float, float]], letters: str, practice: bool = False
) -> Board:
    labels = [str(index + 1) for index in range(len(dots))]
    if part == "B":
        labels = [letters[at // 2] if at % 2 else labels[at // 2] for at in range(len(dots))]
    return Board(
        part=part, practice=practice, labels=tuple(labels), dots=tuple(dots), radius=DOT_RADIUS
    )


def _is_matched(dots: Floats) -> bool:
    distance, decoys = crowding(dots)
    return (
        abs(distance - NEIGHBOUR_DISTANCE) <= NEIGHBOUR_TOLERANCE
        and abs(decoys - DECOYS) <= DECOY_TOLERANCE
    )


def _walk(draw: random.Random) -> Floats | None:
    """A random chain of the ten lines; None if it runs into a corner."""
    dots = np.array([(draw.uniform(0.3, 0.7), draw.uniform(0.2, BOARD_HEIGHT - 0.2))])
    unused = draw.sample(LINE_LENGTHS, len(LINE_LENGTHS))
    while unused:
        tried = (dots[-1] + np.multiply.outer(unused, _DIRECTIONS)).reshape(-1, 2)
        inside = ((tried >= MARGIN) & (tried <= (1 - MARGIN, BOARD_HEIGHT - MARGIN))).all(axis=1)
        options = np.flatnonzero(inside)[_fit(dots, tried[inside])]
        if not options.size:
            return None
        # The longest lines need the most room, so they are placed while there is some.
        weights = np.take(unused, options // len(_DIRECTIONS)) ** 3
        (chosen,) = draw.choices(options.tolist(), weights.tolist())
        del unused[chosen // len(_DIRECTIONS)]
        dots = np.vstack([dots, tried[chosen]])
    return dots


def _fit(dots: Floats, tried: Floats) -> Mask:
    """Which of the tried points can be the next dot."""
    last, points = dots[-1], tried[:, None]
    starts, ends = dots[:-1], dots[1:]
    fits = (length(points - dots) >= _SPACING).all(axis=1)
    fits &= (distance_to_lines(points, starts, ends) >= CLEARANCE).all(axis=1)
    fits &= (distance_to_lines(starts, last, points) >= CLEARANCE).all(axis=1)
    straddles_old = _side(starts, ends, last) * _side(starts, ends, points) < -1e-12
    straddles_new = _side(last, points, starts) * _side(last, points, ends) < -1e-12
    return np.asarray(fits & ~(straddles_old & straddles_new).any(axis=1))


def _side(start: Floats, end: Floats, point: Floats) -> Floats:
    line, offset = end - start, point - start
    return line[..., 0] * offset[..., 1] - line[..., 1] * offset[..., 0]
