"""Which of the bodies in view is the patient. The sensor's order of them means nothing."""

from dataclasses import replace

import numpy as np

from assessment.arrays import Floats, length
from assessment.recording.recording import Frame, states_of
from assessment.sensors import profile_of
from assessment.skeleton import JOINT_COUNT, Joint

_OFF_CENTRE_COST = 2.0  # a metre to the side counts as two in depth
_MAX_SPEED_M_S = 1.5


class Follower:
    """Chooses by where the task starts, until `hold`; then stays with that person."""

    def __init__(self, distance_m: float, sensor: str | None = None) -> None:
        self._distance_m, self._jump_m = distance_m, profile_of(sensor).noise.body_jump_m
        self._held = False
        self._patient: tuple[float, Floats] | None = None  # when and where last seen
        self._others_m = np.empty((0, 3))

    def hold(self, held: bool = True) -> None:
        self._held = held

    def follow(self, frame: Frame) -> Frame:
        """The same frame with the patient as its body, or with none if only others are in view."""
        bodies_m = np.concatenate([frame.positions_m[None], frame.others_m])
        bodies_m = bodies_m[np.isfinite(bodies_m[:, Joint.SPINE_BASE]).all(axis=1)]
        if not len(bodies_m):
            return frame
        places_m = bodies_m[:, Joint.SPINE_BASE]
        chosen = self._choose(frame.time_s, places_m)
        others = np.arange(len(bodies_m)) != chosen
        if others.any():
            self._others_m = places_m[others]
        elif not self._held:
            self._others_m = places_m[:0]
        patient_m = np.full((JOINT_COUNT, 3), np.nan) if chosen is None else bodies_m[chosen]
        if chosen is not None:
            self._patient = frame.time_s, places_m[chosen]
        if chosen == 0 and frame.shows_person:
            return frame
        tracking = states_of(patient_m)
        for body in () if frame.bodies is None or chosen is None else frame.bodies:
            if np.allclose(body["positions_m"][Joint.SPINE_BASE], places_m[chosen], atol=1e-3):
                tracking = body["tracking"]
        return replace(frame, positions_m=patient_m, tracking=tracking, others_m=bodies_m[others])

    def _choose(self, time_s: float, places_m: Floats) -> int | None:
        if not self._held or self._patient is None:
            off_m = _OFF_CENTRE_COST * np.abs(places_m[:, 0])
            return int(np.argmin(off_m + np.abs(places_m[:, 2] - self._distance_m)))
        if len(places_m) == 1 and not len(self._others_m):
            return 0  # there has never been anyone else
        seen_s, seen_m = self._patient
        moved_m = length(places_m - seen_m)
        # The examiner is no stand-in for a patient whom the sensor has lost for a moment.
        from_others_m = length(places_m[:, None] - self._others_m).min(axis=1, initial=np.inf)
        fits = moved_m <= self._jump_m + _MAX_SPEED_M_S * (time_s - seen_s)
        fits &= moved_m <= from_others_m
        return int(np.argmin(np.where(fits, moved_m, np.inf))) if fits.any() else None
