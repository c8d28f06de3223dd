"""One result for each recording: its windows are classified, and vote."""

from dataclasses import replace
from typing import Self

import numpy as np
from sklearn.base import clone

from models.arrays import Flags, Floats
from models.errors import ModelError
from models.files.model_file import Weights
from models.progress import OnProgress
from models.wrists.series_classifier import Series, SeriesClassifier

_OVERLAP = 3  # windows over each sample, as in the paper
# A long recording must neither outweigh the others nor slow the training without end.
_MOST_TO_LEARN_FROM, _MOST_VOTES = 16, 200


class WindowVote(SeriesClassifier):
    """Trains `classifier` on windows of `window` samples, which carry their recording's label.

    Channels are scaled over the training cohort. Scaling each recording on its own, as the paper
    does, would erase how much less one arm moves than the other.
    """

    def __init__(self, classifier: SeriesClassifier, window: int = 60) -> None:
        self.classifier = classifier
        self.window = window

    def votes(self, series: Floats) -> Flags:
        """For each window, whether it votes for the second class."""
        if series.shape[1:] != self.centre_.shape:
            raise ModelError("the recording has other channels than the model was trained on")
        windows = windows_of(series, self.window, _MOST_VOTES)
        return self.classifier_.decision_function((windows - self.centre_) / self.scale_) > 0

    def decision_function(self, X: Series) -> Floats:
        """The share of the votes, less a half."""
        return np.array([self.votes(series).mean() - 0.5 for series in X])

    def weights(self) -> Weights:
        inner = self.classifier_.weights()
        own = {"centre": self.centre_, "scale": self.scale_, "window": np.array(self.window)}
        return replace(inner, method=f"window-vote-{inner.method}", arrays={**inner.arrays, **own})

    def restore(self, weights: Weights) -> Self:
        self.centre_, self.scale_ = weights.arrays["centre"], weights.arrays["scale"]
        self.window = int(weights.arrays["window"])
        self.classifier_: SeriesClassifier = clone(self.classifier).restore(weights)
        return self

    def _fit(self, series: Series, positive: Flags, on_progress: OnProgress) -> None:
        of_each = [windows_of(each, self.window, _MOST_TO_LEARN_FROM) for each in series]
        windows, labels = np.concatenate(of_each), np.repeat(positive, list(map(len, of_each)))
        self.centre_, spread = windows.mean(axis=(0, 1)), windows.std(axis=(0, 1))
        self.scale_ = np.where(spread > 0, spread, 1.0)
        scaled = (windows - self.centre_) / self.scale_
        self.classifier_ = clone(self.classifier).fit(scaled, labels, on_progress)


def windows_of(series: Floats, window: int, most: int) -> Floats:
    """(windows, window, channels), spread evenly over the series."""
    if len(series) < window:
        raise ModelError(
            "a recording has {count} samples, and one window needs {window}", len(series), window
        )
    count = min(most, 1 + _OVERLAP * (len(series) - window) // window)
    starts = np.linspace(0, len(series) - window, count).round().astype(int)
    return np.asarray(series[starts[:, None] + np.arange(window)])
