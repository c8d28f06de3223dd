"""Draws rounded rods into a depth image, and spoils it as a sensor does. For simulation."""

from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from assessment.arrays import Floats
from assessment.recording.recording import DepthImage
from assessment.signals.depth.camera import FLIP_Y, Camera
from assessment.simulation.depth.room import CAMERA, SHAPE

_EDGE_MM = 60
_FAR_MM = np.uint16(8000)


@dataclass(frozen=True, eq=False)
class Capsule:
    """All points within a radius of a line, in the skeleton's space."""

    start_m: Floats
    end_m: Floats
    radius_m: float


def empty_scene(wall_m: float = 0.0) -> DepthImage:
    """A flat wall at this distance, or nothing in range."""
    return np.full(SHAPE, round(1000 * wall_m), np.uint16)


def draw_capsules(
    depth_mm: DepthImage, capsules: Iterable[Capsule], camera: Camera = CAMERA
) -> DepthImage:
    """Draws into `depth_mm`, wherever a capsule is nearer than what is there, and returns it."""
    for capsule in capsules:
        rows, columns = _bounds(capsule, camera)
        window_mm = depth_mm[rows, columns]
        if window_mm.size:
            rays = camera.rays(depth_mm.shape)[rows, columns].reshape(-1, 3) * FLIP_Y
            hit_mm = np.rint(1000 * _first_hit_m(rays, capsule)).reshape(window_mm.shape)
            nearer = hit_mm < np.where(window_mm == 0, _FAR_MM, window_mm)
            window_mm[nearer] = hit_mm[nearer]
    return depth_mm


def with_sensor_noise(
    depth_mm: DepthImage, random: np.random.Generator, noise_mm: float = 1.5
) -> DepthImage:
    """Gaussian noise, and along each edge pixels that are lost or fly between its two sides."""
    x, y, width, height = cv2.boundingRect((depth_mm > 0).view(np.uint8))
    drawn = np.s_[max(0, y - 1) : y + height + 1, max(0, x - 1) : x + width + 1]
    noisy_mm = np.zeros_like(depth_mm)
    noisy_mm[drawn] = _spoiled(depth_mm[drawn], random, noise_mm)
    return noisy_mm


def _spoiled(depth_mm: DepthImage, random: np.random.Generator, noise_mm: float) -> DepthImage:
    seen = depth_mm > 0
    noisy_mm = depth_mm.astype(np.float32)
    noisy_mm[seen] += noise_mm * random.standard_normal(np.count_nonzero(seen), np.float32)
    cross = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
    filled_mm = np.where(seen, depth_mm, _FAR_MM)
    nearest_mm = np.asarray(cv2.erode(filled_mm, cross))
    edge = np.nonzero(filled_mm - nearest_mm > _EDGE_MM)
    luck, share = random.random((2, len(edge[0])))
    flying_mm = nearest_mm[edge] + share * (filled_mm[edge] - nearest_mm[edge])
    noisy_mm[edge] = np.select([luck < 0.6, luck < 0.8], [0, flying_mm], noisy_mm[edge])
    return np.asarray(np.rint(noisy_mm.clip(0)), np.uint16)


def _bounds(capsule: Capsule, camera: Camera) -> tuple[slice, slice]:
    front_m = min(capsule.start_m[2], capsule.end_m[2]) - capsule.radius_m
    if front_m < 0.05:
        return np.s_[0:0, 0:0]
    ends_px = zip(camera.pixel_of(capsule.start_m), camera.pixel_of(capsule.end_m), strict=True)
    margin_px = 1.35 * capsule.radius_m * max(camera.fx, camera.fy) / front_m + 1
    columns, rows = (
        slice(max(0, int(min(ends) - margin_px)), max(0, int(max(ends) + margin_px + 1)))
        for ends in ends_px
    )
    return rows, columns


def _first_hit_m(rays: Floats, capsule: Capsule) -> Floats:
    """The depth at which each ray, scaled to z = 1, enters the capsule; infinity if it misses."""
    squares = np.einsum("...i,...i", rays, rays)
    start_m, end_m, radius_m2 = capsule.start_m, capsule.end_m, capsule.radius_m**2
    hit_m = np.minimum(
        _nearer_root(squares, rays @ start_m, start_m @ start_m - radius_m2),
        _nearer_root(squares, rays @ end_m, end_m @ end_m - radius_m2),
    )
    if (length_m := np.linalg.norm(end_m - start_m)) == 0:
        return hit_m
    axis = (end_m - start_m) / length_m
    along, offset_m = rays @ axis, start_m - (start_m @ axis) * axis
    side_m = _nearer_root(squares - along**2, rays @ offset_m, offset_m @ offset_m - radius_m2)
    from_start_m = np.where(np.isfinite(side_m), side_m, 0) * along - start_m @ axis
    on_side = (from_start_m >= 0) & (from_start_m <= length_m)
    return np.where(on_side, np.minimum(side_m, hit_m), hit_m)


def _nearer_root(a: Floats, b: Floats, c: Floats) -> Floats:
    """Of a·z² − 2b·z + c = 0."""
    discriminant = b * b - a * c
    root = (b - np.sqrt(np.maximum(discriminant, 0))) / np.maximum(a, 1e-12)
    return np.where((discriminant > 0) & (root > 0), root, np.inf)
