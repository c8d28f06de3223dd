"""b-WELM's output for each left-out person, at every C and g, with no refitting.

For one g, the fitted outputs are H·t with H = U·diag(1 / (λ + 1/C))·Uᵀ, so one decomposition serves
every C. Leaving out the rows P of one person changes their outputs to
(I - H_PP)⁻¹·((H·t)_P - H_PP·t_P). The class weights stay those of all rows.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpstrf

from models.arrays import Floats, Integers
from models.elm.equations import class_weights, gaussian, squared_distances, targets_of
from models.elm.hidden_layer import HiddenLayer
from models.progress import OnProgress, silent

PAPERS_GRID = tuple(2.0**power for power in range(-24, 26))
# The kernel form's memory grows with the square of the rows, and its time with the cube.
MAX_KERNEL_ROWS = 1000
NODES = 500  # of the hidden-layer form that then takes over

_TIE = 0.005  # an error this much above the best counts as equal
_NEGLIGIBLE = 1e-14  # of a kernel value; the largest C magnifies it to under 1e-6
_LOW_RANK_SHARE = 0.7  # above it, factoring first costs more than it saves
_LOW_RANK_FROM_ROWS = 30
_CELLS_AT_ONCE = 4_000_000


@dataclass(frozen=True, eq=False)
class Tuned:
    c: float
    gamma: float
    errors: Floats  # (gammas, Cs): the class-weighted squared error on left-out people
    outputs: Floats  # (rows, targets): for left-out people, at the chosen pair


def tune(
    x: Floats,
    class_of_row: Integers,
    person: Integers,
    cs: Sequence[float] = PAPERS_GRID,
    gammas: Sequence[float] = PAPERS_GRID,
    *,
    layer: HiddenLayer | None = None,
    on_progress: OnProgress = silent,
) -> Tuned:
    """The smoothest pair that ties with the best: the smallest g, and then the smallest C.

    Both grids ascend. `layer`, drawn for g = 1, asks for the hidden-layer form.
    """
    targets, weights = targets_of(class_of_row), class_weights(class_of_row)
    outputs = left_out_outputs(
        x, targets, weights, person, cs, gammas, layer=layer, on_progress=on_progress
    )
    return smoothest_best(outputs, class_of_row, cs, gammas)


def smoothest_best(
    outputs: Floats, class_of_row: Integers, cs: Sequence[float], gammas: Sequence[float]
) -> Tuned:
    weights = class_weights(class_of_row)
    errors = ((outputs - targets_of(class_of_row)) ** 2).mean(axis=3) @ (weights / weights.sum())
    g, c = np.argwhere(errors <= (1 + _TIE) * errors.min())[0]
    return Tuned(cs[c], gammas[g], errors, outputs[g, c])


def left_out_outputs(
    x: Floats,
    targets: Floats,
    weights: Floats,
    person: Integers,
    cs: Sequence[float],
    gammas: Sequence[float],
    *,
    bias: float = 1.0,
    layer: HiddenLayer | None = None,
    on_progress: OnProgress = silent,
) -> Floats:
    """(gammas, Cs, rows, targets)"""
    root = np.sqrt(weights)[:, None]
    blocks, ridges = _blocks(person), 1 / np.array(cs)
    outputs = np.empty((len(gammas), len(cs), *targets.shape))
    kernels = _KernelSpectra(x, root, bias) if layer is None else None
    for index, gamma in enumerate(gammas):
        on_progress(index / len(gammas))
        if kernels is not None and index and kernels.saturated(gammas[index - 1]):
            outputs[index:] = outputs[index - 1]
            break
        if kernels is not None:
            values, vectors = kernels.spectrum(gamma)
        elif layer is not None:
            hidden = layer.widened(gamma)(x)
            values, vectors = _spectrum_of_factor(root * np.column_stack([hidden, np.ones(len(x))]))
        shrink = 1 / (np.maximum(values, 0)[:, None] + ridges)
        outputs[index] = _left_out(vectors, shrink, root * targets, blocks)
    outputs /= root
    return outputs


class _KernelSpectra:
    """λ and U with U·Uᵀ = W^½·(Ω + 1)·W^½, for ascending g."""

    def __init__(self, x: Floats, root: Floats, bias: float) -> None:
        self._bias = bias
        self._distances = squared_distances(x, x)
        self._nearest = self._distances[self._distances > 0].min(initial=np.inf)
        self._root, self._scales = root, root * root.T
        self._low_rank = len(x) >= _LOW_RANK_FROM_ROWS

    def saturated(self, gamma: float) -> bool:
        """So narrow that no row sees another: every larger g gives the same kernel."""
        return bool(np.exp(-gamma * self._nearest) < _NEGLIGIBLE)

    def spectrum(self, gamma: float) -> tuple[Floats, Floats]:
        gram = gaussian(self._distances, gamma) + self._bias
        if self._low_rank:  # a wide kernel has few directions that rounding does not drown
            triangle, pivots, rank, _ = dpstrf(gram, tol=_NEGLIGIBLE, lower=True)
            self._low_rank = rank < _LOW_RANK_SHARE * len(gram)
            if self._low_rank:
                factor = np.tril(triangle[:, :rank])[np.argsort(pivots)]
                return _spectrum_of_factor(self._root * factor)
        return _spectrum_of_gram(gram * self._scales)


def _spectrum_of_gram(gram: Floats) -> tuple[Floats, Floats]:
    values, vectors = np.linalg.eigh(gram)
    return values, vectors * np.sqrt(np.maximum(values, 0))


def _spectrum_of_factor(factor: Floats) -> tuple[Floats, Floats]:
    if factor.shape[0] < factor.shape[1]:
        return _spectrum_of_gram(factor @ factor.T)
    values, vectors = np.linalg.eigh(factor.T @ factor)
    return values, factor @ vectors


def _blocks(person: Integers) -> list[Integers]:
    """Row numbers as (people, rows each), for each number of rows that people have."""
    order, sizes = np.argsort(person, kind="stable"), np.bincount(person)
    size_at = sizes[person[order]]
    return [order[size_at == size].reshape(-1, size) for size in np.unique(size_at)]


def _left_out(vectors: Floats, shrink: Floats, targets: Floats, blocks: list[Integers]) -> Floats:
    """(Cs, rows, targets). `shrink` is (directions, Cs)."""
    directions, cs = shrink.shape
    projected = shrink[:, :, None] * (vectors.T @ targets)[:, None, :]
    fitted = (vectors @ projected.reshape(directions, -1)).reshape(len(targets), cs, -1)
    for block in blocks:
        size = block.shape[1]
        if size == 1:
            rows = block[:, 0]
            leverage = (vectors[rows] ** 2 @ shrink)[:, :, None]
            fitted[rows] = (fitted[rows] - leverage * targets[rows, None]) / (1 - leverage)
            continue
        at_once = max(1, _CELLS_AT_ONCE // (size * cs * directions))
        for start in range(0, len(block), at_once):
            rows = block[start : start + at_once]
            own = _own_blocks(vectors[rows], shrink)
            rest = fitted[rows].swapaxes(1, 2) - own @ targets[rows][:, None]
            fitted[rows] = np.linalg.solve(np.eye(size) - own, rest).swapaxes(1, 2)
    return fitted.swapaxes(0, 1)


def _own_blocks(vectors: Floats, shrink: Floats) -> Floats:
    """H_PP as (people, Cs, rows, rows), from vectors as (people, rows, directions)."""
    people, size, directions = vectors.shape
    if size > shrink.shape[1]:
        return np.asarray((vectors[:, None] * shrink.T[:, None]) @ vectors[:, None].swapaxes(2, 3))
    pairs = (vectors[:, :, None] * vectors[:, None]).reshape(-1, directions)
    return np.asarray((pairs @ shrink).reshape(people, size, size, -1).transpose(0, 3, 1, 2))
