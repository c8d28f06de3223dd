"""A round of the dot game, cut into the lines from each dot to the next."""

from dataclasses import dataclass

import numpy as np

from assessment.arrays import Floats
from assessment.recording.logs.trail_log import Round
from assessment.signals.trail.path import TrailPath

_CURSOR_LAG_S = 0.3  # at most; the game saw each dot reached by the smoothed cursor


@dataclass(frozen=True)
class Line:
    start_s: float  # on reaching its first dot
    left_s: float  # on first leaving that dot
    end_s: float  # on reaching its second dot
    drawn: float  # the paper's l
    straight: float  # the paper's L
    interrupted: bool  # by lost tracking, so that its length is not known
    mistaken: bool


def lines_of(played: Round, path: TrailPath) -> list[Line]:
    centres, radius = played.board.centres, played.board.radius
    stays_s = [
        _stay_s(path, at, radius, hit_s) for at, hit_s in zip(centres, played.hits_s, strict=False)
    ]
    lines = []
    start_s = played.hits_s[0]  # the pointer already rests on the first dot when the rest appear
    for dot in range(len(stays_s) - 1):
        end_s = max(start_s, stays_s[dot + 1][0])
        left_s = float(np.clip(stays_s[dot][1], start_s, end_s))
        # A hand's tremor on a dot is no drawing, so inside both dots the line runs straight.
        ends = np.array([path.at(left_s), path.at(end_s)]) - centres[dot : dot + 2]
        lines.append(
            Line(
                start_s,
                left_s,
                end_s,
                drawn=path.length(left_s, end_s) + float(np.hypot(*ends.T).sum()),
                straight=float(np.hypot(*(centres[dot + 1] - centres[dot]))),
                interrupted=any(a_s <= end_s and b_s >= start_s for a_s, b_s in played.pauses_s),
                mistaken=any(each.last_dot == dot for each in played.mistakes),
            )
        )
        start_s = end_s
    return lines


def _stay_s(path: TrailPath, centre: Floats, radius: float, hit_s: float) -> tuple[float, float]:
    """The path's own stay on the dot that the game counted at `hit_s`."""
    for entered_s, left_s in reversed(path.visits_s(centre, radius)):
        if entered_s <= hit_s + 0.1 and left_s >= hit_s - _CURSOR_LAG_S:
            return max(entered_s, hit_s - _CURSOR_LAG_S), left_s
    return hit_s, hit_s  # it only grazed the dot
