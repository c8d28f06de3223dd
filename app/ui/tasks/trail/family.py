"""What the dot game adds to the window."""

from PySide6.QtWidgets import QWidget

from app.clinic.records import Visit
from app.results.charts import trail_picture
from app.ui.families import Family, ReplayView
from app.ui.page import Page, Shell
from app.ui.tasks.trail.trail_view import TrailView
from app.ui.widgets.basics import card, label, row
from app.ui.widgets.language import tr
from assessment.analysis import Analysis
from assessment.measures.trail import PlayedGame
from assessment.tasks import Task


def _game_page(shell: Shell, visit: Visit, task: Task) -> Page:
    from app.ui.tasks.trail.game_page import GamePage  # only playing needs OpenCV

    return GamePage(shell, visit, task)


def _replay_views(analysis: Analysis) -> list[ReplayView]:
    if not isinstance(analysis.detail, PlayedGame):
        return []
    view = TrailView(analysis.detail)
    view.setMinimumWidth(640)
    return [(view, view.show_time)]


def _result_widgets(analysis: Analysis) -> list[QWidget]:
    if not isinstance(game := analysis.detail, PlayedGame):
        return []
    views = [TrailView(game, played) for played in trail_picture.tests_of(game)]
    return [card(label(tr("The trail"), "heading"), row(*views), label(trail_picture.KEY, "small"))]


FAMILY = Family(_game_page, _replay_views, _result_widgets)
