"""Whether the patient is where a task starts, in words that tell them what to do."""

import numpy as np

from assessment.arrays import Floats, length, unit
from assessment.recording.recording import Frame
from assessment.sensors import profile_of
from assessment.skeleton import ANKLES, HIPS, KNEES, Joint, Tracking
from assessment.tasks import Task

_MAX_OFF_CENTRE_M = 0.6
_BODY_WIDTH_M = 0.45
_HANDS = [Joint.HAND_LEFT, Joint.HAND_RIGHT]
# Between trunk and thighs, with a band between them in which neither is asked for.
_STANDING_DEG, _SEATED_DEG = 35.0, 55.0


def position_problem(
    frame: Frame, task: Task, *, from_sensor: bool, sensor: str | None = None
) -> str | None:
    """The key of the prompt that would put it right, or None if all is well.

    Distances are checked only `from_sensor`: a file's coordinates may have any origin.
    """
    joints_m = frame.positions_m
    if not np.isfinite(pelvis_m := joints_m[Joint.SPINE_BASE]).all():
        return "position.nobody"
    span_m = task.start_span_m(profile_of(sensor))
    if from_sensor and (problem := _place_problem(pelvis_m, frame.others_m, span_m)):
        return problem
    tracked = frame.tracking == Tracking.TRACKED
    if task.view == "hands":
        return None if tracked[_HANDS].any() else "position.hands"
    if not tracked[ANKLES].any():  # in tandem, one foot hides the other
        return "position.feet"
    trunk = unit(joints_m[Joint.SPINE_SHOULDER] - pelvis_m)
    thighs = unit(np.mean(joints_m[HIPS] - joints_m[KNEES], axis=0))
    bend_deg = np.degrees(np.arccos(np.clip(trunk @ thighs, -1, 1)))
    if task.guide.seated:
        return "position.sit" if bend_deg < _STANDING_DEG else None
    return "position.stand" if bend_deg > _SEATED_DEG else None


def is_hidden(pelvis_m: Floats, others_m: Floats) -> bool:
    """Whether somebody stands between the sensor and the patient."""
    places_m = others_m[:, Joint.SPINE_BASE]
    along_m = places_m @ unit(pelvis_m)
    beside_m = length((places_m - np.outer(along_m, unit(pelvis_m)))[:, ::2])
    return bool(np.any((along_m < length(pelvis_m)) & (beside_m < _BODY_WIDTH_M)))


def _place_problem(pelvis_m: Floats, others_m: Floats, span_m: tuple[float, float]) -> str | None:
    nearest_m, farthest_m = span_m
    if is_hidden(pelvis_m, others_m):
        return "position.second_person"
    if pelvis_m[2] < nearest_m:
        return "position.step_back"
    if pelvis_m[2] > farthest_m:
        return "position.come_closer"
    if abs(pelvis_m[0]) > _MAX_OFF_CENTRE_M:  # the sensor's x runs to the patient's right
        return "position.move_left" if pelvis_m[0] > 0 else "position.move_right"
    return None
