"""The rules of one board."""

from collections.abc import Callable

import numpy as np

from assessment.arrays import Floats, length
from assessment.recording.logs.trail_log import Board, Ending, Round, TrailMark
from assessment.recording.recording import Marker

START_HOLD_S = 0.8
WRONG_HOLD_S = 0.2  # brushing past a dot is no choice of it
LOST_AFTER_S = 0.25


class Referee:
    """Only the first dot shows until the cursor has rested on it. Then the clock runs."""

    def __init__(self, board: Board, time_limit_s: float, tell: Callable[[Marker], None]) -> None:
        self.board = board
        self.round: Round | None = None
        self._time_limit_s, self._tell = time_limit_s, tell
        self._centres = board.centres
        self._last: tuple[float, Floats] | None = None  # None while lost
        self._resting: tuple[int, float] | None = None  # on this dot, since then

    @property
    def target(self) -> int:
        """The dot to go to: after a mistake, the last right one."""
        if self.round is None:
            return 0
        return len(self.round.hits_s) - (self.round.open_mistake is not None)

    @property
    def ending(self) -> Ending | None:
        return self.round.ending if self.round else None

    @property
    def start_progress(self) -> float:
        if self._resting is None or self._resting[0] != 0 or self._last is None:
            return 0.0
        return min(1.0, round(self._last[0] - self._resting[1], 6) / START_HOLD_S)

    def see(self, time_s: float, cursor: Floats | None) -> None:
        if self.ending:
            return
        if self._last is not None and time_s - self._last[0] > LOST_AFTER_S:
            self._mark(TrailMark.LOST, self._last[0])
            self._last = self._resting = None
        if cursor is None:
            return
        if self._last is None:
            self._mark(TrailMark.FOUND, time_s)
        last_s, last = self._last or (time_s, cursor)
        self._last = time_s, cursor
        self._note_resting(time_s, cursor)
        if self.round is None:
            if self.start_progress == 1:
                self.round = Round(self.board, [time_s])
                self._tell(Marker(time_s, TrailMark.START, self.board.model_dump(mode="json")))
            return
        share = _entry(last, cursor, self._centres[self.target], self.board.radius)
        if share is not None:
            self._reach_target(self.round, last_s + share * (time_s - last_s))
        else:
            self._watch_for_mistake(self.round, time_s)
        if not self.ending and self.round.clock_s(time_s) >= self._time_limit_s:
            self._mark(TrailMark.END, time_s, why="time limit")  # untranslated: stored

    def stop(self, time_s: float) -> None:
        if not self.ending:
            self._mark(TrailMark.END, time_s, why="stopped")

    def _reach_target(self, played: Round, time_s: float) -> None:
        self._mark(
            TrailMark.CORRECTED if played.open_mistake else TrailMark.HIT, time_s, dot=self.target
        )
        if len(played.hits_s) == len(self._centres):
            self._mark(TrailMark.END, time_s, why="finished")

    def _watch_for_mistake(self, played: Round, time_s: float) -> None:
        """A dot that is already joined is never wrong, and nor is more straying before a return."""
        if self._resting is not None and played.open_mistake is None:
            dot, since_s = self._resting
            if dot > self.target and time_s - since_s >= WRONG_HOLD_S:
                self._mark(TrailMark.MISTAKE, since_s + WRONG_HOLD_S, dot=dot)

    def _note_resting(self, time_s: float, cursor: Floats) -> None:
        apart = length(self._centres - cursor)
        dot = int(apart.argmin())
        if apart[dot] > self.board.radius:
            self._resting = None
        elif self._resting is None or self._resting[0] != dot:
            self._resting = dot, time_s

    def _mark(self, name: TrailMark, time_s: float, **data: object) -> None:
        if self.round is not None:
            self.round.apply(name, time_s, data)
            self._tell(Marker(time_s, name, data))


def _entry(start: Floats, end: Floats, centre: Floats, radius: float) -> float | None:
    """How far along a step the circle is entered, so that a quick step cannot jump over a dot."""
    step, offset = end - start, start - centre
    a, b, c = float(step @ step), float(step @ offset), float(offset @ offset) - radius**2
    if c <= 0:
        return 0.0
    if b >= 0 or b * b < a * c:
        return None
    share = (-b - float(np.sqrt(b * b - a * c))) / a
    return share if share <= 1 else None
