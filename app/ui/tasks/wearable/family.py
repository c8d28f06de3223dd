"""What the tasks with body-worn sensors add to the window."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from app.results.wearable import sections
from app.ui.families import Family, ReplayView
from app.ui.tasks.wearable.close_up import CloseUp
from app.ui.tasks.wearable.importing import import_file
from app.ui.tasks.wearable.monitor_page import MonitorPage
from app.ui.widgets.basics import card, column, label, panel
from assessment.analysis import Analysis
from assessment.recording.wearable.recordings import signals_of


def _replay_views(analysis: Analysis) -> list[ReplayView]:
    if not (signals := signals_of(analysis.recording)):
        return []
    view = CloseUp(signals, analysis.events)
    return [(panel(column(view, margin=8), "card"), view.show_time)]


def _result_widgets(analysis: Analysis) -> list[QWidget]:
    cards: list[QWidget] = []
    for title, facts in sections(analysis).items():
        grid = QGridLayout()
        grid.setColumnMinimumWidth(0, 190)
        grid.setColumnStretch(1, 1)
        for line, (name, text) in enumerate(facts):
            grid.addWidget(label(name, "muted", wrap=False), line, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(label(text), line, 1)
        cards.append(card(label(title, "heading"), grid))
    return cards


_FILES = Family(replay_views=_replay_views, result_widgets=_result_widgets, import_file=import_file)
# Only freezing is watched live; the other tasks are imported.
FAMILY = replace(_FILES, exceptions={"freezing": replace(_FILES, record_page=MonitorPage)})
