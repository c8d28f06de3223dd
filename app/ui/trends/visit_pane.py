"""One visit's half of the side-by-side replay."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QFrame, QSizePolicy

from app.results.text import wording
from app.results.visit import TaskResult
from app.ui.families import family_of
from app.ui.widgets.basics import column, label, panel, row
from app.ui.widgets.plots import TimePlots
from messages import joined, msg

MOVEMENT = msg("Movement")  # shown in place of a curve: a laptop has no room for both

_EVENTS_PX = 135


class VisitPane(QFrame):
    def __init__(self, result: TaskResult) -> None:
        super().__init__()
        assert result.analysis is not None
        self.analysis = result.analysis
        self.anchor_s = self.time_s = 0.0  # in its own recording
        self._views = family_of(result.task).replay_views(self.analysis)
        self._figures = panel(row(*(view for view, _ in self._views)))
        self.plots = TimePlots(replace(self.analysis, plots=()))
        for widget in (self._figures, self.plots):  # the window's size rules, not theirs
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            widget.setMinimumSize(200, _EVENTS_PX)
        for view, _ in self._views:
            view.setMinimumSize(100, 100)
        said = joined(" ", [*wording.key_values(result), wording.circumstances(result)])
        body = column(label(said, "small"), self._figures, self.plots, spacing=6, margin=10)
        body.setStretch(1, 3)
        body.setStretch(2, 2)
        self.setProperty("role", "card")
        self.setLayout(body)

    @property
    def choices(self) -> list[str]:
        return [MOVEMENT] * bool(self._views) + [plot.title for plot in self.analysis.plots]

    def show_choice(self, choice: str) -> None:
        plots = tuple(plot for plot in self.analysis.plots if plot.title == choice)
        self.plots.show_analysis(replace(self.analysis, plots=plots))
        self.rows()[0].setTitle(None)  # the lanes need its room
        self._figures.setVisible(choice == MOVEMENT)
        self.plots.setMaximumHeight(_EVENTS_PX if choice == MOVEMENT else self.maximumHeight())

    def rows(self) -> list[Any]:
        """The plots' rows: the events, then the curve."""
        return [self.plots.getItem(index, 0) for index in range(len(self.plots.cursors))]

    def align(self, anchor_s: float, span_s: tuple[float, float]) -> None:
        self.anchor_s = anchor_s
        for item in self.rows():
            item.setXRange(anchor_s + span_s[0], anchor_s + span_s[1], padding=0.01)

    def show_time(self, from_anchor_s: float) -> None:
        """Before its recording starts, and after it ends, the figure holds still."""
        self.time_s = min(max(self.anchor_s + from_anchor_s, 0.0), self.analysis.duration_s)
        for _, show_time in self._views:
            show_time(self.time_s)
        self.plots.show_time(self.anchor_s + from_anchor_s)
