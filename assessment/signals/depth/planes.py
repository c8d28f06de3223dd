"""Planes in a depth image: RANSAC on a grid of oriented points, refined by least squares."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from assessment.arrays import Floats, Mask
from assessment.recording.recording import DepthImage
from assessment.signals.depth.camera import Camera

Cells = NDArray[np.intp]

_SAMPLED_COLUMNS = 256
_CELL = 3  # samples a side, so 512 × 424 pixels become 85 × 70 cells
_HYPOTHESES = 32
_MAX_PLANES = 8
_BAND_M = 0.025  # multipath bends a real floor by about this much
_SAME_FACING = np.cos(np.radians(30))
_MIN_CELLS = 20


@dataclass(frozen=True, eq=False)
class Plane:
    normal: Floats  # unit, towards the camera's side
    distance_m: float  # of the camera
    cells: Cells  # those that lie on it

    def heights_m(self, points_m: Floats) -> Floats:
        """Above the plane; negative on the side that it should hide."""
        return points_m @ self.normal + self.distance_m


class Cloud:
    """A depth image as a grid of cells, each with a point and the surface's normal there."""

    def __init__(self, depth_mm: DepthImage, camera: Camera) -> None:
        import cv2

        step_px = max(1, round(depth_mm.shape[1] / _SAMPLED_COLUMNS))
        self._samples_mm = np.ascontiguousarray(depth_mm[::step_px, ::step_px])
        self._rays = camera.rays(depth_mm.shape, step_px)
        rows, columns = self.shape = tuple(side // _CELL for side in self._samples_mm.shape)
        centres = np.s_[1 : rows * _CELL : _CELL, 1 : columns * _CELL : _CELL]

        # Scattered holes are filled first, or they would drag the median towards the camera.
        filling = cv2.dilate(self._samples_mm, np.ones((1, 3), np.uint8))
        filled = np.where(self._samples_mm > 0, self._samples_mm, filling)
        depth_m = cv2.medianBlur(filled, 5)[centres] * 1e-3
        grid = np.moveaxis(self._rays[centres], -1, 0) * np.where(depth_m > 0, depth_m, np.nan)

        across = grid[:, 1:-1, 2:] - grid[:, 1:-1, :-2]
        down = grid[:, 2:, 1:-1] - grid[:, :-2, 1:-1]
        areas: Floats = np.full(grid.shape, np.nan)
        for axis in range(3):
            areas[axis, 1:-1, 1:-1] = (
                down[axis - 2] * across[axis - 1] - down[axis - 1] * across[axis - 2]
            )
        areas = np.reshape(areas, (3, -1))
        sizes = np.sqrt(np.einsum("ij,ij->j", areas, areas))
        self.points_m: Floats = grid.reshape(3, -1).T  # NaN where there is no reading
        self.normals: Floats = (areas / sizes).T
        self.areas_m2: Floats = sizes / 4

    def planes(self, among: Mask) -> Iterator[Plane]:
        """The planes that these cells form, the largest first. The same ones on every run."""
        random = np.random.default_rng(0)
        cells = np.flatnonzero(among & np.isfinite(self.points_m[:, 2]))
        for _ in range(_MAX_PLANES):
            if len(cells) < _MIN_CELLS:
                return
            points_m, normals = self.points_m[cells], self.normals[cells]
            # A point with its normal fixes a plane, so few draws find even a small one.
            drawn = random.integers(len(cells), size=_HYPOTHESES)
            distances_m = -np.einsum("ij,ij->i", points_m[drawn], normals[drawn])
            votes = _lie_on(points_m, normals, normals[drawn], distances_m[:, None])
            inside = votes[np.argmax(np.count_nonzero(votes, axis=1))]
            for _ in range(3):
                if np.count_nonzero(inside) < _MIN_CELLS // 2:
                    return
                normal, distance_m = _normal_form(_least_squares(points_m[inside]))
                inside = _lie_on(points_m, normals, normal, distance_m)
            if np.count_nonzero(inside) >= _MIN_CELLS:
                yield Plane(normal, distance_m, cells[inside])
            cells = cells[~inside]

    def refined(self, plane: Plane) -> Plane:
        """Fitted again to the unfiltered readings of its cells, less their outliers."""
        rows, columns = np.divmod(plane.cells, self.shape[1])
        width = self._samples_mm.shape[1]
        corners = np.array([0, 2, 2 * width, 2 * width + 2])
        samples = ((rows * width + columns)[:, None] * _CELL + corners).ravel()
        depth_m = self._samples_mm.ravel()[samples] * 1e-3
        points_m = self._rays.reshape(-1, 3).take(samples, axis=0) * depth_m[:, None]
        points_m = points_m.compress(depth_m > 0, axis=0)
        if len(points_m) < _MIN_CELLS:
            return plane
        fit = -plane.normal / plane.distance_m
        for _ in range(3):
            misses = np.abs(points_m @ fit - 1)
            typical = np.partition(misses, len(misses) // 2)[len(misses) // 2]
            fit = _least_squares(points_m.compress(misses <= 4 * typical, axis=0))
        return Plane(*_normal_form(fit), plane.cells)


def _lie_on(points_m: Floats, normals: Floats, normal: Floats, distance_m: Floats | float) -> Mask:
    near = np.abs(normal @ points_m.T + distance_m) < _BAND_M
    return np.asarray(near & (normal @ normals.T > _SAME_FACING))


def _least_squares(points_m: Floats) -> Floats:
    """Solves point · fit = 1. Its residual is the relative error along the ray, as the noise is."""
    moments = points_m.T @ points_m + 1e-9 * np.eye(3)
    return np.linalg.solve(moments, np.ones(len(points_m)) @ points_m).astype(np.float64)


def _normal_form(fit: Floats) -> tuple[Floats, float]:
    distance_m = 1 / float(np.sqrt(fit @ fit))
    return -fit * distance_m, distance_m
