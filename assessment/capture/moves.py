"""The moves of a simulated person, which a task's definition strings together."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from assessment.arrays import Floats
from assessment.capture.body import ANKLE_HEIGHT_M, UP, Poses, forward_of, left_of
from assessment.skeleton import FRAME_RATE_HZ

_STANDING_M, _SEAT_M, _SEAT_BEHIND_M = 0.87, 0.52, 0.36
_FOOT_LIFT_M = 0.07
_SWING_SHARE = 0.8  # of a step; both feet are down for the rest
_TURN_STEPS = 3


@dataclass(frozen=True)
class SimulatedPerson:
    step_length_m: float = 0.55
    cadence_per_min: float = 105.0
    step_width_m: float = 0.13
    step_length_asymmetry: float = 0.0  # (left - right) / mean
    rise_time_s: float = 1.3
    turn_time_s: float = 2.0
    noise_m: float = 0.003
    seed: int = 0


class Performance:
    """Acts out moves such as "rise" or "walk 3", one after the other."""

    def __init__(self, person: SimulatedPerson) -> None:
        self._person = person
        self._heading_rad = 0.0
        self._seated = 0.0  # 1 on the chair, 0 standing
        self._arms_folded = False
        self._feet_m = np.array([self._beside(np.zeros(3), side, 0.0) for side in (0, 1)])
        self._parts: list[tuple[Floats, Floats, Floats, Floats]] = []

    def perform(self, move: str) -> None:
        match move.split():
            case ["seated"]:
                self._seated = 1.0
            case ["fold-arms"]:
                self._arms_folded = True
            case ["wait", duration_s]:
                self._add(_progress(float(duration_s)))
            case ["rise" | "sit" as direction]:
                self._transfer(0.0 if direction == "rise" else 1.0)
            case ["walk", distance_m]:
                self._walk(float(distance_m))
            case ["turn"]:
                self._turn()
            case _:
                raise ValueError(f"unknown move {move!r}")

    def poses(self) -> Poses:
        ankles_m, heading_rad, seated, lean_rad = map(
            np.concatenate, zip(*self._parts, strict=True)
        )
        # Averaged over a step, the point between the feet advances as evenly as a pelvis does.
        step_frames = round(60 / self._person.cadence_per_min * FRAME_RATE_HZ)
        pelvis_m = uniform_filter1d(ankles_m.mean(axis=1), step_frames, axis=0, mode="nearest")
        pelvis_m -= (_SEAT_BEHIND_M * seated)[:, None] * forward_of(heading_rad)
        spread_m = np.sum((ankles_m[:, 0] - ankles_m[:, 1]) * forward_of(heading_rad), axis=1)
        pelvis_m[:, 1] = _STANDING_M - (_STANDING_M - _SEAT_M) * seated - 0.1 * spread_m**2
        return Poses(pelvis_m, heading_rad, lean_rad, ankles_m, self._arms_folded)

    def _transfer(self, seated: float) -> None:
        progress = _progress(self._person.rise_time_s)
        from_seat = progress if seated == 0 else 1 - progress
        # The trunk leans first; the pelvis leaves the seat a quarter of the way through.
        lifted = _ease(np.clip((from_seat - 0.25) / 0.75, 0, 1))
        self._add(progress, seated=1 - lifted, lean_rad=0.6 * np.sin(np.pi * from_seat) ** 2)
        self._seated = seated

    def _walk(self, distance_m: float) -> None:
        person, forward = self._person, forward_of(self._heading_rad)
        origin_m = self._feet_m.mean(axis=0)
        count = max(2, round(distance_m / person.step_length_m))
        reached_m = 0.0
        for index in range(count + 1):
            side = index % 2
            if index < count:  # the last step only brings the feet together
                bias = person.step_length_asymmetry / 2 * (1 if side == 0 else -1)
                reached_m += person.step_length_m * (1 + bias)
            target_m = self._beside(origin_m + reached_m * forward, side, self._heading_rad)
            self._step(side, target_m, 60 / person.cadence_per_min, 0.0)

    def _turn(self) -> None:
        centre_m, start_rad = self._feet_m.mean(axis=0), self._heading_rad
        for index in range(_TURN_STEPS):
            foot_rad = start_rad + min(np.pi, (index + 1) * np.pi / (_TURN_STEPS - 1))
            target_m = self._beside(centre_m, index % 2, foot_rad)
            duration_s = self._person.turn_time_s / _TURN_STEPS
            self._step(index % 2, target_m, duration_s, np.pi / _TURN_STEPS)

    def _step(self, side: int, target_m: Floats, duration_s: float, turn_rad: float) -> None:
        progress = _progress(duration_s)
        swing = np.clip(progress / _SWING_SHARE, 0, 1)[:, None]
        ankles_m = np.tile(self._feet_m, (len(progress), 1, 1))
        ankles_m[:, side] += _ease(swing) * (target_m - self._feet_m[side])
        ankles_m[:, side] += _FOOT_LIFT_M * np.sin(np.pi * swing) * UP
        self._add(progress, ankles_m=ankles_m, heading_rad=self._heading_rad + turn_rad * progress)
        self._feet_m[side] = target_m
        self._heading_rad += turn_rad

    def _beside(self, centre_m: Floats, side: int, heading_rad: float) -> Floats:
        foot_m = centre_m + (0.5 - side) * self._person.step_width_m * left_of(heading_rad)
        return np.array([foot_m[0], ANKLE_HEIGHT_M, foot_m[2]])

    def _add(self, progress: Floats, **moving: Floats) -> None:
        """Appends frames; what is not given as moving stays as it is."""
        still = np.ones_like(progress)
        self._parts.append(
            (
                moving.get("ankles_m", np.tile(self._feet_m, (len(progress), 1, 1))),
                moving.get("heading_rad", self._heading_rad * still),
                moving.get("seated", self._seated * still),
                moving.get("lean_rad", 0 * still),
            )
        )


def _progress(duration_s: float) -> Floats:
    count = max(1, round(duration_s * FRAME_RATE_HZ))
    return np.arange(1, count + 1) / count


def _ease(progress: Floats) -> Floats:
    return np.asarray((1 - np.cos(np.pi * progress)) / 2)
