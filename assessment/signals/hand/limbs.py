"""Cuts limbs out of a depth image: slim surfaces that stand clear of what lies around them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from assessment.arrays import Floats, Mask
from assessment.recording.recording import DepthImage
from assessment.signals.depth.camera import Camera
from assessment.signals.hand.vectors import distances

NEAREST_MM = 350
LIMB_RADIUS_M = 0.27  # around the seed: a whole hand and some forearm
SURFACE_STEP_MM = 30  # neighbouring pixels that differ by more lie on different surfaces

_NOTHING_MM = np.iinfo(np.uint16).max
_BLOCK_PX = 8
_NEIGHBOURS = np.ones((3, 3), np.uint8)
_RING_M, _RING_BEHIND_MM, _RING_CLEAR_SHARE = 0.13, 70, 0.5
_RING = np.exp(2j * np.pi * np.arange(16) / 16)
_FINGER_LENGTH_MM = 120
_BEFORE_CHEST_M = 0.09
_SMALLEST_M2, _LARGEST_M2 = 22e-4, 600e-4
_PATCH_M2, _MOST_PATCHES = 0.18e-4, 5
_SEEDS_APART_M = 0.13
_MOST_SEEDS, _MOST_LIMBS = 20, 9


@dataclass(frozen=True)
class Hint:
    """A place to look first: as if what lies there were `head_start_m` nearer to the sensor."""

    position_m: Floats
    radius_m: float
    head_start_m: float
    binding: bool = False  # look nowhere else


@dataclass(frozen=True, eq=False)
class Limb:
    """One connected surface. The images are cropped to it; the rest has a row for each pixel."""

    mask: Mask
    depth_mm: NDArray[np.float32]
    corner_px: tuple[int, int]  # (column, row) of the crop in the whole image
    columns: NDArray[np.intp]  # in the crop
    rows: NDArray[np.intp]
    points_m: Floats
    firm: Mask  # false where a pixel mixes two surfaces
    seed_m: Floats  # a point that is nearer to the sensor than its surroundings
    cut_z_m: float  # what lies deeper was left out
    camera: Camera
    scene_mm: DepthImage  # the whole image, with no reading as the greatest depth

    def pixel_m(self, z_m: float) -> float:
        """The side of a pixel at this depth."""
        return float(z_m / np.sqrt(self.camera.fx * self.camera.fy))

    def area_m2(self, chosen: Mask) -> float:
        """Of the chosen points, as the sensor sees them."""
        z_m = self.points_m[:, 2][chosen]
        return float(z_m @ z_m / (self.camera.fx * self.camera.fy))

    def around_mm(self, point_m: Floats, radius_m: float) -> DepthImage:
        """The scene's depths on a circle around a point; 0 outside the image."""
        centre_px = np.array([complex(*self.camera.pixel_of(point_m))])
        ring_px = centre_px + radius_m / self.pixel_m(point_m[2]) * _RING
        return _sampled(self.scene_mm, ring_px)


def find_limbs(
    depth_mm: DepthImage, camera: Camera, hints: Sequence[Hint], farthest_mm: int
) -> Iterator[Limb]:
    """The likeliest first. A knee or a head passes too: the caller judges the shape."""
    if min(depth_mm.shape) < _BLOCK_PX:
        return
    clean_mm = _cleaned(depth_mm)
    pixels, seeds_m = _seeds(clean_mm, camera, hints, farthest_mm)
    untried = np.ones(len(pixels), dtype=bool)
    found = 0
    for _ in range(_MOST_SEEDS):
        if found == _MOST_LIMBS or not untried.any():
            return
        index = int(np.argmax(untried))
        speckle = in_speckle(depth_mm, seeds_m[index], camera)
        limb = None if speckle else _grow(clean_mm, pixels[index], camera)
        spent_m = 2 * _SEEDS_APART_M if speckle else _SEEDS_APART_M if limb else 0.04
        untried &= distances(seeds_m, seeds_m[index]) > spent_m
        if limb is not None:
            found += 1
            yield limb


def patch_around(
    depth_mm: DepthImage, camera: Camera, point_m: Floats, reach_m: float
) -> Limb | None:
    """Whatever lies about a point, as the one limb of a small image of its own."""
    rows, columns = _box(point_m, reach_m, camera)
    if min(depth_mm[rows, columns].shape) < 3:
        return None
    clean_mm = _cleaned(depth_mm[rows, columns])
    window_mm = clean_mm.astype(np.float32)
    mask = np.abs(window_mm - 1000 * point_m[2]) <= 1000 * reach_m
    if not mask.any():
        return None
    shifted = camera.cropped(columns.start, rows.start)
    return _as_limb(clean_mm, shifted, window_mm, mask, (0, 0), point_m, point_m[2] + reach_m)


