"""Floor calibration: accuracy, and speed beside Open3D's segment_plane where that is installed.

OMP_NUM_THREADS=1 python -m benchmarks.floor
"""

import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import cv2
import numpy as np

from assessment.arrays import Floats, unit
from assessment.recording.importers.depth_png import depth_files, read_depth_png
from assessment.recording.recording import DepthImage
from assessment.signals.depth.camera import Camera
from assessment.signals.depth.floor_calibration import NoFloorError, calibrate_floor
from assessment.simulation.depth.room import CAMERA, Room, cluttered_room
from tests.support.real_data import DATA

ROOMS, TIMED_ROOMS = 200, 40
PUBLISHED_UP = unit(np.array([0.005, -0.938, -0.347]))
# Every n-th pixel, and RANSAC iterations.
OPEN3D_SETTINGS = [(4, 100), (4, 1000), (8, 100), (8, 300), (8, 1000), (12, 100), (12, 1000)]

Answer = tuple[Floats, float | None] | None  # up, and the height
Scenes = list[tuple[Room, DepthImage]]


def degrees_between(one: Floats, other: Floats) -> float:
    return float(np.degrees(np.arccos(min(1.0, float(one @ other)))))


def ours(depth_mm: DepthImage) -> Answer:
    try:
        pose = calibrate_floor(depth_mm, CAMERA)
    except NoFloorError:
        return None
    return pose.up, pose.height_m


def with_open3d(depth_mm: DepthImage, step_px: int, iterations: int, planes: int = 10) -> Answer:
    """Peels the largest planes off one by one, and takes the lowest level one."""
    open3d: Any = import_module("open3d")
    sampled_mm = depth_mm[::step_px, ::step_px]
    points_m = (CAMERA.rays(depth_mm.shape, step_px) * sampled_mm[..., None])[sampled_mm > 0] / 1000
    cloud = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(points_m))
    open3d.utility.random.seed(0)
    level = []
    for _ in range(planes):
        if len(cloud.points) < 0.03 * len(points_m):
            break
        plane, inliers = cloud.segment_plane(0.02, 3, iterations)
        plane = plane * np.sign(plane[3])
        if plane[1] < -0.7 and len(inliers) > 0.01 * len(points_m):
            level.append((plane[:3], float(plane[3])))
        cloud = cloud.select_by_index(inliers, invert=True)
    return max(level, key=lambda found: found[1], default=None)


def judged(scenes: Scenes, method: Callable[[DepthImage], Answer]) -> tuple[Floats, float]:
    """Each room's errors in degrees and metres, infinite for no answer; and CPU ms an image."""
    method(scenes[0][1])
    started_s = time.process_time()
    answers = [method(depth_mm) for _, depth_mm in scenes]
    spent_ms = 1000 * (time.process_time() - started_s) / len(scenes)
    errors = np.full((len(scenes), 2), np.inf)
    for row, ((room, _), answer) in zip(errors, zip(scenes, answers, strict=True), strict=True):
        if answer is not None:
            row[0] = degrees_between(answer[0], room.up)
            row[1] = np.inf if answer[1] is None else abs(answer[1] - room.height_m)
    return errors, spent_ms


def report(name: str, errors: Floats, spent_ms: float) -> None:
    within = np.all(errors <= (1, 0.02), axis=1).sum()
    degrees, metres = np.median(errors, axis=0)
    print(
        f"{name:44} {within:3}/{len(errors)} within 1° and 2 cm; "
        f"median {degrees:.2f}°, {1000 * metres:.1f} mm; {spent_ms:.1f} ms"
    )


def real_images() -> None:
    office = read_depth_png(DATA / "depth" / "room" / "room.png")
    poses = [calibrate_floor(office, Camera((529.5, 529.5, 365, 265))) for _ in range(20)]
    print(
        f"office: {degrees_between(poses[0].up, PUBLISHED_UP):.2f}° from the published vertical; "
        f"{len({pose.up.tobytes() for pose in poses})} distinct answer in 20 runs"
    )
    camera = Camera((363.9, 363.9, 255.4, 206.3))
    poses = [
        calibrate_floor(read_depth_png(f), camera) for f in depth_files(DATA / "depth" / "hand")
    ]
    usual = unit(np.median([pose.up for pose in poses], axis=0))
    spread = [degrees_between(pose.up, usual) for pose in poses]
    print(
        f"hand frames: {dict(Counter(pose.surface for pose in poses))}; from their median vertical "
        f"{np.median(spread):.2f}° typically, {max(spread):.2f}° at most"
    )


def main() -> None:
    cv2.setNumThreads(1)
    real_images()
    scenes = [
        (room, room.depth_mm()) for room in map(cluttered_room, range(10_000, 10_000 + ROOMS))
    ]
    errors, spent_ms = judged(scenes, ours)
    report("simulated rooms", errors, spent_ms)
    for (room, _), (degrees, metres) in zip(scenes, errors, strict=True):
        if degrees > 1 or metres > 0.02:
            points_m = CAMERA.rays((424, 512)) * room.true_depth_m()[..., None]
            share = np.mean(np.abs(points_m @ room.up + room.height_m) < 1e-6)
            print(f"  room {room.seed}: {degrees:.2f}°, {metres:.3f} m; floor is {share:.1%} of it")
    if find_spec("open3d") is None:
        print("Open3D is not installed, so the speed is not compared.")
        return
    scenes = scenes[:TIMED_ROOMS]
    report("Kinecog", *judged(scenes, ours))
    one_call = partial(with_open3d, step_px=1, iterations=100, planes=1)
    report("Open3D, one call on the whole cloud", *judged(scenes, one_call))
    for step_px, iterations in OPEN3D_SETTINGS:
        peer = partial(with_open3d, step_px=step_px, iterations=iterations)
        report(f"Open3D, every {step_px}th pixel, {iterations} iterations", *judged(scenes, peer))


if __name__ == "__main__":
    main()
