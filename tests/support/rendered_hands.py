"""Rendered hands with known tips, for the fingertip's benchmark and tests. Simulated data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assessment.arrays import Floats, unit
from assessment.recording.recording import (
    Calibration,
    DepthImage,
    DepthStream,
    Frame,
    Origin,
    Recording,
    stack_frames,
    states_of,
)
from assessment.simulation.depth.depth_scene import (
    Capsule,
    draw_capsules,
    empty_scene,
    with_sensor_noise,
)
from assessment.simulation.depth.hand_model import draw_hand, pointing_hand, upper_body
from assessment.simulation.depth.room import CAMERA
from assessment.skeleton import JOINT_COUNT, sided


@dataclass(frozen=True, eq=False)
class Scene:
    depth_mm: DepthImage
    tip_m: Floats

    def error_px(self, column: float, row: float) -> float:
        true_column, true_row = CAMERA.pixel_of(self.tip_m)
        return float(np.hypot(column - true_column, row - true_row))


def random_scene(
    random: np.random.Generator,
    distance_m: float,
    tilt_deg: float,
    noise_mm: float,
    *,
    fist: bool = False,
) -> Scene:
    """A person who points `tilt_deg` away from the sensor; all else about the pose is random."""
    tip_m = distance_m * np.array([*random.uniform(-0.25, 0.25, 2), 1])
    ray, around = unit(tip_m), random.uniform(-0.15 * np.pi, 1.15 * np.pi)
    sideways = unit(np.cross(ray, [np.sin(around), -np.cos(around), 0]))
    direction = np.sin(np.radians(tilt_deg)) * sideways - np.cos(np.radians(tilt_deg)) * ray
    hand = pointing_hand(
        tip_m,
        direction,
        str(random.choice(["left", "right"])),
        rotation_deg=random.uniform(-180, 180),
        forearm=direction + random.uniform(-0.4, 0.4, 3) - 0.3 * ray,
        thumb_out=not fist and random.random() < 0.3,
        fist=fist,
        size=random.uniform(0.85, 1.15),
    )
    neck_m = np.array([tip_m[0] + random.uniform(-0.2, 0.2), tip_m[1], hand.elbow_m[2] + 0.25])
    shoulder_m = neck_m + np.array([np.sign(hand.elbow_m[0] - neck_m[0]) * 0.17, -0.07, 0])
    capsules = [*hand.capsules, Capsule(hand.elbow_m, shoulder_m, 0.045), *upper_body(neck_m)]
    depth_mm = draw_capsules(empty_scene(wall_m=neck_m[2] + 1.0), capsules)
    return Scene(with_sensor_noise(depth_mm, random, noise_mm), tip_m)


def moving_hand(
    distance_m: float,
    side: str,
    rotations_deg: Sequence[float],
    openings_m: Sequence[float] | None = None,
    forearm: tuple[float, float, float] = (0.1, 0.9, -0.4),
) -> Recording:
    """One image for each rotation, with a skeleton whose arm is 1 cm off in each frame."""
    random = np.random.default_rng(0)
    outward = 1 if side == "right" else -1
    wrist_m = np.array([outward * 0.2, 0.0, distance_m])
    elbow_m = wrist_m - 0.26 * unit(np.array(forearm) * (outward, 1, 1))
    body_mm = draw_capsules(empty_scene(4.0), upper_body(np.array([0, 0.1, distance_m + 0.4])))
    frames = []
    for index, rotation_deg in enumerate(rotations_deg):
        opening_m = None if openings_m is None else openings_m[index]
        depth_mm = draw_hand(
            body_mm.copy(), wrist_m, elbow_m, side, opening_m=opening_m, rotation_deg=rotation_deg
        )
        joints_m = np.full((JOINT_COUNT, 3), np.nan)
        joints_m[[sided("elbow", side), sided("wrist", side)]] = elbow_m, wrist_m
        joints_m += random.normal(0, 0.01, joints_m.shape)
        depth_mm = with_sensor_noise(depth_mm, random, 1 + distance_m)
        frames.append(Frame(index / 30, joints_m, states_of(joints_m), depth_mm=depth_mm))
    images = [frame.depth_mm for frame in frames if frame.depth_mm is not None]
    return stack_frames(
        frames,
        depth=DepthStream(np.arange(len(frames)) / 30, images.__getitem__),
        calibration=Calibration(intrinsics_px=CAMERA.intrinsics_px),
        origin=Origin("simulator", simulated=True),
    )
