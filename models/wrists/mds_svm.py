"""DTW, then MDS of each channel, then an SVM (Feng 2020, experiment 4)."""

from typing import Self

import numpy as np
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.svm import SVC

from models.arrays import Flags, Floats
from models.files.model_file import Weights
from models.progress import OnProgress
from models.wrists.embedding import Embedding
from models.wrists.packing import pack, unpack
from models.wrists.series_classifier import Series, SeriesClassifier


class DtwMdsSvm(SeriesClassifier):
    """Each channel gives `dimensions` coordinates. The SVM weighs both classes alike."""

    def __init__(self, dimensions: int = 2, C: float = 1.0) -> None:
        self.dimensions = dimensions
        self.C = C

    def decision_function(self, X: Series) -> Floats:
        from models.wrists.dtw import dtw_distances

        points = self._points(dtw_distances(X, self.series_))
        kernel = rbf_kernel(points, self.svm_["support"], gamma=float(self.svm_["gamma"]))
        return np.asarray(kernel @ self.svm_["dual"] + self.svm_["intercept"])

    def weights(self) -> Weights:
        arrays = pack(self.series_) | self.svm_
        arrays["mean_squares"] = np.array([each.mean_squares for each in self.embeddings_])
        arrays["projections"] = np.array([each.projection for each in self.embeddings_])
        return Weights("dtw-mds-svm", arrays, contains_training_rows=True)

    def restore(self, weights: Weights) -> Self:
        arrays = weights.arrays
        self.series_ = unpack(arrays)
        self.embeddings_ = list(map(Embedding, arrays["mean_squares"], arrays["projections"]))
        self.svm_ = {name: arrays[name] for name in ("support", "dual", "intercept", "gamma")}
        return self

    def _fit(self, series: Series, positive: Flags, on_progress: OnProgress) -> None:
        from models.wrists.dtw import dtw_distances

        self.series_ = list(series)
        distances = dtw_distances(self.series_)
        self.embeddings_ = [Embedding.fit(each, self.dimensions) for each in distances]
        points = self._points(distances)
        gamma = 1 / (points.shape[1] * points.var() or 1.0)
        svm = SVC(C=self.C, gamma=gamma, class_weight="balanced").fit(points, positive)
        self.svm_ = {
            "support": svm.support_vectors_,
            "dual": svm.dual_coef_[0],
            "intercept": svm.intercept_,
            "gamma": np.array(gamma),
        }

    def _points(self, distances: Floats) -> Floats:
        channels = zip(self.embeddings_, distances, strict=True)
        return np.hstack([embedding.place(each) for embedding, each in channels])
