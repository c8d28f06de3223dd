"""A stored freezing model: a small network for each place at which a sensor is worn."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from messages import msg
from models.arrays import Floats
from models.errors import ModelError
from models.files.model_file import ModelFile, Weights
from models.files.score import Score, age_warnings
from models.validation.calibration import PlattScaling, log_odds_of, logistic


class Layers(NamedTuple):
    """A linear term, plus a sigmoid layer that may be empty. Each bias comes last."""

    linear: Floats  # (features + 1,)
    hidden: Floats  # (features + 1, nodes)
    output: Floats  # (nodes,)

    def log_odds(self, features: Floats) -> Floats:
        """Of a freeze, given movement, for each window of (windows, features)."""
        x = np.column_stack([features, np.ones(len(features))])
        return np.asarray(x @ self.linear + logistic(x @ self.hidden) @ self.output)


class FreezingModel:
    def __init__(self, file: ModelFile) -> None:
        self.card, self._arrays = file.card, file.weights.arrays
        places = [name.removesuffix(".linear") for name in self._arrays if ".linear" in name]
        self.networks = {
            place: Layers(*(self._arrays[f"{place}.{part}"] for part in Layers._fields))
            for place in places
        }
        if not places:
            raise ModelError("the model holds no weights")

    def score(self, windows: Floats, *, age_years: float | None = None) -> Score:
        """The probability that a walk held a freeze, from the detector's for each window."""
        if "walk_calibration" not in self._arrays:
            raise ModelError("this model judges each half second, and gives no score for a walk")
        calibration, peak = PlattScaling(self._arrays["walk_calibration"]), peak_of(windows)
        return Score(
            self.card,
            float(calibration.probability(peak)),
            calibration.interval(peak),
            warnings=tuple(age_warnings(self.card, age_years)),
            explanation=(msg("The probability rests on the walk's most freeze-like moment."),),
        )


def weights_of(networks: Mapping[str, Layers]) -> Weights:
    arrays = {f"{at}.{part}": a for at, n in networks.items() for part, a in n._asdict().items()}
    return Weights("freezing-windows", arrays)


def peak_of(windows: Floats) -> float:
    """A walk's raw output: the log-odds of its likeliest window."""
    return float(log_odds_of(np.max(windows, initial=0)))
