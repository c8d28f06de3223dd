"""A simulated room as a depth camera sees it, with a known floor.

Room axes: x right, y up from the floor, z away from the sensor, which is above the origin.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.spatial.transform import Rotation

from assessment.arrays import Floats
from assessment.recording.recording import DepthImage
from assessment.sensors import profile_of
from assessment.signals.depth.camera import FLIP_Y, Camera

Point = tuple[float, float, float]
_SENSOR = profile_of()
assert _SENSOR.depth_shape and _SENSOR.depth_intrinsics_px
SHAPE, CAMERA = _SENSOR.depth_shape, Camera(_SENSOR.depth_intrinsics_px)
_RANGE_M = (0.5, 8.0)


@dataclass(frozen=True)
class Box:
    low_m: Point
    high_m: Point

    def crossing(self, eye_m: Floats, rays: Floats) -> tuple[Floats, Floats]:
        """Depths at which each ray, a column of `rays`, enters and leaves."""
        with np.errstate(divide="ignore", invalid="ignore"):
            low, high = ((side - eye_m)[:, None] / rays for side in (self.low_m, self.high_m))
        return np.fmin(low, high).max(axis=0), np.fmax(low, high).min(axis=0)

    def depth_m(self, eye_m: Floats, rays: Floats) -> Floats:
        enters, leaves = self.crossing(eye_m, rays)
        return np.where((enters > 0) & (enters < leaves), enters, np.inf)


@dataclass(frozen=True)
class Ellipsoid:
    centre_m: Point
    radii_m: Point

    def depth_m(self, eye_m: Floats, rays: Floats) -> Floats:
        start, step = (eye_m - self.centre_m) / self.radii_m, rays / np.array(self.radii_m)[:, None]
        a, b = np.sum(step * step, axis=0), start @ step
        discriminant = b * b - a * (start @ start - 1)
        depth_m = (-b - np.sqrt(np.abs(discriminant))) / a
        return np.where((discriminant > 0) & (depth_m > 0), depth_m, np.inf)


Shape = Box | Ellipsoid


def table(x_m: float, z_m: float, width_m: float, length_m: float, top_m: float) -> list[Shape]:
    left_m, right_m, far_m = x_m - width_m / 2, x_m + width_m / 2, z_m + length_m
    legs = [
        Box((x, 0, z), (x + 0.05, top_m - 0.04, z + 0.05))
        for x in (left_m, right_m - 0.05)
        for z in (z_m, far_m - 0.05)
    ]
    return [Box((left_m, top_m - 0.04, z_m), (right_m, top_m, far_m)), *legs]


def person(x_m: float, z_m: float) -> list[Shape]:
    legs = [Ellipsoid((x_m + side, 0.45, z_m), (0.09, 0.5, 0.1)) for side in (-0.1, 0.1)]
    trunk = Ellipsoid((x_m, 1.13, z_m), (0.25, 0.4, 0.15))
    return [*legs, trunk, Ellipsoid((x_m, 1.6, z_m), (0.09, 0.12, 0.1))]


@dataclass(frozen=True)
class Room:
    height_m: float = 1.0  # of the sensor
    tilt_deg: float = 8.0  # downwards
    roll_deg: float = 0.0
    yaw_deg: float = 0.0
    walls: Box = field(default_factory=lambda: Box((-2.2, 0, -1), (2.4, 2.7, 5.5)))
    contents: tuple[Shape, ...] = ()
    noise_mm: float = 2.0  # at 1 m; it grows with the distance
    holes: float = 0.02  # share of pixels with no reading
    strays: float = 0.002  # share with a wrong one
    seed: int = 0

    @property
    def up(self) -> Floats:
        """The true vertical, in image axes."""
        return np.asarray(self._axes()[1])

    def true_depth_m(self, camera: Camera = CAMERA, step_px: int = 1) -> Floats:
        pixels = camera.rays(SHAPE, step_px)
        rays, eye_m = self._axes() @ pixels.reshape(-1, 3).T, np.array([0, self.height_m, 0])
        depth_m = self.walls.crossing(eye_m, rays)[1]
        for shape in self.contents:
            depth_m = np.minimum(depth_m, shape.depth_m(eye_m, rays))
        return depth_m.reshape(pixels.shape[:2])

    def depth_mm(self, camera: Camera = CAMERA) -> DepthImage:
        random = np.random.default_rng(self.seed)
        depth_m = self.true_depth_m(camera)
        depth_m *= 1 + random.normal(0, self.noise_mm * 1e-3, depth_m.shape)
        chance = random.random(depth_m.shape)
        depth_m = np.where(chance < self.strays, random.uniform(*_RANGE_M, depth_m.shape), depth_m)
        read = (chance < 1 - self.holes) & (depth_m > _RANGE_M[0]) & (depth_m < _RANGE_M[1])
        return np.where(read, np.round(depth_m * 1000), 0).astype(np.uint16)

    def _axes(self) -> Floats:
        """From image axes to the room's."""
        angles_deg = [self.yaw_deg, self.tilt_deg, self.roll_deg]
        return np.asarray(Rotation.from_euler("YXZ", angles_deg, degrees=True).as_matrix() * FLIP_Y)


def cluttered_room(seed: int) -> Room:
    """A random room and pose, with a table, a bed, boxes and up to three people."""
    random = np.random.default_rng(seed)
    between = random.uniform
    left_m, right_m, far_m = -between(1.2, 3), between(1.2, 3), between(3, 6.5)
    x_m, z_m = between(-1.5, 0.5), between(1.2, 2.5)
    contents = [
        Box((x_m, 0, z_m), (x_m + between(0.9, 2), between(0.4, 0.65), z_m + between(0.9, 2))),
        *table(between(-1, 1), between(0.8, 2.5), between(0.8, 1.8), between(0.6, 1.2), 0.74),
    ]
    for _ in range(random.integers(5)):
        x_m, z_m, side_m = between(left_m, right_m), between(1.5, far_m), between(0.2, 0.7)
        contents.append(Box((x_m, 0, z_m), (x_m + side_m, between(0.1, 1.8), z_m + side_m)))
    for _ in range(random.integers(4)):
        contents += person(between(-1, 1), between(1.2, 3))
    return Room(
        height_m=between(0.6, 2.1),
        tilt_deg=between(0, 35),
        roll_deg=between(-8, 8),
        yaw_deg=between(-25, 25),
        walls=Box((left_m, 0, -1), (right_m, between(2.4, 3.2), far_m)),
        contents=tuple(contents),
        noise_mm=between(1, 8),
        holes=between(0, 0.25),
        strays=between(0, 0.03),
        seed=seed,
    )
