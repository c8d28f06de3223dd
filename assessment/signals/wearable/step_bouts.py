"""Heel strikes from a body-worn sensor, grouped into stretches of walking."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from assessment.arrays import Floats
from assessment.errors import NotMeasurable
from messages import msg

Span = tuple[float, float]

NO_WALK = msg("No walking was found: the sensor shows no rhythm of steps.")
_LEAST_STEPS = 5
_PAUSE_STEPS = 1.7


@dataclass(frozen=True, eq=False)
class Steps:
    bouts_s: tuple[Floats, ...]  # the heel strikes of each unbroken stretch of walking
    turns_s: tuple[Span, ...]  # those with walking before and after them

    @classmethod
    def of(cls, strikes_s: Floats, step_s: float, turns_s: list[Span]) -> "Steps":
        """Splits at pauses. A pivot is no pause, though it may hold no heel strike."""
        pauses = [
            index + 1
            for index, (before_s, after_s) in enumerate(pairwise(strikes_s))
            if after_s - before_s > _PAUSE_STEPS * step_s
            and not any(a - step_s < before_s and after_s < b + step_s for a, b in turns_s)
        ]
        bouts_s = tuple(bout for bout in np.split(strikes_s, pauses) if len(bout) >= _LEAST_STEPS)
        if not bouts_s:
            raise NotMeasurable(NO_WALK)
        first_s, last_s = bouts_s[0][_LEAST_STEPS - 1], bouts_s[-1][-_LEAST_STEPS]
        return cls(bouts_s, tuple((a, b) for a, b in turns_s if first_s < a and b < last_s))

    @property
    def times_s(self) -> Floats:
        return np.concatenate(self.bouts_s)

    @property
    def straights_s(self) -> list[Floats]:
        """The heel strikes of each stretch between starts, turns and stops."""
        edges_s = np.ravel(self.turns_s)
        straights = []
        for steps_s in self.bouts_s:
            part = np.searchsorted(edges_s, steps_s)  # odd within a turn
            straights += [steps_s[part == each] for each in np.unique(part) if each % 2 == 0]
        return [steps_s for steps_s in straights if len(steps_s) >= _LEAST_STEPS]

    def stride_time_s(self) -> float:
        """The mean in straight walking, without the odd stride of a start or a stumble."""
        if not self.straights_s:
            raise NotMeasurable("No straight stretch has {least} steps.", _LEAST_STEPS)
        strides_s = np.concatenate([each[2:] - each[:-2] for each in self.straights_s])
        usual_s = np.quantile(strides_s, 0.5, method="nearest")
        return float(strides_s[np.abs(strides_s / usual_s - 1) < 0.25].mean())
