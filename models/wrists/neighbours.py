"""The nearest neighbour, by Euclidean distance or by DTW (Feng 2020, experiments 1 to 3)."""

from typing import Literal, Self

import numpy as np
from scipy.spatial.distance import cdist

from models.arrays import Flags, Floats
from models.errors import ModelError
from models.files.model_file import Weights
from models.nearest import nearest_margin
from models.progress import OnProgress
from models.wrists.packing import pack, unpack
from models.wrists.series_classifier import Series, SeriesClassifier


class NearestSeries(SeriesClassifier):
    """DTW warps each channel on its own, and the channels add up as in a Euclidean distance."""

    def __init__(self, metric: Literal["euclidean", "dtw"] = "dtw") -> None:
        self.metric = metric

    def decision_function(self, X: Series) -> Floats:
        if self.metric == "dtw":
            from models.wrists.dtw import dtw_distances

            distances = np.linalg.norm(dtw_distances(X, self.series_), axis=0)
        elif len({each.shape for each in (*X, *self.series_)}) == 1:
            distances = cdist(*(np.reshape(part, (len(part), -1)) for part in (X, self.series_)))
        else:
            raise ModelError("the Euclidean distance needs series of one length")
        return nearest_margin(distances, self.positive_)

    def weights(self) -> Weights:
        arrays = pack(self.series_) | {"positive": self.positive_}
        return Weights(f"nearest-{self.metric}", arrays, contains_training_rows=True)

    def restore(self, weights: Weights) -> Self:
        self.series_, self.positive_ = unpack(weights.arrays), weights.arrays["positive"] == 1
        return self

    def _fit(self, series: Series, positive: Flags, on_progress: OnProgress) -> None:
        self.series_, self.positive_ = list(series), positive
