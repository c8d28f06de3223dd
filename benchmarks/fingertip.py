"""Prints the figures of docs/validation/dot-game.md: `python -m benchmarks.fingertip [--speed]`."""

import sys
import time
from collections.abc import Callable, Sequence

import cv2
import numpy as np

from assessment.recording.importers.depth_png import depth_files, read_depth_png
from assessment.recording.recording import DepthImage
from assessment.signals.depth.camera import Camera
from assessment.signals.hand.opening import finger_opening_m
from assessment.signals.hand.rotation import palm_rotation_deg
from assessment.signals.hand.tracker import FingertipTracker
from assessment.simulation.depth.room import CAMERA
from assessment.skeleton import FRAME_RATE_HZ
from tests.support import real_hands as real
from tests.support.rendered_hands import moving_hand, random_scene

DISTANCES_M = (0.6, 1.0, 1.5)
TILTS_DEG = {
    "at the sensor, 0-15°": (0, 15),
    "slanting, 15-60°": (15, 60),
    "across, 60-90°": (60, 90),
}
SCENES = 60
WRONG_PX = 6


def real_tips() -> None:
    tracker = FingertipTracker(Camera(real.OPTICS))
    tips = {
        int(path.stem): tracker.track(read_depth_png(path)) for path in depth_files(real.FOLDER)
    }
    for number, (column, row, depth_mm) in real.MODEL_LABELLED_TIPS.items():
        tip = tips[number]
        assert tip is not None
        error_px = np.hypot(tip.column - column, tip.row - row)
        print(
            f"Frame {number}: {error_px:.1f} px and {1000 * tip.position_m[2] - depth_mm:+.0f} mm"
        )
    others = [number for number in tips if number not in (*real.POINTING, *real.NOBODY)]
    for name, numbers in (("pointing", real.POINTING), ("other", others), ("empty", real.NOBODY)):
        found = sum(tips[number] is not None for number in numbers)
        print(f"A tip in {found} of {len(numbers)} {name} frames")


def rendered_tips() -> None:
    random = np.random.default_rng(2024)
    for distance_m in DISTANCES_M:
        for name, tilts_deg in TILTS_DEG.items():
            errors_px = []
            for _ in range(SCENES):
                scene = random_scene(
                    random, distance_m, random.uniform(*tilts_deg), random.uniform(1, 5)
                )
                if tip := FingertipTracker(CAMERA).track(scene.depth_mm):
                    errors_px.append(scene.error_px(tip.column, tip.row))
            median_px, worst_px = np.percentile(errors_px, [50, 95])
            wrong = sum(error_px > WRONG_PX for error_px in errors_px)
            print(
                f"{distance_m} m, {name}: found {len(errors_px)} of {SCENES}, {wrong} wrong; "
                f"median {median_px:.2f} px, 95% within {worst_px:.2f} px"
            )
    fists = (
        random_scene(
            random, random.uniform(0.6, 1.5), random.uniform(0, 90), random.uniform(1, 5), fist=True
        )
        for _ in range(50 * SCENES)
    )
    false = sum(FingertipTracker(CAMERA).track(f.depth_mm) is not None for f in fists)
    print(f"A tip on {false} of {50 * SCENES} fists")


def hand_signals() -> None:
    full_deg = palm_rotation_deg(real.real_recording(real.TURNING), "right")[1]
    thinned_deg = palm_rotation_deg(real.real_recording(real.TURNING, every_px=4), "right")[1]
    print(
        f"Real turn: {np.ptp(full_deg):.0f}°, ending {abs(full_deg[-1] - full_deg[0]):.0f}° off; "
        f"at a quarter of the resolution, {np.std(thinned_deg - full_deg):.0f}° RMS from that"
    )
    turns_deg, gaps_m = np.arange(0, -181, -10.0), np.arange(0, 0.101, 0.005)
    for distance_m in (0.8, 1.4, 2.0):
        turned_deg = palm_rotation_deg(
            moving_hand(distance_m, "right", turns_deg.tolist()), "right"
        )[1]
        tapping = moving_hand(distance_m, "left", [70] * len(gaps_m), gaps_m.tolist())
        found_m = finger_opening_m(tapping, "left")[1]
        closed = found_m == 0
        print(
            f"{distance_m} m, rendered: rotation {np.std(turned_deg - turns_deg):.1f}° RMS; "
            f"opening {1000 * np.sqrt(np.mean((found_m - gaps_m)[~closed] ** 2)):.1f} mm RMS, "
            f"and 0 up to {1000 * gaps_m[closed].max():.0f} mm"
        )


def speed() -> None:
    cv2.setNumThreads(1)
    everything = [read_depth_png(path) for path in depth_files(real.FOLDER)]
    for name, images in (
        ("all real frames", everything),
        (
            "the same out of order, so that few are followed",
            [everything[37 * at % len(everything)] for at in range(len(everything))],
        ),
        ("pointing frames", [real.real_image(number) for number in real.POINTING] * 5),
        ("empty frames", [real.real_image(number) for number in real.NOBODY] * 20),
    ):
        ours_s = _seconds_each(FingertipTracker(Camera(real.OPTICS)).track, images)
        peer_s = _seconds_each(_highest_hull_point, images)
        print(
            f"{name}: {1000 * ours_s:.1f} ms, {1 / (FRAME_RATE_HZ * ours_s):.1f}× real time; "
            f"{ours_s / peer_s:.1f}× the time of OpenCV's contour and hull"
        )


def _highest_hull_point(depth_mm: DepthImage) -> object:
    """The usual recipe, as a yardstick of time. It gives a point whether there is a hand or not."""
    clean_mm = np.asarray(cv2.medianBlur(depth_mm, 3))
    nearest_mm = clean_mm[clean_mm > 0].min()
    slab = (clean_mm > 0) & (clean_mm < nearest_mm + 120)
    contours, _ = cv2.findContours(slab.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    hull = np.asarray(cv2.convexHull(max(contours, key=cv2.contourArea)))[:, 0]
    return hull[hull[:, 1].argmin()]


def _seconds_each(work: Callable[[DepthImage], object], images: Sequence[DepthImage]) -> float:
    """Processor time; the median of seven passes."""
    passes_s = []
    for _ in range(7):
        start_s = time.process_time()
        for image in images:
            work(image)
        passes_s.append(time.process_time() - start_s)
    return float(np.median(passes_s)) / len(images)


if __name__ == "__main__":
    if "--speed" not in sys.argv:
        real_tips()
        rendered_tips()
        hand_signals()
    speed()
