"""Depth images of a simulated patient who plays the dot game."""

import time
from collections.abc import Callable

import numpy as np

from assessment.protocols.trail.game import TrailGame
from assessment.recording.recording import Calibration, Frame, states_of
from assessment.simulation.depth.depth_scene import (
    Capsule,
    draw_capsules,
    empty_scene,
    with_sensor_noise,
)
from assessment.simulation.depth.hand_model import pointing_hand, upper_body
from assessment.simulation.depth.room import CAMERA
from assessment.simulation.person import SimulatedPerson
from assessment.simulation.trail_player import ORIGIN, SimulatedPlayer
from assessment.skeleton import FRAME_RATE_HZ, JOINT_COUNT

_NECK_M = np.array([0.0, 0.1, 1.55])
_SHOULDER_M = _NECK_M + np.array([0.17, -0.07, 0])


class RenderedPlayer:
    """A source of depth images, with no skeleton, in which the simulated patient plays."""

    origin = ORIGIN
    calibration = Calibration(intrinsics_px=CAMERA.intrinsics_px)
    exhausted = False

    def __init__(
        self,
        person: SimulatedPerson,
        game: Callable[[], TrailGame | None],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._person, self._game, self._clock = person, game, clock
        self._player = SimulatedPlayer(person)
        self._random = np.random.default_rng(person.seed)
        self._body_mm = draw_capsules(empty_scene(), upper_body(_NECK_M))
        self._count, self._due_s = 0, clock()

    def poll(self) -> list[Frame]:
        """One frame at most: on a slow computer the patient slows down with it."""
        if (now_s := self._clock()) < self._due_s:
            return []
        self._due_s = max(self._due_s + 1 / FRAME_RATE_HZ, now_s)
        self._count += 1
        time_s = self._count / FRAME_RATE_HZ
        tip_m = self._player.tip_m(time_s, self._game())
        hand = pointing_hand(tip_m, tip_m - _SHOULDER_M + np.array([0, 0.3, 0]))
        arm = [*hand.capsules, Capsule(hand.elbow_m, _SHOULDER_M, 0.042)]
        depth_mm = with_sensor_noise(draw_capsules(self._body_mm.copy(), arm), self._random)
        joints_m = np.full((JOINT_COUNT, 3), np.nan)
        return [Frame(time_s, joints_m, states_of(joints_m), depth_mm=depth_mm)]

    def cue(self) -> None:
        self._player = SimulatedPlayer(self._person)

    def close(self) -> None:
        """There is nothing to release."""
