"""The whole game: the reach, then for each part a practice round and the test."""

from collections import deque
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Literal

import numpy as np

from assessment.arrays import Floats
from assessment.protocols.trail.layouts import Part, practice_board, seeded_board
from assessment.protocols.trail.reach import Reach, ReachCalibration
from assessment.protocols.trail.rules import LOST_AFTER_S, Referee
from assessment.recording.logs.trail_log import (
    FINGERTIP,
    FINGERTIP_CHANNELS,
    POINTER,
    POINTER_CHANNELS,
    Setup,
    TrailMark,
)
from assessment.recording.recording import Marker
from assessment.recording.sink import Sink
from assessment.signals.one_euro import OneEuroFilter

PRAISE_S = 2.0
_PRACTICE_LIMIT_S = 60.0
_RESTING_CUTOFF_HZ, _HZ_PER_M_PER_S = 1.2, 25.0
_FASTEST_M_PER_S = 4.5  # a tip that leaps faster belongs to something else
_LISTENING_S = 1.5  # a cursor that happens to lie on the first dot must not cut the prompt short


class GameStage(Enum):
    REACH = auto()
    BOARD = auto()
    PRAISE = auto()  # the finished board stays for a moment
    OVER = auto()


@dataclass(frozen=True)
class GameCue:
    """Something to tell the patient."""

    prompt: str | None  # a key of the table "trail"
    chime: Literal["go", "right", "wrong", "done"] | None = None
    values: dict[str, str] = field(default_factory=dict)


