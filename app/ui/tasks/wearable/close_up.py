"""Each sensor's own samples, for a few seconds around one moment."""

from collections.abc import Sequence
from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from app import palette
from app.ui.widgets.language import tr
from app.ui.widgets.plot_style import styled_plot
from assessment.measures.outcome import Event
from assessment.recording.wearable.sensors import Quantity, Signal
from messages import sentence

_SPAN_S = 10.0
_MAX_SENSORS, _MAX_EVENTS = 4, 12
_MAX_STEP_S = 1.0  # no line is drawn across a longer gap
_PENS = (
    (palette.ACCENT, Qt.PenStyle.SolidLine),
    (palette.curve_colour("right"), Qt.PenStyle.SolidLine),
    (palette.MUTED, Qt.PenStyle.DotLine),
)


class CloseUp(pg.GraphicsLayoutWidget):
    def __init__(self, signals: Sequence[Signal], events: Sequence[Event]) -> None:
        super().__init__()
        self.setBackground(palette.PAPER)
        self.setAccessibleName(tr("The sensors' samples around the cursor"))
        self._events = [
            event for event in events if event.duration_s and not (event.side or event.lane)
        ]
        self.rows = [_Row(signal) for signal in signals[:_MAX_SENSORS]]
        for index, row in enumerate(self.rows):
            self.addItem(row.item, row=index, col=0)
        self.rows[-1].item.showAxis("bottom")
        self.rows[-1].item.setLabel("bottom", tr("Time (s)"))

    def show_time(self, time_s: float) -> None:
        start_s, end_s = time_s - _SPAN_S / 2, time_s + _SPAN_S / 2
        near = [e for e in self._events if e.start_s < end_s and start_s < e.end_s][:_MAX_EVENTS]
        for row in self.rows:
            row.show(start_s, end_s, near)


class _Row:
    def __init__(self, signal: Signal) -> None:
        self._signal = signal
        self._channels = _shown_channels(signal)
        unit = signal.sensor.quantity.unit or "g"
        legend = " ".join(
            f'<b style="color: {colour}">{escape(signal.channels[channel])}</b>'
            for channel, (colour, _) in zip(self._channels, _PENS, strict=False)
        )
        self.item = item = styled_plot(sentence(signal.sensor.label) + f" ({unit}): {legend}")
        item.hideAxis("bottom")
        some = signal.values[:: max(1, len(signal.values) // 20_000), self._channels]
        if np.isfinite(some).any():  # one scale throughout, so that sizes can be compared
            item.setYRange(*np.nanquantile(some, [0.001, 0.999]), padding=0.15)
        self.curves = [
            item.plot(pen=pg.mkPen(colour, style=style))
            for colour, style in _PENS[: len(self._channels)]
        ]
        self._cursor = pg.InfiniteLine(0, pen=pg.mkPen(palette.INK, width=1.5))
        item.addItem(self._cursor, ignoreBounds=True)
        self._bands = [
            pg.LinearRegionItem(movable=False, pen=pg.mkPen(None)) for _ in range(_MAX_EVENTS)
        ]
        for band in self._bands:
            band.setZValue(-10)
            item.addItem(band, ignoreBounds=True)

    def show(self, start_s: float, end_s: float, events: list[Event]) -> None:
        part = self._signal.between(start_s, end_s)
        joined = np.diff(part.times_s, append=np.inf) <= _MAX_STEP_S
        for curve, channel in zip(self.curves, self._channels, strict=False):
            values = part.values[:, channel]
            known = np.isfinite(values)
            curve.setData(
                part.times_s, np.nan_to_num(values), connect=joined & known & np.roll(known, -1)
            )
        self.item.setXRange(start_s, end_s, padding=0)
        self._cursor.setPos((start_s + end_s) / 2)
        for index, band in enumerate(self._bands):
            band.setVisible(index < len(events))
            if index < len(events):
                band.setRegion((events[index].start_s, events[index].end_s))
                band.setBrush(palette.event_colour(events[index].name))


def _shown_channels(signal: Signal) -> list[int]:
    ending = {Quantity.WINDOW_STATISTICS: "_mean", Quantity.FORCE: "total"}
    wanted = ending.get(signal.sensor.quantity, "")
    chosen = [index for index, name in enumerate(signal.channels) if name.endswith(wanted)]
    return (chosen or list(range(len(signal.channels))))[: len(_PENS)]
