"""What a task can be recorded from."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from app.clinic.store import Clinic
from app.workflows.running import sensor
from assessment.arrays import Floats, unit
from assessment.capture.live import LiveSensor
from assessment.capture.replay import ReplaySource
from assessment.capture.source import Source
from assessment.errors import InputError, NotMeasurable
from assessment.progress import OnProgress, unwatched
from assessment.recording.files import read_recording
from assessment.recording.recording import Recording
from assessment.signals.depth.walkway import MARKS_M
from assessment.signals.skeleton.floor import find_floor
from assessment.simulation.body.moves import SimulatedPerson
from assessment.simulation.simulator import simulate
from assessment.skeleton import JOINT_COUNT
from assessment.tasks import Task
from messages import msg

_CHAIR_M = max(MARKS_M.values())


@dataclass(frozen=True, eq=False)
class Feed:
    description: str
    open: Callable[[], Source]
    level: Callable[[Floats], Floats]  # joints into the floor's frame, for drawing
    extent_m: Floats  # (frames, 25, 3), levelled: what a view of the skeleton should hold
    has_depth: bool = False
    live: LiveSensor | None = None


def live_feed(clinic: Clinic, live: LiveSensor) -> Feed:
    profile = sensor.set_up_for(clinic, live).profile

    def level(joints_m: Floats) -> Floats:
        """With the origin on the floor at the chair's mark, and z towards the sensor."""
        calibration = live.floor.calibration
        guessed = (*(calibration.up or (0, 1, 0)), profile.usual_height_m)  # only to draw with
        *up, height_m = calibration.floor_plane or guessed
        towards = unit(up[2] * np.array(up) - (0, 0, 1))
        axes = np.array([np.cross(up, towards), up, towards])
        return np.asarray(joints_m @ axes.T + (0, height_m, _CHAIR_M))

    corners_m = np.array([[-0.3, 0, 0], [0.3, 0, _CHAIR_M - 1]])
    extent_m = np.repeat(corners_m[:, None], JOINT_COUNT, axis=1)
    return Feed(profile.label, live.open, level, extent_m, profile.depth_shape is not None, live)


def simulated_feed(task: Task) -> Feed:
    return replay_feed(msg("Simulated person"), simulate(task, SimulatedPerson()))


def file_feed(path: Path, on_progress: OnProgress = unwatched) -> Feed:
    return replay_feed(path.name, read_recording(path, on_progress=on_progress))


def replay_feed(description: str, recording: Recording) -> Feed:
    level: Callable[[Floats], Floats] = np.copy
    if len(recording.times_s):
        try:
            level = find_floor(recording.positions_m, recording.calibration.floor_plane).level
        except NotMeasurable as reason:
            raise InputError("{description}: {reason}", description, reason) from reason
    elif recording.depth is None:
        raise InputError("{description}: it holds neither a skeleton nor depth images", description)
    extent_m, has_depth = level(recording.positions_m), recording.depth is not None
    return Feed(description, lambda: ReplaySource(recording), level, extent_m, has_depth)
