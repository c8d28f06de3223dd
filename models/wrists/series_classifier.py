"""What the five classifiers share: two classes, and a (time, channels) array for each example."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin

from models.arrays import Flags, Floats
from models.errors import ModelError
from models.files.model_file import Weights
from models.progress import OnProgress, silent

Series = Sequence[Floats] | Floats


class SeriesClassifier(ClassifierMixin, BaseEstimator, ABC):
    def fit(self, X: Series, y: ArrayLike, on_progress: OnProgress = silent) -> Self:
        self.classes_, class_of_row = np.unique(np.asarray(y), return_inverse=True)
        if len(self.classes_) != 2 or len(class_of_row) != len(X):
            raise ModelError("training needs one label for each series, and exactly two classes")
        self._fit(X, class_of_row == 1, on_progress)
        return self

    def predict(self, X: Series) -> NDArray[Any]:
        return np.asarray(self.classes_[(self.decision_function(X) > 0).astype(int)])

    @abstractmethod
    def decision_function(self, X: Series) -> Floats:
        """Above zero for the second class."""

    @abstractmethod
    def weights(self) -> Weights:
        """All that `decision_function` needs."""

    @abstractmethod
    def restore(self, weights: Weights) -> Self:
        """Makes `decision_function` ready, as if fitted."""

    @abstractmethod
    def _fit(self, series: Series, positive: Flags, on_progress: OnProgress) -> None: ...
