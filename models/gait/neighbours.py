"""The nearest walk gives the diagnosis, and the nearest five the severity."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin

from models.arrays import Floats, Integers
from models.errors import ModelError
from models.files.model_file import Weights
from models.gait.hmm import WalkModel
from models.gait.metric import Walks, base_stretch, distances, learn_stretch
from models.nearest import nearest_margin

SEVERITY_NEIGHBOURS = 5


class NearestWalk(ClassifierMixin, BaseEstimator):
    """1-NN on walks' HMMs, by the learned pullback metric or else by the base distance."""

    def __init__(self, learn_metric: bool = True) -> None:
        self.learn_metric = learn_metric

    def fit(
        self,
        X: Sequence[WalkModel],
        y: ArrayLike,
        person: ArrayLike | None = None,
        severity: ArrayLike | None = None,
    ) -> Self:
        """`person` names who walked, where people have several walks. No `severity` is NaN."""
        self.classes_, self.class_of_walk_ = np.unique(np.asarray(y), return_inverse=True)
        if len(self.classes_) < 2 or len(self.class_of_walk_) != len(X):
            raise ModelError("training needs one label for each walk, and at least two classes")
        self.walks_ = Walks.of(X)
        self.person_ = np.arange(len(X))
        if person is not None:
            self.person_ = np.unique(np.asarray(person), return_inverse=True)[1]
        self.severity_ = np.full(len(X), np.nan if severity is None else severity, dtype=float)
        if self.learn_metric:
            self.stretch_ = learn_stretch(self.walks_, self.class_of_walk_, self.person_)
        else:
            self.stretch_ = base_stretch(self.walks_)
        to_others = np.where(self.person_ == self.person_[:, None], np.nan, self.distances(X))
        # No training walk lies farther than this from the nearest walk of another person.
        self.reach_ = float(np.ma.masked_invalid(to_others).min(axis=1).filled(0).max())
        return self

    def distances(self, X: Sequence[WalkModel]) -> Floats:
        """(walks, training walks)"""
        walks = Walks.of(X)
        if walks.means.shape[1:] != self.walks_.means.shape[1:]:
            raise ModelError("the walk has other channels than the model was trained on")
        return distances(walks, self.walks_, self.stretch_)

    def predict(self, X: Sequence[WalkModel]) -> NDArray[Any]:
        return np.asarray(self.classes_[self.class_of_walk_[self.distances(X).argmin(axis=1)]])

    def decision_function(self, X: Sequence[WalkModel]) -> Floats:
        """From -1 to 1; above 0 where the nearest walk is of the last class."""
        return nearest_margin(self.distances(X), self.class_of_walk_ == len(self.classes_) - 1)

    def nearest(self, X: Sequence[WalkModel]) -> Integers:
        """(walks, 5): the rows of the nearest training walks, the nearest first."""
        return np.argsort(self.distances(X), axis=1, kind="stable")[:, :SEVERITY_NEIGHBOURS]

    def predict_severity(self, X: Sequence[WalkModel]) -> Floats:
        """The mean over those of the five nearest walks that have one; NaN if none has."""
        near = np.ma.masked_invalid(self.severity_[self.nearest(X)])
        return np.asarray(np.ma.filled(near.mean(axis=1), np.nan))

    def weights(self) -> Weights:
        arrays: dict[str, NDArray[Any]] = {
            "transitions": self.walks_.transitions,
            "means": self.walks_.means,
            "stretch": self.stretch_,
            "reach": np.array(self.reach_),
            "classes": self.class_of_walk_,
            "severity": np.nan_to_num(self.severity_),
            "has_severity": np.isfinite(self.severity_),
        }
        return Weights("nearest-walk-hmm", arrays, contains_training_rows=True)

    def restore(self, weights: Weights) -> Self:
        """As if fitted, with the classes numbered from 0."""
        arrays = weights.arrays
        self.walks_ = Walks(arrays["transitions"], arrays["means"])
        self.stretch_, self.class_of_walk_ = arrays["stretch"], arrays["classes"]
        self.classes_, self.reach_ = np.unique(self.class_of_walk_), float(arrays["reach"])
        self.severity_ = np.where(arrays["has_severity"], arrays["severity"], np.nan)
        return self
