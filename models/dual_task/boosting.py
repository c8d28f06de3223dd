"""Gradient-boosted trees, fitted by scikit-learn and kept as one plain array."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from models.arrays import Floats, Integers

# Shallow trees and small steps, with nothing to tune: a clinic has dozens of patients.
SETTINGS = {
    "n_estimators": 100,
    "learning_rate": 0.05,
    "max_depth": 2,
    "min_samples_leaf": 3,
    "subsample": 0.7,
    "max_features": 0.3,
}


@dataclass(frozen=True, eq=False)
class BoostedTrees:
    """A row goes left where its feature is at most the threshold. A leaf is its own child."""

    nodes: Floats  # (trees, nodes, 5): feature, threshold, left child, right child, value

    @classmethod
    def classifier(cls, x: Floats, positive: Integers) -> "BoostedTrees":
        """Gives log-odds as if both classes were equally common."""
        from sklearn.ensemble import GradientBoostingClassifier

        weights = 1 / np.bincount(positive)[positive]
        booster = GradientBoostingClassifier(init="zero", random_state=0, **SETTINGS)
        return cls.of(booster.fit(x, positive, sample_weight=weights))

    @classmethod
    def regressor(cls, x: Floats, y: Floats) -> "BoostedTrees":
        from sklearn.ensemble import GradientBoostingRegressor

        booster = GradientBoostingRegressor(init="zero", random_state=0, **SETTINGS)
        return cls.of(booster.fit(x, y - y.mean()), start=float(y.mean()))

    @classmethod
    def of(cls, booster: Any, start: float = 0.0) -> "BoostedTrees":
        trees = [each.tree_ for each in booster.estimators_[:, 0]]
        nodes = np.zeros((len(trees), max(tree.node_count for tree in trees), 5))
        for table, tree in zip(nodes, trees, strict=True):
            own, is_leaf = np.arange(tree.node_count), tree.children_left < 0
            table[own] = np.column_stack(
                [
                    np.where(is_leaf, 0, tree.feature),
                    tree.threshold,
                    np.where(is_leaf, own, tree.children_left),
                    np.where(is_leaf, own, tree.children_right),
                    booster.learning_rate * tree.value[:, 0, 0] + start / len(trees),
                ]
            )
        return cls(nodes)

    def __call__(self, x: Floats) -> Floats:
        x = x.astype(np.float32)  # as scikit-learn compares them
        trees, rows = np.arange(len(self.nodes)), np.arange(len(x))[:, None]
        at = np.zeros((len(x), len(trees)), dtype=int)
        for _ in range(self.nodes.shape[1] // 2):  # no tree of that many nodes is deeper
            feature, threshold, left, right, _ = np.moveaxis(self.nodes[trees, at], -1, 0)
            at = np.where(x[rows, feature.astype(int)] <= threshold, left, right).astype(int)
        return np.asarray(self.nodes[trees, at, -1].sum(axis=1))
