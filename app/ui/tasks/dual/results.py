"""The dual task's results: one cost against the other, and each trial."""

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from app import palette
from app.results import dual_task
from app.ui.widgets.basics import STRETCH, card, column, label, row
from app.ui.widgets.language import shown, tr
from assessment.analysis import Analysis

_PLOT_PX = 340


def result_widgets(analysis: Analysis) -> list[QWidget]:
    if (detail := dual_task.detail_of(analysis)) is None or not detail.counted:
        return []
    costs = row(label(dual_task.NO_COSTS, "muted"), spacing=24)
    if points := dual_task.cost_points(analysis):
        caption = column(label(dual_task.COST_CAPTION, "muted"), STRETCH)
        costs = row(_cost_plot(points), caption, spacing=24)
    table = QGridLayout()
    for line, cells in enumerate(dual_task.trial_table(detail)):
        for place, text in enumerate(cells):
            table.addWidget(label(text, "" if line else "strong"), line, place)
    trials = label(dual_task.TRIALS_TITLE, "heading"), label(dual_task.TRIALS_CAPTION, "small")
    return [card(label(dual_task.COST_TITLE, "heading"), costs), card(*trials, table)]


def _cost_plot(points: list[dual_task.CostPoint]) -> QWidget:
    plot = pg.PlotWidget(background=palette.PAPER, enableMenu=False)
    plot.setAccessibleName(tr("Thinking cost against stepping cost"))
    plot.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)  # the page scrolls over it
    plot.setFixedSize(_PLOT_PX + 10, _PLOT_PX)
    plot.setAntialiasing(True)
    plot.hideButtons()
    reach = dual_task.cost_reach_pct(points)
    plot.setRange(xRange=(-reach, reach), yRange=(-reach, reach), padding=0.06)
    ticks = [[(tick, str(tick)) for tick in range(-reach, reach + 1, reach // 2)]]
    for name, title in zip(("bottom", "left"), dual_task.COST_AXES, strict=True):
        axis = plot.getAxis(name)
        axis.setPen(palette.LINE)
        axis.setTextPen(palette.MUTED)
        axis.setLabel(shown(title))
        axis.setTicks(ticks)
    for angle in (0, 90):
        plot.addItem(pg.InfiniteLine(0, angle, pen=palette.MUTED))
    for point in points:
        place = point.stepping_pct, point.thinking_pct
        size, colour = (22, palette.ACCENT_BAND) if point.trial is None else (6, palette.INK)
        plot.addItem(pg.ScatterPlotItem(pos=[place], size=size, brush=colour, pen=None))
        if point.trial is not None:
            number = pg.TextItem(str(point.trial), palette.INK, anchor=(0, 0.8))
            number.setPos(*place)
            plot.addItem(number)
    widget: QWidget = plot
    return widget
