"""What stored models share whose raw output Platt's scaling turns into a probability."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from models.files.model_file import ModelFile, Weights
from models.files.score import Score, age_warnings
from models.validation.calibration import PlattScaling


class CalibratedModel:
    def __init__(self, file: ModelFile) -> None:
        self.card, self._arrays = file.card, file.weights.arrays
        self._calibration = PlattScaling(self._arrays["calibration"])

    def _score(
        self, output: float, age_years: float | None, warnings: Iterable[str] = (), **rest: Any
    ) -> Score:
        """`rest` are further fields of the score."""
        return Score(
            self.card,
            float(self._calibration.probability(output)),
            self._calibration.interval(output),
            warnings=(*age_warnings(self.card, age_years), *warnings),
            **rest,
        )


class ChannelModel(CalibratedModel):
    """Scores a recording's stretches without gaps, each (time, channels)."""

    @property
    def channels(self) -> list[str]:
        """The names of the columns that `score` takes."""
        return self._arrays["channels"].tobytes().decode().split("\n")


def with_channels(weights: Weights, channels: Sequence[str], calibration: PlattScaling) -> Weights:
    """As a `ChannelModel` reads them."""
    names = np.frombuffer("\n".join(channels).encode(), dtype=np.uint8)
    return weights.adding(channels=names, calibration=calibration.lines)
