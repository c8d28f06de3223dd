"""What the patient sees: a message, or a sum and its two options, as large as there is room."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from app import palette
from app.ui.widgets.language import tr
from assessment.recording.logs.dual_task_log import Question, Side

_SIDES: tuple[Side, Side] = ("left", "right")
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


@dataclass(frozen=True)
class Scene:
    heading: str = ""
    message: str = ""
    figure: str = ""  # under the message: a countdown
    question: Question | None = None
    chosen: Side | None = None
    tells_truth: bool = False  # whether the chosen option shows as right or wrong
    alert: str = ""  # in the heading's place


class QuestionView(QWidget):
    painted = Signal(object)  # the Question
    touched = Signal(str)  # the Side

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("The patient's view"))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(240, 160)
        self.scene = Scene()

    def show_scene(self, scene: Scene) -> None:
        if scene != self.scene or scene.question is not self.scene.question:
            self.scene = scene
            self.update()

    def option_area(self, side: Side) -> QRectF:
        return self._area(0.04 if side == "left" else 0.54, 0.56, 0.42, 0.39)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for side in _SIDES:
            if self.scene.question and self.option_area(side).contains(event.position()):
                self.touched.emit(side)

    def paintEvent(self, event: QPaintEvent) -> None:
        scene = self.scene
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            _box(painter, self._area(0, 0, 1, 1), palette.LINE, palette.PAPER, 1)
            top = self._area(0.04, 0.02, 0.92, 0.14)
            if scene.alert:
                ink, tint = palette.TONES["doubtful"]
                _box(painter, top, ink, tint, 2)
                _write(painter, top, scene.alert, ink, 0.75)
            else:
                _write(painter, top, scene.heading, palette.MUTED, 0.45)
            if scene.question is not None:
                self._draw_question(painter, scene.question)
            else:
                _write(painter, self._area(0.05, 0.16, 0.9, 0.58), scene.message, palette.INK, 0.24)
                _write(painter, self._area(0, 0.74, 1, 0.24), scene.figure, palette.ACCENT, 0.8)
        if scene.question is not None:
            self.painted.emit(scene.question)

    def _draw_question(self, painter: QPainter, question: Question) -> None:
        _write(painter, self._area(0.04, 0.17, 0.92, 0.38), question.text, palette.INK, 0.8)
        for side in _SIDES:
            ink, tint, text = palette.INK, palette.ACCENT_TINT, str(question.option(side))
            if side == self.scene.chosen and self.scene.tells_truth:
                correct = side == question.correct_side
                ink, tint = palette.TONES["good" if correct else "unusable"]
                text += " ✓" if correct else " ×"
            elif side == self.scene.chosen:
                ink, tint = palette.PAPER, palette.ACCENT
            _box(painter, self.option_area(side), palette.ACCENT, tint, 3)
            _write(painter, self.option_area(side), text, ink, 0.72)

    def _area(self, left: float, top: float, width: float, height: float) -> QRectF:
        """From shares of the view."""
        across, down = self.width() - 1, self.height() - 1
        return QRectF(left * across + 0.5, top * down + 0.5, width * across, height * down)


def _box(painter: QPainter, area: QRectF, edge: str, fill: str, edge_px: int) -> None:
    painter.setPen(QPen(QColor(edge), edge_px))
    painter.setBrush(QColor(fill))
    painter.drawRoundedRect(area, 10, 10)


def _write(painter: QPainter, area: QRectF, text: str, colour: str, share: float) -> None:
    """With letters this share of the area's height, or smaller until the text fits."""
    font, size_px = painter.font(), max(8.0, share * area.height())
    font.setBold(True)
    while True:
        font.setPixelSize(round(size_px))
        needed = QFontMetricsF(font).boundingRect(area, _CENTRED, text)
        if size_px <= 8 or (needed.width() <= area.width() and needed.height() <= area.height()):
            break
        size_px *= 0.92
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(area, _CENTRED, text)
