"""The real Kinect v2 images of a hand, and what is known about them."""

from collections.abc import Iterable

import numpy as np

from assessment.recording.importers.depth_png import read_depth_png
from assessment.recording.recording import Calibration, DepthImage, DepthStream, Recording
from tests.support.real_data import DATA

FOLDER = DATA / "depth" / "hand"
OPTICS = (363.9, 363.9, 255.4, 206.3)
POINTING, TURNING, NOBODY = range(60, 74), range(141, 175), (360, 370)
MODEL_LABELLED_TIPS = {60: (239, 92, 606), 68: (231, 93, 603)}  # column, row, mm


def real_image(number: int) -> DepthImage:
    return read_depth_png(FOLDER / f"{number:04d}.png")


def real_recording(numbers: Iterable[int], every_px: int = 1) -> Recording:
    """Keeping only every n-th pixel gives the hand the resolution of n times its distance."""
    images = [real_image(number)[::every_px, ::every_px].copy() for number in numbers]
    fx, fy, cx, cy = (value / every_px for value in OPTICS)
    return Recording(
        depth=DepthStream(np.arange(len(images)) / 30, images.__getitem__),
        calibration=Calibration(intrinsics_px=(fx, fy, cx, cy)),
    )
