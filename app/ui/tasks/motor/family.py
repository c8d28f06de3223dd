"""The motor tasks in the window."""

from app.ui.families import Family, ReplayView
from app.ui.replay.depth_view import image_replay
from app.ui.replay.skeleton_view import skeleton_replay
from app.ui.tasks.motor.task_page import TaskPage
from assessment.analysis import Analysis


def _replay_views(analysis: Analysis) -> list[ReplayView]:
    """An image, with the skeleton over it, takes the front view's place."""
    images = image_replay(analysis)
    return [*images, *skeleton_replay(analysis)[bool(images) :]]


FAMILY = Family(record_page=TaskPage, replay_views=_replay_views)
