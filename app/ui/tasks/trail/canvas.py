"""Painting in board widths, on a board that is fitted into any rectangle."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from app import palette
from app.ui.widgets.language import shown
from assessment.arrays import Floats, unit
from assessment.recording.logs.trail_log import BOARD_HEIGHT


def fitted_board(room: QRectF) -> QRectF:
    width = max(1.0, min(room.width(), room.height() / BOARD_HEIGHT))
    board = QRectF(0, 0, width, width * BOARD_HEIGHT)
    board.moveCenter(room.center())
    return board


class BoardCanvas:
    def __init__(self, painter: QPainter, board: QRectF) -> None:
        self._painter, self._board = painter, board
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def paper(self) -> None:
        self._painter.setPen(QColor(palette.LINE))
        self._painter.setBrush(QColor(palette.PAPER))
        self._painter.drawRoundedRect(self._board, self._px(0.012), self._px(0.012))

    def disc(
        self, centre: Floats, radius: float, fill: str | None, rim: str, width: float = 0.004
    ) -> None:
        self._use(rim, width, fill)
        self._painter.drawEllipse(self._place(centre), self._px(radius), self._px(radius))

    def arc(self, centre: Floats, radius: float, share: float, colour: str, width: float) -> None:
        """Clockwise from the top, like a clock's hand."""
        self._use(colour, width)
        self._painter.drawArc(self._square(centre, radius), 90 * 16, -round(360 * 16 * share))

    def diamond(self, centre: Floats, radius: float, fill: str, rim: str) -> None:
        self._use(rim, 0.005, fill)
        corners = centre + radius * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
        self._painter.drawPolygon(self._polygon(corners))

    def line(
        self, points: Iterable[Floats], colour: str, width: float, *, dashed: bool = False
    ) -> None:
        self._use(colour, width, dashed=dashed)
        self._painter.drawPolyline(self._polygon(points))

    def cross(self, centre: Floats, radius: float, colour: str) -> None:
        for arm in radius * np.array([(1, 1), (1, -1)]):
            self.line([centre - arm, centre + arm], colour, 0.45 * radius)

    def arrow(self, start: Floats, end: Floats, clear: float, colour: str) -> None:
        """It keeps `clear` of both of its ends."""
        if np.linalg.norm(end - start) < 2 * clear + 0.03:
            return
        along = unit(end - start)
        head, across = end - clear * along, np.array([-along[1], along[0]])
        self.line([start + clear * along, head - 0.01 * along], colour, 0.006, dashed=True)
        wings = [head - 0.022 * along + side * 0.016 * across for side in (-1, 1)]
        self.line([wings[0], head, wings[1]], colour, 0.007)

    def text(self, centre: Floats, text: str, height: float, colour: str) -> None:
        font = self._painter.font()
        font.setPixelSize(max(1, round(self._px(height))))
        font.setBold(True)
        self._painter.setFont(font)
        self._painter.setPen(QColor(colour))
        self._painter.drawText(self._square(centre, 0.5), Qt.AlignmentFlag.AlignCenter, shown(text))

    def _use(
        self, colour: str, width: float, fill: str | None = None, dashed: bool = False
    ) -> None:
        style = Qt.PenStyle.DotLine if dashed else Qt.PenStyle.SolidLine
        ends = Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
        self._painter.setPen(QPen(QColor(colour), max(1.0, self._px(width)), style, *ends))
        self._painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)

    def _px(self, boards: float) -> float:
        return boards * self._board.width()

    def _place(self, point: Floats) -> QPointF:
        return self._board.topLeft() + QPointF(self._px(point[0]), self._px(point[1]))

    def _square(self, centre: Floats, radius: float) -> QRectF:
        return QRectF(self._place(centre - radius), self._place(centre + radius))

    def _polygon(self, points: Iterable[Floats]) -> QPolygonF:
        return QPolygonF([self._place(point) for point in points])
