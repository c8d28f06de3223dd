"""A played board with its trail, as it stood at any moment."""

import numpy as np
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from app import palette
from app.results.charts import trail_picture as picture
from app.ui.tasks.trail.canvas import BoardCanvas, fitted_board
from app.ui.widgets.language import tr
from assessment.measures.trail import PlayedGame
from assessment.recording.logs.trail_log import BOARD_HEIGHT, Round
from messages import joined, labelled, msg

_WORDS = 0.06  # room above and below the board, in its widths


class TrailView(QWidget):
    def __init__(self, game: PlayedGame, played: Round | None = None) -> None:
        """With `played`, that whole round; without, whichever round `show_time` falls in."""
        super().__init__()
        self._game = game
        self.played = played or game.log.rounds[0]
        self.time_s = played.end_s if played else 0.0
        self._replaying = played is None
        self.setAccessibleName(tr("The trail, coloured by speed"))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def minimumSizeHint(self) -> QSize:
        return QSize(380, 330)

    def show_time(self, time_s: float) -> None:
        begun = [each for each in self._game.log.rounds if each.hits_s[0] <= time_s]
        self.played, self.time_s = (begun or self._game.log.rounds[:1])[-1], time_s
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        words_px = self.height() * _WORDS / (BOARD_HEIGHT + 3 * _WORDS)
        room = QRectF(self.rect()).adjusted(1, words_px, -1, -2 * words_px)
        with QPainter(self) as painter:
            canvas = BoardCanvas(painter, fitted_board(room))
            canvas.paper()
            self._paint_round(canvas)
            self._paint_words(canvas)

    def _paint_round(self, canvas: BoardCanvas) -> None:
        game, played, time_s = self._game, self.played, self.time_s
        board, radius = played.board, played.board.radius
        reached = sum(hit_s <= time_s for hit_s in played.hits_s)
        for dot, centre in enumerate(board.centres):
            fill = palette.TONES["good"][1] if dot < reached else palette.PAPER
            canvas.disc(centre, radius, fill, palette.MUTED, 0.002)
        for band, points in picture.strokes(game, played, time_s):
            canvas.line(points, band.colour, band.width)
        for pair in picture.gaps(game, played, time_s):
            canvas.line(pair, palette.MUTED, 0.004, dashed=True)
        for centre, label in zip(board.centres, board.labels, strict=True):
            canvas.disc(centre, 0.6 * radius, "#ccffffff", "transparent")
            canvas.text(centre, label, 0.95 * radius, palette.INK)
        for centre in board.centres[[m.dot for m in played.mistakes if m.time_s <= time_s]]:
            canvas.disc(centre, radius, None, picture.MISTAKE_COLOUR, 0.006)
            canvas.cross(centre + radius * np.array([1.15, -1.15]), 0.012, picture.MISTAKE_COLOUR)
        if self._replaying and np.isfinite(pointer := game.path.at(time_s)).all():
            canvas.disc(picture.within_board(pointer), 0.011, palette.INK, palette.PAPER, 0.003)

    def _paint_words(self, canvas: BoardCanvas) -> None:
        played = self.played
        heading = picture.title(played.board)
        if self._replaying:
            clock_s = max(0.0, played.clock_s(min(self.time_s, played.end_s)))
            lost = any(start_s <= self.time_s < end_s for start_s, end_s in played.pauses_s)
            state = joined(", ", [f"{clock_s:.1f} s", msg("tracking lost") if lost else None])
            heading = labelled(heading, state)
        canvas.text(np.array([0.5, -_WORDS / 2]), heading, 0.034, palette.INK)
        y = BOARD_HEIGHT + _WORDS / 2
        canvas.text(np.array([0.5, y]), picture.SPEED_KEY, 0.026, palette.MUTED)
        for index, band in enumerate(picture.SPEED_BANDS):
            middle = np.array([0.14 + 0.18 * index, y + 0.6 * _WORDS])
            canvas.line(middle + np.array([(-0.07, 0), (0.07, 0)]), band.colour, band.width)
            canvas.text(middle + np.array([0, 0.03]), band.label, 0.026, palette.MUTED)
