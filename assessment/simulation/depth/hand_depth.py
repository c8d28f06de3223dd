"""Depth images of a simulated person's hands, for the tasks that are measured from them."""

from dataclasses import replace

import numpy as np

from assessment.recording.recording import DepthImage, DepthStream, Recording
from assessment.simulation.body.figure import joints_of
from assessment.simulation.body.moves import act_out
from assessment.simulation.depth.room import CAMERA
from assessment.simulation.person import SimulatedPerson
from assessment.simulation.simulator import as_sensed, perform
from assessment.skeleton import FRAME_RATE_HZ, SIDES, Joint, sided
from assessment.tasks import Task

_EDGE_ON_DEG = 90.0


def tapping(task: Task, person: SimulatedPerson) -> Recording:
    return _with_depth(task, person, flat=False)


def pronation(task: Task, person: SimulatedPerson) -> Recording:
    return _with_depth(task, person, flat=True)


def _with_depth(task: Task, person: SimulatedPerson, *, flat: bool) -> Recording:
    recording = perform(task, person)
    if not person.hand_depth:
        return recording
    from assessment.simulation.depth import depth_scene, hand_model  # they load OpenCV

    poses = act_out(task.simulation, person)
    joints_m = as_sensed(task, poses, joints_of(poses))

    def image_mm(index: int) -> DepthImage:
        frame = round(recording.times_s[index] * FRAME_RATE_HZ)
        body = hand_model.upper_body(joints_m[frame, Joint.SPINE_SHOULDER])
        depth_mm = depth_scene.draw_capsules(depth_scene.empty_scene(), body)
        for number, side in enumerate(SIDES):
            wrist_m, elbow_m = (joints_m[frame, sided(part, side)] for part in ("wrist", "elbow"))
            turn_deg = float(np.degrees(poses.pronation_rad[frame, number]))
            hand_model.draw_hand(
                depth_mm,
                wrist_m,
                elbow_m,
                side,
                opening_m=None if flat else float(poses.opening_m[frame, number]),
                rotation_deg=turn_deg if flat else _EDGE_ON_DEG,
            )
        return depth_scene.with_sensor_noise(depth_mm, np.random.default_rng([person.seed, frame]))

    return replace(
        recording,
        depth=DepthStream(recording.times_s, image_mm),
        calibration=replace(recording.calibration, intrinsics_px=CAMERA.intrinsics_px),
    )
