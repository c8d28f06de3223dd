"""What the dual task adds to the window."""

from app.ui.families import Family
from app.ui.tasks.dual.replay import replay_views
from app.ui.tasks.dual.results import result_widgets
from app.ui.tasks.dual.task_page import DualTaskPage

FAMILY = Family(record_page=DualTaskPage, replay_views=replay_views, result_widgets=result_widgets)
