"""A task's events and curves on one time axis, under one cursor."""

from dataclasses import replace
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QGraphicsRectItem

from app import palette
from app.results.charts.lanes import lanes_of
from app.ui.widgets.language import shown, tr
from app.ui.widgets.plot_style import styled_plot
from assessment.analysis import Analysis
from assessment.measures.outcome import Event, Plot

_AXIS_PX = 60
_MAX_OUTLINED = 40  # more bars are so narrow that an outline would hide them
_LABEL_SHARE_PER_LETTER = 0.01  # of the time axis
_EDGE_PX, _DRAG_PX = 6, 3


class TimePlots(pg.GraphicsLayoutWidget):
    scrubbed = Signal(float)  # seconds
    picked = Signal(object)  # an editable event
    dragged = Signal(object, object)  # that event, and where it has been put

    def __init__(self, analysis: Analysis, editable: tuple[str, ...] = ()) -> None:
        super().__init__()
        self.setBackground(palette.PAPER)
        self.setAntialiasing(True)
        self.setAccessibleName(tr("Events and curves over time"))
        self.cursors: list[Any] = []
        self._editable = editable
        self._grab: tuple[Event, float, tuple[bool, bool]] | None = None  # where, and which ends
        self.show_analysis(analysis)

    def show_analysis(self, analysis: Analysis) -> None:
        self.ci.clear()
        self.cursors = []
        self._analysis = analysis
        self._timeline = last = self._add_row(tr("Events"))
        self._draw_events(analysis.events)
        for plot in analysis.plots:
            last = self._add_row(shown(plot.heading) + _legend(plot))
            self._draw_curves(last, plot)
        last.showAxis("bottom")
        last.setLabel("bottom", tr("Time (s)"))

    def show_time(self, time_s: float) -> None:
        for cursor in self.cursors:
            cursor.setPos(time_s)

    def outline(self, event: Event | None) -> None:
        self._outline.setVisible(event is not None)
        if event is not None:
            bottom, height = self._lanes[event.lane or event.side]
            self._outline.setRect(event.start_s, bottom, event.duration_s, height)

    def place_of(self, event: Event) -> QPointF:
        """The middle of its bar, in this widget."""
        bottom, height = self._lanes[event.lane or event.side]
        middle = QPointF((event.start_s + event.end_s) / 2, bottom + height / 2)
        return QPointF(self.mapFromScene(self._timeline.vb.mapViewToScene(middle)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = self._point(event)
        self._grab = next(filter(None, (self._grip(e, point) for e in self._analysis.events)), None)
        if self._grab is not None:
            self.picked.emit(self._grab[0])
        self.scrubbed.emit(point.x())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            if self._grab is not None:
                self.outline(self._dragged_to(event))
            self.scrubbed.emit(self._point(event).x())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._grab is not None:
            (old, _, _), new, self._grab = self._grab, self._dragged_to(event), None
            if new != old:
                self.dragged.emit(old, new)

    def _point(self, event: QMouseEvent) -> QPointF:
        return QPointF(
            self._timeline.vb.mapSceneToView(self.mapToScene(event.position().toPoint()))
        )

    def _seconds(self, pixels: int) -> float:
        return float(pixels * self._timeline.vb.viewPixelSize()[0])

    def _grip(self, event: Event, point: QPointF) -> tuple[Event, float, tuple[bool, bool]] | None:
        """A bar that is wide enough can be taken by either end, as well as whole."""
        bottom, height = self._lanes[event.lane or event.side]
        edge_s, time_s = self._seconds(_EDGE_PX), point.x()
        on_it = event.start_s - edge_s / 3 <= time_s <= event.end_s + edge_s / 3
        if not (event.name in self._editable and on_it and bottom <= point.y() <= bottom + height):
            return None
        edge_s = edge_s if event.duration_s > 4 * edge_s else -edge_s
        return event, time_s, (time_s < event.end_s - edge_s, time_s > event.start_s + edge_s)

    def _dragged_to(self, mouse: QMouseEvent) -> Event:
        assert self._grab is not None
        event, from_s, (start_moves, end_moves) = self._grab
        if abs(shift_s := self._point(mouse).x() - from_s) < self._seconds(_DRAG_PX):
            return event
        start_s, end_s = event.start_s + start_moves * shift_s, event.end_s + end_moves * shift_s
        return replace(event, start_s=start_s, end_s=end_s)

    def _add_row(self, title: str) -> Any:
        item = styled_plot(title, _AXIS_PX)
        self.addItem(item, row=len(self.cursors), col=0)
        item.hideAxis("bottom")
        end_s = self._analysis.duration_s
        item.setXRange(0, end_s, padding=0.01)
        if (trim_s := self._analysis.correction.trim_s) is not None:
            for cut_s in ((0, trim_s[0]), (trim_s[1], end_s)):
                shade = pg.LinearRegionItem(
                    cut_s, movable=False, brush=palette.LINE, pen=palette.MUTED
                )
                item.addItem(shade, ignoreBounds=True)
        cursor = pg.InfiniteLine(0, pen=pg.mkPen(palette.INK, width=1.5))
        cursor.setZValue(10)
        item.addItem(cursor, ignoreBounds=True)
        self.cursors.append(cursor)
        return item

    def _draw_events(self, events: tuple[Event, ...]) -> None:
        """Phases on the top lane; each side's steps, and other rows, below."""
        rows = lanes_of(events)
        self._lanes: dict[str | None, tuple[float, float]] = {None: (0.0, 2.0)}  # bottom, height
        self._lanes.update({name: (-1.0 - index, 0.8) for index, name in enumerate(rows)})
        phases = [event for event in events if not (event.side or event.lane)]
        self._timeline.setYRange(-len(rows), 2 if phases or not rows else 0, padding=0.04)
        self._timeline.getAxis("left").setTicks([[(self._lanes[r][0] + 0.4, tr(r)) for r in rows]])
        if self._analysis.plots:
            self._timeline.setFixedHeight((70 if phases or not rows else 45) + 20 * len(rows))
        self._outline = QGraphicsRectItem()
        self._outline.setPen(pg.mkPen(palette.INK, width=3))
        self._outline.setZValue(5)
        self._outline.hide()
        self._timeline.addItem(self._outline, ignoreBounds=True)
        if not events:
            return
        bars = pg.BarGraphItem(
            x0=[event.start_s for event in events],
            x1=[event.end_s for event in events],
            y0=[self._lanes[event.lane or event.side][0] for event in events],
            height=[self._lanes[event.lane or event.side][1] for event in events],
            brushes=[palette.bar_colour(event.name, event.side) for event in events],
            pen=palette.PAPER if len(events) <= _MAX_OUTLINED else pg.mkPen(None),
        )
        self._timeline.addItem(bars)
        roomy = _LABEL_SHARE_PER_LETTER * self._analysis.duration_s
        for event in (each for each in phases if each.duration_s >= roomy * len(each.name)):
            text = pg.TextItem(tr(event.name), palette.INK, anchor=(0.5, 0.5))
            text.setPos((event.start_s + event.end_s) / 2, 1)
            self._timeline.addItem(text)

    def _draw_curves(self, item: Any, plot: Plot) -> None:
        for index, (name, values) in enumerate(plot.curves.items()):
            style = Qt.PenStyle.DashLine if index else Qt.PenStyle.SolidLine
            pen = pg.mkPen(palette.curve_colour(name), width=2, style=style)
            curve = item.plot(
                plot.times_s, values, pen=pen, name=name, connect="finite", antialias=True
            )
            curve.setDownsampling(auto=True, method="peak")


def _legend(plot: Plot) -> str:
    """In the title, where it hides no curve."""
    keys = (
        f' &nbsp; <b style="color: {palette.curve_colour(name)}">{"- -" if k else "—"}</b> '
        + tr(name)
        for k, name in enumerate(plot.curves)
    )
    return "".join(keys) if len(plot.curves) > 1 else ""
