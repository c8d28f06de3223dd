"""What a freezing model has learned, and how the sensors' verdicts become one probability."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assessment.arrays import Floats
from assessment.recording.wearable.sensors import Placement
from assessment.signals.freezing.features import FEATURES, Rows
from resources import read_toml

SHIPPED_MODEL = "models/freezing/daphnet.kcmodel"
SHIPPED_COEFFICIENTS = "models/freezing/daphnet.toml"  # the same weights, with no card

# How much each place counts. The first one that is there says whether the person moves.
VOTES = {Placement.ANKLE: 2.0, Placement.THIGH: 1.0, Placement.LOWER_BACK: 1.0}
_GATE_STEEPNESS = 6.0  # log-odds of moving, for each tenfold of power


@dataclass(frozen=True, eq=False)
class FreezingNetwork:
    """Log-odds of a freeze, given movement: linear, plus a sigmoid layer that may be empty."""

    linear: Floats  # (features + 1,); the intercept is last
    hidden: Floats  # (features + 1, nodes)
    output: Floats  # (nodes,)

    def __post_init__(self) -> None:
        inputs = len(FEATURES) + 1
        if (self.linear.shape, self.hidden.shape) != ((inputs,), (inputs, *self.output.shape)):
            raise ValueError("the weights do not fit the features")

    def log_odds(self, features: Floats) -> Floats:
        # Not a matrix product, whose rounding depends on the number of rows.
        inputs = np.column_stack([features, np.ones(len(features))])
        nodes = logistic(sum(x[:, None] * w for x, w in zip(inputs.T, self.hidden, strict=True)))
        return np.asarray((inputs * self.linear).sum(axis=1) + (nodes * self.output).sum(axis=1))


Networks = Mapping[Placement, FreezingNetwork]


def networks_from(by_place: Mapping[str, Sequence[Floats]]) -> Networks:
    """From each placement's three arrays."""
    return {place: FreezingNetwork(*by_place[place]) for place in VOTES if place in by_place}


@cache
def shipped_networks() -> Networks:
    no_layer = np.empty((len(FEATURES) + 1, 0)), np.empty(0)
    linear = read_toml(SHIPPED_COEFFICIENTS)
    return networks_from({place: (np.array(each), *no_layer) for place, each in linear.items()})


def chance_of_moving(movement: Floats) -> Floats:
    return logistic(_GATE_STEEPNESS * movement)


def combine(
    networks: Networks, sensors: Sequence[tuple[Placement, Rows]]
) -> tuple[NDArray[np.int64], Floats, Floats]:
    """Each window that any sensor saw, the chance of a freeze if moving, and that of moving."""
    windows = np.unique(np.concatenate([rows.windows for _, rows in sensors]))
    log_odds, votes = np.zeros((2, len(windows)))
    movement = np.full(len(windows), np.nan)
    for placement, vote in VOTES.items():
        most_movement = np.full(len(windows), np.nan)  # of the two legs
        for rows in (rows for place, rows in sensors if place is placement):
            at = np.searchsorted(windows, rows.windows)
            log_odds[at] += vote * networks[placement].log_odds(rows.features)
            votes[at] += vote
            most_movement[at] = np.fmax(most_movement[at], rows.movement)
        movement = np.where(np.isnan(movement), most_movement, movement)
    return windows, logistic(log_odds / votes), chance_of_moving(movement)


def logistic(log_odds: Any) -> Floats:
    return np.asarray((1 + np.tanh(log_odds / 2)) / 2)  # this form cannot overflow