def in_speckle(depth_mm: DepthImage, point_m: Floats, camera: Camera) -> bool:
    """Dark and glancing surfaces return a rash of readings, in which any shape can be found."""
    pixel_m = point_m[2] / camera.fx
    level = np.abs(depth_mm[_box(point_m, 0.1, camera)] - np.float32(1000 * point_m[2])) < 100
    _, patches = cv2.connectedComponents(level.view(np.uint8), connectivity=4)
    sizes_px = np.bincount(patches[level])
    return bool(np.count_nonzero(sizes_px >= max(2, _PATCH_M2 / pixel_m**2)) > _MOST_PATCHES)


def connected(depth_mm: NDArray[np.float32], column: int, row: int, step_mm: float) -> Mask:
    """The pixels that this one reaches by steps in depth of at most `step_mm`."""
    reached = np.zeros((depth_mm.shape[0] + 2, depth_mm.shape[1] + 2), np.uint8)
    flags = 8 | cv2.FLOODFILL_MASK_ONLY | 1 << 8
    cv2.floodFill(depth_mm, reached, (column, row), (0,), (step_mm,), (step_mm,), flags)
    return reached[1:-1, 1:-1].view(np.bool_)


def _box(point_m: Floats, reach_m: float, camera: Camera) -> tuple[slice, slice]:
    reach_px = round(reach_m * camera.fx / point_m[2])
    columns, rows = (
        slice(max(0, round(at) - reach_px), max(0, round(at) + reach_px + 1))
        for at in camera.pixel_of(point_m)
    )
    return rows, columns


def _cleaned(depth_mm: DepthImage) -> DepthImage:
    """A median, against stray readings and pinholes. No reading becomes the greatest depth."""
    wrapped_mm = np.subtract(depth_mm, np.uint16(NEAREST_MM), order="C")  # 0 wraps around
    median_mm = cv2.medianBlur(wrapped_mm, 3)
    return np.asarray(cv2.add(median_mm, (NEAREST_MM,), dst=wrapped_mm), np.uint16)  # saturates


