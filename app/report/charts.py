"""The report's drawings, as vectors."""

import math

import numpy as np

from app import palette
from app.report.document import MARGIN_MM, SMALL, SMALL_STRONG, Document, Style
from app.results.charts.lanes import lanes_of
from app.results.charts.ticks import ticks
from assessment.analysis import Analysis
from assessment.arrays import Floats, runs
from assessment.measures.outcome import Event, Plot
from messages import msg

_AXIS_MM = 11.0
_PLOT_MM = 24.0
_LANE_MM = 2.6
_KEY_MM = 10.0  # of a legend's entry, without its name
_MAX_POINTS = 3000
_TICK = Style(7, colour=palette.MUTED)


def draw_plots(pdf: Document, analysis: Analysis) -> None:
    """Phases lie behind every plot. Steps, taps and answers have named rows above the first."""
    events = analysis.events
    lanes = lanes_of(events)
    for plot in analysis.plots:
        if not any(np.isfinite(curve).any() for curve in plot.curves.values()):
            continue
        pdf.make_room(_PLOT_MM + 16 + _LANE_MM * len(lanes))
        _draw_plot(pdf, plot, events, lanes)
        events, lanes = tuple(each for each in events if not (each.lane or each.side)), []


def _draw_plot(pdf: Document, plot: Plot, events: tuple[Event, ...], lanes: list[str]) -> None:
    times_s = plot.times_s
    values = np.concatenate(list(plot.curves.values()))
    left_mm, width_mm, head_mm = MARGIN_MM + _AXIS_MM, pdf.epw - _AXIS_MM, pdf.get_y() + 9
    top_mm = head_mm + _LANE_MM * len(lanes) + 1.5 * bool(lanes)
    levels = ticks(float(np.nanmin(values)), float(np.nanmax(values)), 4)

    def x_mm(time_s: Floats | float) -> Floats:
        return np.asarray(left_mm + width_mm * time_s / times_s[-1])

    def y_mm(value: Floats | float) -> Floats:
        return np.asarray(top_mm + _PLOT_MM * (levels[-1] - value) / (levels[-1] - levels[0]))

    pdf.put(plot.heading, MARGIN_MM, head_mm - 7.5, 100, SMALL_STRONG)
    for event in sorted(events, key=lambda event: bool(event.side or event.lane)):
        start_mm, end_mm = float(x_mm(event.start_s)), float(x_mm(event.end_s))
        colour = palette.bar_colour(event.name, event.side)
        if lane := event.lane or event.side:
            lane_mm = head_mm + _LANE_MM * lanes.index(lane) + 0.5
            pdf.box(start_mm, lane_mm, max(0.2, end_mm - start_mm), _LANE_MM - 1, colour)
        else:
            height_mm = top_mm - head_mm + _PLOT_MM + 3.2
            pdf.box(start_mm, head_mm - 3.2, end_mm - start_mm, height_mm, colour)
            if end_mm - start_mm > pdf.width_mm(name := msg(event.name), _TICK) - 1:
                pdf.put(name, start_mm - 2, head_mm - 3.3, end_mm - start_mm + 4, _TICK, "C")
    for index, lane in enumerate(lanes):
        pdf.put(msg(lane), MARGIN_MM, head_mm + _LANE_MM * index - 0.4, _AXIS_MM - 1.5, _TICK, "R")
    for level in levels:
        pdf.stroke(palette.LINE, 0.15)
        pdf.line(left_mm, float(y_mm(level)), left_mm + width_mm, float(y_mm(level)))
        pdf.put(f"{level:g}", MARGIN_MM, float(y_mm(level)) - 1.6, _AXIS_MM - 1.5, _TICK, "R")
    for time_s in ticks(0, float(times_s[-1]), 12):
        if time_s <= times_s[-1]:
            pdf.put(
                f"{time_s:g} s", float(x_mm(time_s)) - 8, top_mm + _PLOT_MM + 0.6, 16, _TICK, "C"
            )

    stride = math.ceil(len(times_s) / _MAX_POINTS)
    keys_mm = [_KEY_MM + pdf.width_mm(msg(name), SMALL) for name in plot.curves]
    for index, (name, curve) in enumerate(plot.curves.items()):
        pdf.stroke(palette.curve_colour(name), 0.4)
        pdf.set_dash_pattern(*((1.2, 0.6) if index else ()))  # tells curves apart in grey, too
        for start, stop in runs(np.isfinite(curve)):
            part = slice(start, stop, stride)
            points = list(
                zip(x_mm(times_s[part]).tolist(), y_mm(curve[part]).tolist(), strict=True)
            )
            if len(points) > 1:
                pdf.polyline(points)
        if len(plot.curves) > 1:
            key_mm = left_mm + width_mm - sum(keys_mm[index:]) + 3
            pdf.line(key_mm, head_mm - 5.6, key_mm + 6, head_mm - 5.6)
            pdf.put(msg(name), key_mm + 7, head_mm - 7.5, keys_mm[index], SMALL)
        pdf.set_dash_pattern()
    pdf.set_y(top_mm + _PLOT_MM + 4.5)
