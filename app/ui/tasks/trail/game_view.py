"""The game as the patient sees it: one sentence, the dots and the cursor. It decides nothing."""

from itertools import takewhile

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from app import palette
from app.results.charts.trail_picture import within_board
from app.ui.tasks.trail.canvas import BoardCanvas, fitted_board
from app.ui.widgets.language import tr
from assessment.language.prompts import Prompts
from assessment.protocols.trail.game import GameStage, TrailGame
from assessment.protocols.trail.rules import Referee
from assessment.recording.logs.trail_log import BOARD_HEIGHT, Round

_CAPTION_SHARE = 0.14  # of the height
_MIDDLE = np.array([0.5, BOARD_HEIGHT / 2])
_FOOT = np.array([0.5, BOARD_HEIGHT - 0.03])
_JOINED, _JOINED_TINT = palette.TONES["good"]
_REMINDER, _REMINDER_TINT = palette.TONES["doubtful"]  # amber: red would scold
_CURSOR = "#e8590c"


class GameView(QWidget):
    def __init__(self, prompts: Prompts) -> None:
        super().__init__()
        self.game: TrailGame | None = None
        self.caption = ""
        self.footnote = ""
        self._prompts = prompts
        self.setAccessibleName(tr("The dot game"))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    @property
    def board(self) -> QRectF:
        height = self.height()
        return fitted_board(
            QRectF(self.rect()).adjusted(8, _CAPTION_SHARE * height, -8, -0.03 * height)
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            game = self.game
            played = game.referee.round if game and game.referee else None
            reminding = bool(
                game and game.stage is GameStage.BOARD and played and played.open_mistake
            )
            painter.fillRect(self.rect(), QColor(_REMINDER_TINT if reminding else palette.CANVAS))
            self._paint_words(painter)
            canvas = BoardCanvas(painter, self.board)
            canvas.paper()
            if game is not None and game.stage is not GameStage.OVER:
                self._paint_game(canvas, game)
            elif game is not None:
                _paint_tick(canvas)

    def _paint_words(self, painter: QPainter) -> None:
        room = QRectF(16, 0, self.width() - 32, _CAPTION_SHARE * self.height())
        font, size_px = painter.font(), 0.42 * room.height()
        font.setBold(True)
        font.setPixelSize(max(1, round(size_px)))
        overflow = QFontMetrics(font).horizontalAdvance(self.caption) / max(1.0, room.width())
        font.setPixelSize(max(1, int(size_px / min(max(1.0, 1.03 * overflow), 1.3))))
        painter.setFont(font)
        painter.setPen(QColor(palette.INK))
        painter.drawText(
            room, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.caption
        )
        font.setBold(False)
        font.setPixelSize(max(11, round(0.018 * self.height())))
        painter.setFont(font)
        painter.setPen(QColor(palette.MUTED))
        corner = Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignHCenter
        painter.drawText(self.rect().adjusted(0, 0, 0, -3), corner, self.footnote)

    def _paint_game(self, canvas: BoardCanvas, game: TrailGame) -> None:
        referee = game.referee
        played = referee.round if referee else None
        if referee is not None and played and game.cursor is None and game.stage is GameStage.BOARD:
            _paint_pause(canvas, referee)
            return
        if referee is None:
            _paint_reach(canvas, game)
        elif played is None:
            _paint_start(canvas, game, referee, self._prompts["trail.start"])
        else:
            _paint_tail(canvas, game, 45, palette.ACCENT_BAND)
            _paint_dots(canvas, referee, played)
            _paint_guidance(canvas, game, referee, played)
        if game.cursor is not None:
            canvas.disc(within_board(game.cursor), 0.013, _CURSOR, palette.PAPER, 0.002)
        if referee is not None:
            _paint_labels(canvas, referee)  # over the cursor, which must not hide where one is
        if game.cursor is None and game.setup.device == "air":
            canvas.text(_FOOT, self._prompts["trail.point"], 0.034, _REMINDER)
        elif referee is not None and referee.board.practice:
            canvas.text(_FOOT, self._prompts["trail.practice"], 0.026, palette.MUTED)


def _paint_start(canvas: BoardCanvas, game: TrailGame, referee: Referee, word: str) -> None:
    centre, radius = referee.board.centres[0], referee.board.radius
    if game.cursor is not None:
        canvas.arrow(within_board(game.cursor), centre, 1.7 * radius, palette.ACCENT)
    canvas.disc(centre, 1.35 * radius, None, palette.ACCENT_TINT, 0.011)
    canvas.arc(centre, 1.35 * radius, referee.start_progress, palette.ACCENT, 0.011)
    canvas.disc(centre, radius, palette.PAPER, palette.INK)
    canvas.text(centre + np.array([0, 2.2 * radius]), word, 0.03, palette.ACCENT)


def _paint_labels(canvas: BoardCanvas, referee: Referee) -> None:
    board, played = referee.board, referee.round
    for dot in range(len(board.dots) if played else 1):
        ink = palette.PAPER if played and dot < len(played.hits_s) else palette.INK
        canvas.text(board.centres[dot], board.labels[dot], 1.2 * board.radius, ink)


def _paint_reach(canvas: BoardCanvas, game: TrailGame) -> None:
    canvas.disc(_MIDDLE, 0.2, None, palette.ACCENT_TINT, 0.022)
    canvas.arc(_MIDDLE, 0.2, game.calibration.progress, palette.ACCENT, 0.022)
    _paint_tail(canvas, game, 60, _CURSOR)


def _paint_tail(canvas: BoardCanvas, game: TrailGame, samples: int, colour: str) -> None:
    unbroken = takewhile(lambda point: point is not None, reversed(game.trace[-samples:]))
    if len(tail := np.array(list(unbroken))) > 1:
        canvas.line(within_board(tail), colour, 0.005)


def _paint_dots(canvas: BoardCanvas, referee: Referee, played: Round) -> None:
    board, reached, mistake = referee.board, len(played.hits_s), played.open_mistake
    centres, radius = board.centres, board.radius
    canvas.line(centres[:reached], _JOINED, 0.007)
    for dot, centre in enumerate(centres):
        if dot < reached:
            canvas.disc(centre, radius, _JOINED, _JOINED)
        elif mistake and dot == mistake.dot:
            canvas.diamond(centre, 1.45 * radius, _REMINDER_TINT, _REMINDER)
            canvas.cross(centre + radius * np.array([1.2, -1.2]), 0.33 * radius, _REMINDER)
        else:
            canvas.disc(centre, radius, palette.PAPER, palette.INK)


def _paint_guidance(canvas: BoardCanvas, game: TrailGame, referee: Referee, played: Round) -> None:
    """The way is shown in practice and after a mistake. In the test, finding it is the task."""
    if game.stage is GameStage.BOARD and (referee.board.practice or played.open_mistake):
        target, radius = referee.board.centres[referee.target], referee.board.radius
        canvas.disc(target, 1.35 * radius, None, palette.ACCENT, 0.009)
        if game.cursor is not None:
            canvas.arrow(within_board(game.cursor), target, 1.6 * radius, palette.ACCENT)


def _paint_pause(canvas: BoardCanvas, referee: Referee) -> None:
    """The labels go, or the dots could be searched while the clock stands still."""
    for centre in referee.board.centres:
        canvas.disc(centre, referee.board.radius, None, palette.LINE)
    canvas.disc(_MIDDLE, 0.085, palette.ACCENT, palette.ACCENT)
    for x in (-0.024, 0.024):
        canvas.line(_MIDDLE + np.array([(x, -0.032), (x, 0.032)]), palette.PAPER, 0.02)


def _paint_tick(canvas: BoardCanvas) -> None:
    canvas.disc(_MIDDLE, 0.11, _JOINED_TINT, _JOINED_TINT)
    canvas.line(_MIDDLE + np.array([(-0.05, 0), (-0.012, 0.04), (0.055, -0.04)]), _JOINED, 0.018)