class TrailGame:
    """The sink gets everything from the moment that part A's clock starts."""

    def __init__(
        self, setup: Setup, time_limit_s: float, sink: Sink, letters: str = "ABCDE"
    ) -> None:
        self.setup = setup
        self.time_s = -np.inf
        self.cursor: Floats | None = None  # smoothed, on the board; None while it is lost
        self.trace: list[Floats | None] = []  # the cursor's way on this board; None is a break
        self.cues: deque[GameCue] = deque()  # the front takes them out
        self.calibration = ReachCalibration()
        self.reach: Reach | None = None
        self.referee: Referee | None = None
        self.recording = False
        self.stage = GameStage.REACH
        self._time_limit_s, self._sink = time_limit_s, sink
        parts: list[Part] = ["A", "B"] if setup.part_b else ["A"]
        self._boards = deque(
            board
            for part in parts
            for board in (practice_board(part, letters), seeded_board(part, setup.seed, letters))
        )
        self._smooth = OneEuroFilter(_RESTING_CUTOFF_HZ, _HZ_PER_M_PER_S)
        self._last_tip: tuple[float, Floats] | None = None
        self._seen_s, self._shown_s = -np.inf, np.inf
        self._asked_for_more = False
        if setup.device == "air":
            self.cues.append(GameCue("reach"))
        else:
            self._next_board()

    def see_fingertip(self, time_s: float, tip_m: Floats | None) -> None:
        """In the sensor's space; None where there is no tip."""
        if time_s <= self.time_s:
            return
        tip_m = self._plausible(time_s, tip_m)
        if tip_m is None:
            self._see(time_s, None, None)
            return
        smooth_m = self._smooth(time_s, tip_m[:2])
        if self.stage is GameStage.REACH:
            self._calibrate(time_s, smooth_m)
        reach = self.reach or self.calibration.preview()
        self._see(time_s, reach.on_board(tip_m), reach.on_board(smooth_m))
        if self.recording:
            self._sink.add_sample(FINGERTIP, time_s, _named(FINGERTIP_CHANNELS, tip_m))

    def see_pointer(self, time_s: float, point: Floats | None) -> None:
        """A mouse's or a touch's place on the board, which needs no smoothing."""
        if time_s > self.time_s:
            self._see(time_s, point, point)

    def stop(self) -> None:
        if self.stage is not GameStage.OVER:
            if self.referee is not None:
                self.referee.stop(self.time_s)
            self._end()

    def _plausible(self, time_s: float, tip_m: Floats | None) -> Floats | None:
        if tip_m is None:
            return None
        if self._last_tip is None or (step_s := time_s - self._last_tip[0]) > LOST_AFTER_S:
            self._smooth.reset()
        elif np.linalg.norm(tip_m - self._last_tip[1]) > 0.03 + _FASTEST_M_PER_S * min(
            step_s, 0.07
        ):
            return None
        self._last_tip = time_s, tip_m
        return tip_m

    def _calibrate(self, time_s: float, tip_m: Floats) -> None:
        self.calibration.add(time_s, tip_m)
        if self.calibration.progress < 1:
            return
        reach = self.calibration.reach()
        if reach.too_small and not self._asked_for_more:
            self._asked_for_more, self.calibration, self.trace = True, ReachCalibration(), []
            self.calibration.add(time_s, tip_m)
            self.cues.append(GameCue("reach-again"))
            return
        self.reach = reach
        fitted = {"board_width_m": round(reach.width_m, 3), "beyond_reach": reach.too_small}
        self.setup = self.setup.model_copy(update=fitted)
        self.cues.append(GameCue(None, "done"))
        self._next_board()

    def _see(self, time_s: float, point: Floats | None, cursor: Floats | None) -> None:
        if self.stage is GameStage.OVER:
            return
        self.time_s = time_s
        if time_s - self._seen_s > LOST_AFTER_S and self.cursor is not None:
            self.cursor = None
            self.trace.append(None)
        if cursor is not None:
            self.cursor, self._seen_s = cursor, time_s
        self._shown_s = min(self._shown_s, time_s)
        if (
            self.stage is GameStage.BOARD
            and self.referee
            and time_s - self._shown_s >= _LISTENING_S
        ):
            self.referee.see(time_s, cursor)
        if cursor is not None and self._is_drawing():
            self.trace.append(cursor)
        if self.recording:
            known = np.full(2, np.nan) if point is None else point
            self._sink.add_sample(POINTER, time_s, _named(POINTER_CHANNELS, known))
        played = self.referee.round if self.referee else None
        if self.stage is GameStage.PRAISE and played and time_s - played.end_s >= PRAISE_S:
            self._next_board()

    def _is_drawing(self) -> bool:
        return self.referee is None or (
            self.stage is GameStage.BOARD and self.referee.round is not None
        )

    def _next_board(self) -> None:
        if not self._boards:
            self._end()
            return
        board = self._boards.popleft()
        limit_s = _PRACTICE_LIMIT_S if board.practice else self._time_limit_s
        self.referee, self.stage, self.trace = (
            Referee(board, limit_s, self._hear),
            GameStage.BOARD,
            [],
        )
        self._shown_s = np.inf
        prompt = f"{'practice' if board.practice else 'test'}-{board.part.lower()}"
        self.cues.append(GameCue(prompt, values=self._sequence()))

    def _end(self) -> None:
        self.stage = GameStage.OVER
        self.cues.append(GameCue("thanks"))

    def _hear(self, marker: Marker) -> None:
        assert self.referee is not None
        board = self.referee.board
        if marker.name == TrailMark.START and not (self.recording or board.practice):
            self.recording = True
            self._sink.add_marker(Marker(marker.time_s, TrailMark.GAME, self.setup.model_dump()))
        if self.recording:
            self._sink.add_marker(marker)
        if marker.name == TrailMark.END:
            self.stage = GameStage.PRAISE
            if marker.data["why"] == "time limit" and not board.practice:  # untranslated: stored
                self._boards.clear()  # part B is harder, and would only distress
        self.cues.append(self._cue_for(marker))

    def _cue_for(self, marker: Marker) -> GameCue:
        assert self.referee is not None
        board = self.referee.board
        going_on = GameCue(f"join-{board.part.lower()}", values=self._sequence())
        back = GameCue(
            "mistake", values={"dot": board.labels[self.referee.target % len(board.labels)]}
        )
        mistaken = self.referee.round is not None and self.referee.round.open_mistake is not None
        cues: dict[str, GameCue] = {
            TrailMark.START: GameCue(going_on.prompt, "go", going_on.values),
            TrailMark.HIT: GameCue(None, "right"),
            TrailMark.MISTAKE: GameCue(back.prompt, "wrong", back.values),
            TrailMark.CORRECTED: GameCue("corrected", "right"),
            TrailMark.LOST: GameCue(f"lost-{self.setup.device}"),
            TrailMark.FOUND: back if mistaken else going_on,
            TrailMark.END: GameCue("well-done", "done")
            if marker.data.get("why") == "finished"
            else GameCue("enough"),
        }
        return cues[marker.name]

    def _sequence(self) -> dict[str, str]:
        assert self.referee is not None
        return dict(
            zip(("first", "second", "third", "fourth"), self.referee.board.labels, strict=False)
        )


def _named(channels: tuple[str, ...], values: Floats) -> dict[str, float]:
    return dict(zip(channels, values.round(5).tolist(), strict=True))
