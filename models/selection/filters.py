"""The six ways of ranking single features that Chen et al. 2018 compare IRFFS-O with.

Each is a score function for scikit-learn's `SelectKBest`. The three that rest on entropy cut a
feature into intervals first, by the MDL rule of Fayyad and Irani (1993).
"""

# untranslated: only the shell compares methods

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from scipy.special import xlogy

from models.arrays import Floats

Labels = NDArray[Any]

_ONE_R_BUCKET = 6  # Holte 1993
_NEIGHBOURS = 10


def correlation(x: Floats, y: Labels) -> Floats:
    """The size of Pearson's correlation with each class, weighted by how common the class is."""
    classes = _indicators(y)
    a, b = x - x.mean(axis=0), classes - classes.mean(axis=0)
    norms = np.outer(np.linalg.norm(a, axis=0), np.linalg.norm(b, axis=0))
    return np.asarray(np.abs(a.T @ b) / np.where(norms > 0, norms, 1) @ classes.mean(axis=0))


def information_gain(x: Floats, y: Labels) -> Floats:
    """The class's entropy, less what is left of it once the feature's interval is known."""
    return _entropies(x, y)[0]


def gain_ratio(x: Floats, y: Labels) -> Floats:
    """The information gain over the feature's own entropy (Quinlan 1986)."""
    gain, of_feature, _ = _entropies(x, y)
    return gain / np.where(of_feature > 0, of_feature, 1)


def symmetrical_uncertainty(x: Floats, y: Labels) -> Floats:
    """Twice the information gain, over the sum of both entropies."""
    gain, of_feature, of_class = _entropies(x, y)
    return 2 * gain / (of_feature + of_class)


def one_r(x: Floats, y: Labels) -> Floats:
    """The accuracy of Holte's rule: intervals that each hold at least six rows of one class."""
    accuracies = []
    for counts in _counts_by_value(x, y):
        right, start = 0.0, 0
        while start < len(counts):
            majority = counts[start:].cumsum(axis=0)
            end = min(int(np.searchsorted(majority.max(axis=1), _ONE_R_BUCKET)), len(majority) - 1)
            # The interval goes on for as long as values of its class alone follow.
            others = majority.sum(axis=1) - majority[:, majority[end].argmax()]
            end = int(np.searchsorted(others, others[end], side="right")) - 1
            right, start = right + majority[end].max(), start + end + 1
        accuracies.append(right / len(y))
    return np.array(accuracies)


def relief_f(x: Floats, y: Labels) -> Floats:
    """How much more a feature differs among near rows of other classes than of the same one."""
    scaled = (x - x.min(axis=0)) / np.where(np.ptp(x, axis=0) > 0, np.ptp(x, axis=0), 1)
    classes = _indicators(y).astype(bool)
    priors, scores = classes.mean(axis=0), np.zeros(x.shape[1])
    for index, row in enumerate(scaled):
        order = np.argsort(cdist(row[None], scaled, "cityblock")[0], kind="stable")
        order, own = order[order != index], classes[index].argmax()
        for label, prior in enumerate(priors):
            if len(nearest := order[classes[order, label]][:_NEIGHBOURS]):
                weight = -1 if label == own else prior / (1 - priors[own])
                scores += weight * np.abs(scaled[nearest] - row).mean(axis=0)
    return scores / len(x)


FILTERS: dict[str, Callable[[Floats, Labels], Floats]] = {
    "Correlation": correlation,
    "Gain ratio": gain_ratio,
    "Information gain": information_gain,
    "OneR": one_r,
    "ReliefF": relief_f,
    "Symmetrical uncertainty": symmetrical_uncertainty,
}


def _indicators(y: Labels) -> Floats:
    return np.asarray(np.asarray(y)[:, None] == np.unique(y), dtype=np.float64)


def _counts_by_value(x: Floats, y: Labels) -> list[Floats]:
    """For each feature, (distinct values, classes), ascending."""
    classes = _indicators(y)
    return [
        np.add.reduceat(classes[order], np.unique(column[order], return_index=True)[1])
        for column, order in zip(x.T, np.argsort(x.T, axis=1), strict=True)
    ]


def _bits(counts: Floats) -> Floats:
    """The entropy of the last axis."""
    shares = counts / counts.sum(axis=-1, keepdims=True)
    return np.asarray(-xlogy(shares, shares).sum(axis=-1) / math.log(2))


def _entropies(x: Floats, y: Labels) -> tuple[Floats, Floats, float]:
    """Each feature's information gain, its own entropy, and the entropy of the class."""
    of_class = float(_bits(_indicators(y).sum(axis=0)))
    tables = [np.array(_intervals(counts)) for counts in _counts_by_value(x, y)]
    remaining = np.array([_bits(table) @ table.sum(axis=1) / len(y) for table in tables])
    of_feature = np.array([_bits(table.sum(axis=1)) for table in tables])
    return np.where(of_feature > 0, of_class - remaining, 0), of_feature, of_class


def _intervals(counts: Floats) -> list[Floats]:
    """The class counts of each interval."""
    total = counts.sum(axis=0)
    if len(counts) < 2:
        return [total]
    left, rows = counts.cumsum(axis=0)[:-1], total.sum()
    right = total - left
    remaining = (left.sum(axis=1) * _bits(left) + right.sum(axis=1) * _bits(right)) / rows
    cut = int(remaining.argmin())
    whole, below, above = (np.count_nonzero(c) * _bits(c) for c in (total, left[cut], right[cut]))
    cost = math.log2(rows - 1) + math.log2(3 ** int(np.count_nonzero(total)) - 2)
    if _bits(total) - remaining[cut] <= (cost - whole + below + above) / rows:
        return [total]
    return _intervals(counts[: cut + 1]) + _intervals(counts[cut + 1 :])
