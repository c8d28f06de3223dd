"""The fingertip in each depth image of a folder, and pictures by which to check it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from app.errors import ClinicError
from assessment.errors import InputError
from assessment.recording.importers.depth_png import check_intrinsics, depth_files, read_depth_png
from assessment.recording.recording import DepthImage, Intrinsics
from assessment.signals.depth.camera import Camera
from assessment.signals.hand.fingers import Fingertip
from assessment.signals.hand.tracker import FingertipTracker
from messages import msg

_NO_FINGER = msg("no pointing finger is in view")
_SHADED_MM = 700  # from just before the tip, backwards


@dataclass(frozen=True, eq=False)
class TrackedFile:
    name: str
    tip: Fingertip | None
    reason: str | None = None  # why there is no tip
    readable: bool = True


def track_folder(folder: Path, optics: Intrinsics, overlays: Path | None) -> list[TrackedFile]:
    """A stray file does not cost the others their result; a folder of nothing else is refused."""
    if overlays is not None and overlays.resolve() == folder.resolve():
        raise ClinicError(
            "{overlays}: the overlays need a folder apart from the depth images", overlays
        )
    tracked = list(_tracked(depth_files(folder), optics, overlays))
    if not any(each.readable for each in tracked):
        first = tracked[0]
        raise InputError(
            "{folder}: no depth image can be used; {name}: {reason}",
            folder,
            first.name,
            first.reason,
        )
    return tracked


def shaded(depth_mm: DepthImage, near_mm: float, span_mm: float) -> NDArray[np.uint8]:
    """White at `near_mm`, darker behind it, and black where there is no reading."""
    depths_mm = np.arange(2**16)
    greys = (255 - 215 * np.clip((depths_mm - near_mm) / span_mm, 0, 1)) * (depths_mm > 0)
    return np.asarray(greys.astype(np.uint8)[depth_mm])


def _tracked(files: list[Path], optics: Intrinsics, overlays: Path | None) -> Iterator[TrackedFile]:
    tracker = FingertipTracker(Camera(optics))
    for path in files:
        try:
            depth_mm = read_depth_png(path)
            check_intrinsics(optics, depth_mm.shape)
        except InputError as error:
            cause = str(error).removeprefix(f"{path}: ").removeprefix(f"{path.name}: ")
            yield TrackedFile(path.name, None, cause, readable=False)
            continue
        tip = tracker.track(depth_mm)
        if overlays is not None:
            _write_overlay(overlays / f"{path.stem}-tip.png", depth_mm, tip)
        yield TrackedFile(path.name, tip, None if tip else _NO_FINGER)


def _write_overlay(path: Path, depth_mm: DepthImage, tip: Fingertip | None) -> None:
    near_mm = 1000 * tip.position_m[2] - 100 if tip else 500.0
    picture = np.dstack([shaded(depth_mm, near_mm, _SHADED_MM if tip else 3000)] * 3)
    if tip is not None:
        cv2.circle(picture, (round(tip.column), round(tip.row)), 6, (255, 40, 40), 2, cv2.LINE_AA)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(picture).save(path)
    except OSError as error:
        raise ClinicError(
            "{path}: the overlay cannot be written ({cause})", path, error.strerror
        ) from error
