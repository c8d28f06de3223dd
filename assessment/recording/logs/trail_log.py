"""How a dot game lies in a recording: the pointer as a series, and what happened as markers.

Positions are in board widths from the top left corner, so they hold for any screen.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, Field, FiniteFloat, ValidationError, model_validator

from assessment.arrays import Floats
from assessment.errors import NotMeasurable
from assessment.recording.recording import Marker, Recording

VERSION = 1
BOARD_HEIGHT = 0.625
POINTER, POINTER_CHANNELS = "pointer", ("x_board", "y_board")
FINGERTIP, FINGERTIP_CHANNELS = "fingertip", ("x_m", "y_m", "z_m")

Device = Literal["air", "mouse", "touch"]
Ending = Literal["finished", "time limit", "stopped"]


class TrailMark(StrEnum):
    """The markers' names. Those about a dot hold its index, as `dot`."""

    GAME = "trail"  # a Setup
    START = "trail-start"  # a Board, whose dots have just been shown
    HIT = "trail-hit"
    MISTAKE = "trail-mistake"
    CORRECTED = "trail-corrected"
    LOST = "trail-lost"
    FOUND = "trail-found"
    END = "trail-end"  # an Ending, as `why`


class Setup(BaseModel, frozen=True):
    version: int = VERSION
    device: Device
    hand: Literal["left", "right"]
    seed: int
    part_b: bool
    board_width_m: FiniteFloat | None = None  # in the air
    beyond_reach: bool = False  # the smallest board is larger than the reach that was shown


class Board(BaseModel, frozen=True):
    part: Literal["A", "B"]
    practice: bool
    labels: tuple[str, ...]
    dots: Annotated[tuple[tuple[FiniteFloat, FiniteFloat], ...], Field(min_length=2)]  # in order
    radius: Annotated[float, Field(gt=0, lt=1)]

    @model_validator(mode="after")
    def _each_dot_has_a_label(self) -> "Board":
        if len(self.labels) != len(self.dots):
            raise ValueError("each dot needs one label")
        return self

    @property
    def centres(self) -> Floats:
        return np.array(self.dots)


@dataclass
class Mistake:
    time_s: float
    dot: int  # that was touched
    last_dot: int  # that was right
    corrected_s: float | None = None


@dataclass
class Round:
    """One board as it was played, or has been so far."""

    board: Board
    hits_s: list[float]  # when each dot was reached; the first starts the clock
    mistakes: list[Mistake] = field(default_factory=list)
    pauses_s: list[tuple[float, float]] = field(default_factory=list)  # of lost tracking
    end_s: float = np.inf
    ending: Ending | None = None  # None also where the recording breaks off

    @property
    def open_mistake(self) -> Mistake | None:
        return next((each for each in self.mistakes if each.corrected_s is None), None)

    def clock_s(self, time_s: float) -> float:
        """The time on the game's clock, which stands still in a pause."""
        paused_s = sum(max(0.0, min(end_s, time_s) - start_s) for start_s, end_s in self.pauses_s)
        return time_s - self.hits_s[0] - paused_s

    def apply(self, name: str, time_s: float, data: Mapping[str, Any]) -> None:
        """The live game and the reader both build a round in this way, so they cannot disagree."""
        if name == TrailMark.HIT:
            if data["dot"] != len(self.hits_s) or data["dot"] >= len(self.board.dots):
                raise ValueError("a dot is out of order")
            self.hits_s.append(time_s)
        elif name == TrailMark.MISTAKE:
            dot = range(len(self.board.dots)).index(data["dot"])
            self.mistakes.append(Mistake(time_s, dot, len(self.hits_s) - 1))
        elif name == TrailMark.CORRECTED:
            while (mistake := self.open_mistake) is not None:
                mistake.corrected_s = time_s
        elif name == TrailMark.LOST:
            self.pauses_s.append((time_s, np.inf))
        elif name == TrailMark.FOUND:
            self.pauses_s[-1] = (self.pauses_s[-1][0], time_s)
        elif name == TrailMark.END:
            self.close(time_s)
            self.ending = data["why"]

    def close(self, time_s: float) -> None:
        self.end_s = time_s
        self.pauses_s = [(start_s, min(end_s, time_s)) for start_s, end_s in self.pauses_s]


@dataclass(frozen=True, eq=False)
class GameLog:
    """Times count from the recording's start."""

    setup: Setup
    rounds: tuple[Round, ...]
    times_s: Floats
    pointer: Floats  # (samples, 2), unfiltered; NaN where it was not seen

    def test(self, part: str) -> Round | None:
        return next((r for r in self.rounds if r.board.part == part and not r.board.practice), None)


def read_game(recording: Recording) -> GameLog:
    """Raises NotMeasurable if the recording holds no game that this version can read."""
    markers = [each for each in recording.markers if each.name in set(TrailMark)]
    if not markers or POINTER not in recording.series:
        raise NotMeasurable(
            "This recording holds no dot game, which is played in Kinecog's window."
        )
    try:
        if markers[0].data.get("version", VERSION) > VERSION:
            raise NotMeasurable("This game was recorded by a newer version of Kinecog.")
        series = recording.series[POINTER]
        pointer = np.column_stack([series.channel(name) for name in POINTER_CHANNELS])
        setup = Setup.model_validate(markers[0].data)
        rounds = _rounds(markers[1:], recording)
    except (ValidationError, LookupError, TypeError, ValueError) as error:
        raise NotMeasurable("The game's log in this recording is damaged.") from error
    return GameLog(setup, rounds, series.times_s - recording.start_s, pointer)


def _rounds(markers: list[Marker], recording: Recording) -> tuple[Round, ...]:
    rounds: list[Round] = []
    for marker in markers:
        time_s = marker.time_s - recording.start_s
        if marker.name == TrailMark.START:
            rounds.append(Round(Board.model_validate(marker.data), [time_s]))
        else:
            rounds[-1].apply(marker.name, time_s, marker.data)
    for each in rounds:
        if each.ending is None:
            each.close(recording.duration_s)
    return tuple(rounds)
