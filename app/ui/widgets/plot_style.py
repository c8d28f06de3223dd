"""The look that all plots over time share."""

from typing import Any

import pyqtgraph as pg

from app import palette
from app.ui.widgets.language import shown

_LABEL_PX = 15


class ValueAxis(pg.AxisItem):
    """pyqtgraph puts at least three ticks on an axis, however low the plot is."""

    def tickSpacing(self, low: float, high: float, size_px: float) -> list[tuple[float, float]]:
        levels = super().tickSpacing(low, high, size_px)
        if not levels or size_px < 1:
            return []
        spacing, offset = levels[0]
        while spacing / abs(high - low) * size_px < _LABEL_PX:
            spacing *= 2
        return [(spacing, offset)]


def styled_plot(title: str, axis_px: int = 46) -> Any:
    item = pg.PlotItem(axisItems={"left": ValueAxis("left")}, enableMenu=False)
    item.setTitle(shown(title), color=palette.INK, size="10pt", justify="left")
    item.setMouseEnabled(False, False)
    item.hideButtons()
    item.getAxis("left").setWidth(axis_px)
    for name in ("left", "bottom"):
        item.getAxis(name).setPen(palette.LINE)
        item.getAxis(name).setTextPen(palette.MUTED)
        item.getAxis(name).setStyle(maxTickLevel=1)
        item.getAxis(name).enableAutoSIPrefix(False)
    return item
