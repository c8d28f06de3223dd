"""b-WELM's equations (Chen et al. 2018, section 3.4)."""

import numpy as np

from models.arrays import Floats, Integers

_EXPONENT_OF_ZERO = 36.0  # exp(-36) is lost beside 1, and subnormal numbers would slow LAPACK
_SAFE_CONDITION = 1e12


def class_weights(class_of_row: Integers, copies: Floats | None = None) -> Floats:
    """The paper's W: one over the size of each row's class. A row may stand for several copies."""
    sizes = np.bincount(class_of_row, copies)[class_of_row]
    return np.asarray((1.0 if copies is None else copies) / np.maximum(sizes, 1))


def targets_of(class_of_row: Integers) -> Floats:
    """The paper's T. With two classes one column is the other's negative, and is dropped."""
    classes = max(2, class_of_row.max() + 1)
    return np.asarray(2.0 * np.eye(classes)[class_of_row] - 1)[:, int(classes == 2) :]


def squared_distances(a: Floats, b: Floats) -> Floats:
    """Not by the shortcut through a·b, which loses the small distances that a large g needs."""
    from scipy.spatial.distance import cdist  # the hidden-layer form scores without it

    return np.asarray(cdist(a, b, "sqeuclidean"))


def gaussian(distances: Floats, gamma: float) -> Floats:
    """The kernel, from squared distances."""
    exponents = np.minimum(gamma * distances, _EXPONENT_OF_ZERO)
    return np.asarray(np.exp(-exponents) * (exponents < _EXPONENT_OF_ZERO))


def dual_weights(gram: Floats, targets: Floats, weights: Floats, c: float) -> Floats:
    """alpha of eq. 6, scaled by W^½ on both sides to make it symmetric. For a bias, add 1 to Ω."""
    root = np.sqrt(weights)[:, None]
    return np.asarray(root * _ridge(root * gram * root.T, root * targets, c))


def output_weights(hidden: Floats, targets: Floats, weights: Floats, c: float) -> Floats:
    """beta with b as its last row: eq. 6 to 8, solved on the smaller side of H."""
    design = np.column_stack([hidden, np.ones(len(hidden))])
    if design.shape[0] < design.shape[1]:
        return np.asarray(design.T @ dual_weights(design @ design.T, targets, weights, c))
    weighted = weights[:, None] * design
    return _ridge(weighted.T @ design, weighted.T @ targets, c)


def _ridge(gram: Floats, right_side: Floats, c: float) -> Floats:
    """(gram + I/C)⁻¹ · right_side"""
    if c * np.trace(gram) < _SAFE_CONDITION:
        return np.asarray(np.linalg.solve(gram + np.eye(len(gram)) / c, right_side))
    # Rounding can make an eigenvalue negative; clipping it keeps any C solvable.
    values, vectors = np.linalg.eigh(gram)
    return np.asarray(vectors @ (vectors.T @ right_side / (np.maximum(values, 0) + 1 / c)[:, None]))