def _seeds(
    clean_mm: DepthImage, camera: Camera, hints: Sequence[Hint], farthest_mm: int
) -> tuple[NDArray[np.intp], Floats]:
    """Blocks that stick out, by their corners and as points, in the order in which to try them."""
    height, width = (size // _BLOCK_PX * _BLOCK_PX for size in clean_mm.shape)
    bands_mm = clean_mm[:height, :width].reshape(-1, _BLOCK_PX, width).min(axis=1)
    nearest_mm = np.minimum.reduce([bands_mm[:, at::_BLOCK_PX] for at in range(_BLOCK_PX)])
    hollow = nearest_mm <= cv2.erode(nearest_mm, _NEIGHBOURS) + np.float32(10)
    rows, columns = (_BLOCK_PX * at for at in np.nonzero(hollow & (nearest_mm <= farthest_mm)))
    z_m = nearest_mm[rows // _BLOCK_PX, columns // _BLOCK_PX] / 1000
    centres = (columns + _BLOCK_PX / 2) + 1j * (rows + _BLOCK_PX / 2)
    points_m = camera.points_of(centres.real, centres.imag, z_m)
    rank_m = z_m.copy()
    for hint in hints:
        near = distances(points_m, hint.position_m) <= hint.radius_m
        rank_m[near] -= hint.head_start_m
        if hint.binding:
            rank_m[~near] = np.inf
    order = np.flatnonzero(np.isfinite(rank_m))
    ring = centres[order, None] + (_RING_M * camera.fx / z_m[order, None]) * _RING
    behind = _sampled(clean_mm, ring) > 1000 * z_m[order, None] + _RING_BEHIND_MM
    order = order[behind.mean(axis=1) >= _RING_CLEAR_SHARE]
    order = order[np.argsort(rank_m[order], kind="stable")]
    return np.column_stack([columns[order], rows[order]]), points_m[order]


def _sampled(image_mm: DepthImage, pixels: NDArray[np.complex128]) -> DepthImage:
    height, width = image_mm.shape
    columns, rows = np.rint(pixels.real).astype(np.intp), np.rint(pixels.imag).astype(np.intp)
    inside = (columns >= 0) & (columns < width) & (rows >= 0) & (rows < height)
    return np.asarray(image_mm[rows * inside, columns * inside] * inside)


def _nearest_in_block(clean_mm: DepthImage, left: int, top: int) -> tuple[int, int]:
    block_mm = clean_mm[top : top + _BLOCK_PX, left : left + _BLOCK_PX]
    row, column = divmod(int(block_mm.argmin()), block_mm.shape[1])
    return int(left + column), int(top + row)


def _grow(clean_mm: DepthImage, block_px: NDArray[np.intp], camera: Camera) -> Limb | None:
    """The surface that holds the nearest pixel of the block with this corner."""
    column, row = _nearest_in_block(clean_mm, *block_px)
    seed_mm = float(clean_mm[row, column])
    seed_m = camera.points_of(column, row, seed_mm / 1000)
    rows, columns = _box(seed_m, LIMB_RADIUS_M, camera)
    left, top, window_mm = columns.start, rows.start, clean_mm[rows, columns].astype(np.float32)
    pixel_m2 = (seed_mm / 1000) ** 2 / (camera.fx * camera.fy)
    for depth_m in (LIMB_RADIUS_M, _BEFORE_CHEST_M):  # the second, if the first takes in the trunk
        cv2.threshold(window_mm, seed_mm + 1000 * depth_m, 0, cv2.THRESH_TOZERO_INV, window_mm)
        mask = connected(window_mm, column - left, row - top, SURFACE_STEP_MM)
        if np.count_nonzero(mask) * pixel_m2 < _SMALLEST_M2:
            # A finger that points at the sensor hides its sides: its fist lies one leap behind.
            mask = connected(window_mm, column - left, row - top, _FINGER_LENGTH_MM)
        area_m2 = np.count_nonzero(mask) * pixel_m2
        if area_m2 <= _LARGEST_M2:
            break
    if not _SMALLEST_M2 / 2 <= area_m2 <= _LARGEST_M2:
        return None

    limb = _as_limb(clean_mm, camera, window_mm, mask, (left, top), seed_m, seed_m[2] + depth_m)
    return limb if limb.area_m2(np.ones_like(limb.firm)) >= _SMALLEST_M2 else None


def _as_limb(
    clean_mm: DepthImage,
    camera: Camera,
    window_mm: NDArray[np.float32],
    mask: Mask,
    corner_px: tuple[int, int],
    seed_m: Floats,
    cut_z_m: float,
) -> Limb:
    x, y, width, height = cv2.boundingRect(mask.view(np.uint8))
    crop = np.s_[y : y + height, x : x + width]
    mask, window_mm = mask[crop].copy(), window_mm[crop]
    left, top = corner_px[0] + x, corner_px[1] + y
    mixed = _flatten_rim(mask, window_mm, pixel_mm=1000 * seed_m[2] / camera.fx)
    rows, columns = np.divmod(np.flatnonzero(mask), width)
    points_m = camera.points_of(columns + left, rows + top, window_mm[mask] / np.float64(1000))
    inside = distances(points_m, seed_m) <= LIMB_RADIUS_M
    mask[rows[~inside], columns[~inside]] = False
    return Limb(
        mask=mask,
        depth_mm=np.where(mask, window_mm, np.float32(_NOTHING_MM)),
        corner_px=(left, top),
        columns=columns[inside],
        rows=rows[inside],
        points_m=points_m.T.compress(inside, axis=1).T,
        firm=~mixed[mask],
        seed_m=seed_m,
        cut_z_m=cut_z_m,
        camera=camera,
        scene_mm=clean_mm,
    )


def _flatten_rim(mask: Mask, depth_mm: NDArray[np.float32], pixel_mm: float) -> Mask:
    """A pixel on an edge mixes near and far, and trails centimetres behind the skin.

    On the outline it takes its nearest neighbour's depth. Returns those that remain inside.
    """
    depth_mm[~mask] = _NOTHING_MM
    front_mm = cv2.erode(depth_mm, _NEIGHBOURS)
    steep = mask & (depth_mm - front_mm > 4 * pixel_mm + 4)
    inner = cv2.erode(mask.view(np.uint8), _NEIGHBOURS, borderValue=(0,)).view(np.bool_)
    np.copyto(depth_mm, front_mm, where=steep & ~inner)
    return np.asarray(steep & inner)
