"""What a picture of a played board holds, for the window and the report alike."""

from dataclasses import dataclass

import numpy as np

from app import palette
from assessment.arrays import Floats, is_known, runs
from assessment.measures.trail import MOVING_SPEED, PlayedGame
from assessment.recording.logs.trail_log import BOARD_HEIGHT, Board, Round
from messages import joined, msg

MISTAKE_COLOUR = palette.TONES["unusable"][0]
KEY = msg("A cross marks each dot that was touched out of turn; a dashed line, lost tracking.")
SPEED_KEY = msg("Speed, in board widths a second")


@dataclass(frozen=True)
class SpeedBand:
    """Slow is both dark and thick, so that the picture also reads in grey."""

    lowest: float
    label: str
    colour: str
    width: float  # in board widths


# The same on every picture, so that two visits can be laid side by side.
SPEED_BANDS = (
    SpeedBand(0.0, msg("under {speed}", MOVING_SPEED), "#3b0f70", 0.012),
    SpeedBand(MOVING_SPEED, msg("to {speed}", 0.3), "#365c8d", 0.0095),
    SpeedBand(0.3, msg("to {speed}", 0.5), "#1f968b", 0.0075),
    SpeedBand(0.5, msg("to {speed}", 0.8), "#6cbf4b", 0.006),
    SpeedBand(0.8, msg("faster"), "#e0b000", 0.005),
)


def strokes(game: PlayedGame, played: Round, until_s: float) -> list[tuple[SpeedBand, Floats]]:
    """The trail up to a moment, as runs of points; the slow ones last, to lie on top."""
    span = game.path.span(played.hits_s[0], min(until_s, played.end_s))
    points, speed = within_board(game.path.points[span][::2]), game.path.speed[span][::2]
    bands = np.digitize(speed, [band.lowest for band in SPEED_BANDS]) - 1
    found = [
        (band, points[max(0, start - 1) : stop])
        for index, band in reversed(list(enumerate(SPEED_BANDS)))
        for start, stop in runs((bands == index) & np.isfinite(speed))
    ]
    return [(band, run[is_known(run)]) for band, run in found if is_known(run).sum() > 1]


def gaps(game: PlayedGame, played: Round, until_s: float) -> list[Floats]:
    """From where tracking was lost to where it was found, as pairs of points."""
    pairs = [
        np.array([game.path.at(start_s - 0.02), game.path.at(end_s + 0.02)])
        for start_s, end_s in played.pauses_s
        if end_s <= until_s
    ]
    return [within_board(pair) for pair in pairs if np.isfinite(pair).all()]


def within_board(points: Floats) -> Floats:
    return np.asarray(np.clip(points, 0, (1, BOARD_HEIGHT)))


def title(board: Board) -> str:
    return joined(
        ", ", [msg("Part {part}", board.part), msg("practice") if board.practice else None]
    )


def tests_of(game: PlayedGame) -> list[Round]:
    return [played for played in game.log.rounds if not played.board.practice]
