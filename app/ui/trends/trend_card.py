"""One trend: its chart, and what it says."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QFrame, QWidget

from app.results.trends import wording
from app.results.trends.chart import Point, draw_trend
from app.results.trends.readings import SCORES, SPPB
from app.results.trends.trend import Trend
from app.ui.widgets.basics import STRETCH, Item, column, label, panel, pill, row
from app.ui.widgets.language import shown, tr
from messages import joined

_TYPE_PX = 13


@dataclass(frozen=True)
class _WidgetCanvas:
    painter: QPainter

    def line(self, start: Point, end: Point, colour: str, width: float, dashed: bool) -> None:
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        self.painter.setPen(QPen(QColor(colour), max(1.0, width * _TYPE_PX), style))
        self.painter.drawLine(_pixels(start), _pixels(end))

    def shape(self, corners: Sequence[Point], fill: str, outline: str | None) -> None:
        self._paint(fill, outline or fill)
        self.painter.drawPolygon([_pixels(each) for each in corners])

    def dot(self, centre: Point, radius: float, fill: str, outline: str) -> None:
        self._paint(fill, outline)
        self.painter.drawEllipse(_pixels(centre), radius * _TYPE_PX, radius * _TYPE_PX)

    def text(self, centre: Point, text: str, colour: str) -> None:
        place = QRectF(0, 0, 10 * _TYPE_PX, 2 * _TYPE_PX)
        place.moveCenter(_pixels(centre))
        self.painter.setPen(QColor(colour))
        self.painter.drawText(place, Qt.AlignmentFlag.AlignCenter, text)

    def _paint(self, fill: str, outline: str) -> None:
        self.painter.setBrush(QColor(fill))
        self.painter.setPen(QPen(QColor(outline), 1.6))


class TrendChart(QWidget):
    def __init__(self, trend: Trend) -> None:
        super().__init__()
        self.trend = trend
        self.setFixedHeight(150)
        self.setAccessibleName(tr("{label} across visits", wording.label(trend)))
        self.setAccessibleDescription(wording.all_values(trend))
        self.setToolTip(shown(wording.all_values(trend)))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = painter.font()
            font.setPixelSize(_TYPE_PX)
            painter.setFont(font)
            size = self.width() / _TYPE_PX, self.height() / _TYPE_PX
            draw_trend(_WidgetCanvas(painter), self.trend, *size)


def trend_card(trend: Trend, *, with_task: bool) -> QFrame:
    topic = trend.topic
    task = topic.task_title + ": " if with_task and topic.task not in (SCORES, SPPB) else ""
    title = label(task + wording.label(trend), "strong")
    title.setToolTip(f"<p>{shown(topic.definition.definition)}</p>")
    heading = row(title, pill(*wording.verdict(trend, trend.headline)))
    heading.setStretch(0, 1)
    now = wording.value(trend, trend.readings[-1])
    said = [tr("Latest: {now}", now)] * (trend.readings[-1].value is not None) + wording.story(
        trend
    )
    items: list[Item] = [heading, TrendChart(trend), label(joined("\n", said))]
    if flags := wording.flags(trend):
        items.append(label(joined(" ", flags), "notice", tone="doubtful"))
    items.append(label(wording.reference(trend) + " " + wording.basis(trend), "small"))
    return panel(column(*items, STRETCH, spacing=6, margin=16), "card")


def _pixels(point: Point) -> QPointF:
    return QPointF(*point) * _TYPE_PX
