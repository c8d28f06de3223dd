"""b-WELM: the weighted extreme learning machine with a bias (Chen et al. 2018, section 3.4)."""

# untranslated: its errors are for programmers

from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from models.arguments import classes_of, person_of_row, require_positive
from models.arrays import Floats, Integers
from models.elm.equations import (
    class_weights,
    dual_weights,
    gaussian,
    output_weights,
    squared_distances,
)
from models.elm.grid import MAX_KERNEL_ROWS, NODES, PAPERS_GRID, tune
from models.elm.hidden_layer import HiddenLayer


class _Machine(ClassifierMixin, BaseEstimator):
    """Fitting and predicting, once C and g are known."""

    weighted = True
    bias = 1.0  # the kernel form's; 0 leaves it out

    def decision_function(self, X: ArrayLike) -> Floats:
        """f(x) for each class; with two classes, for the second alone."""
        check_is_fitted(self)
        x = validate_data(self, X, dtype=np.float64, reset=False)
        if self.hidden_ is None:
            features = gaussian(squared_distances(x, self.rows_), self.gamma_)
        else:
            features = self.hidden_(x)
        outputs: Floats = features @ self.coef_ + self.intercept_
        return outputs[:, 1] if len(self.classes_) == 2 else outputs

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        outputs = self.decision_function(X)
        chosen = (outputs > 0).astype(int) if outputs.ndim == 1 else outputs.argmax(axis=1)
        return np.asarray(self.classes_[chosen])

    def _rows(self, X: ArrayLike, y: ArrayLike) -> tuple[Floats, Integers]:
        require_positive("n_hidden", self.n_hidden, Integral, optional=True)
        x, labels = validate_data(self, X, y, dtype=np.float64)
        self.classes_, class_of_row = classes_of(labels)
        return x, class_of_row

    def _unit_layer(self, x: Floats, nodes: int | None) -> HiddenLayer | None:
        rng = check_random_state(self.random_state)
        return HiddenLayer.random(x.shape[1], nodes, 1.0, rng) if nodes else None

    def _solve(
        self, x: Floats, class_of_row: Integers, c: float, layer: HiddenLayer | None
    ) -> Self:
        targets = 2.0 * np.eye(len(self.classes_))[class_of_row] - 1
        weights = class_weights(class_of_row) if self.weighted else np.ones(len(x))
        self.hidden_ = layer.widened(self.gamma_) if layer else None
        if self.hidden_ is None:
            self.rows_ = x.copy()
            gram = gaussian(squared_distances(x, x), self.gamma_) + self.bias
            self.coef_ = dual_weights(gram, targets, weights, c)
            self.intercept_ = self.bias * self.coef_.sum(axis=0)
        else:
            output = output_weights(self.hidden_(x), targets, weights, c)
            self.coef_, self.intercept_ = output[:-1], output[-1]
        return self


class BWELMClassifier(_Machine):
    """A least-squares classifier in which every class weighs the same, however rare.

    Scale the inputs first, as for any Gaussian kernel.

    Parameters
    ----------
    C : penalty on the training error; larger fits closer.
    gamma : the paper's g in exp(-g·|u - v|²); None means 1 / number of features.
    n_hidden : None for the kernel form (eq. 11), which keeps the training rows. A number gives the
        hidden-layer form (eq. 6 and 9) with that many random nodes, which keeps weights only.
    random_state : seeds the hidden layer.

    Attributes
    ----------
    coef_ : the paper's alpha (kernel form) or beta (hidden-layer form), a column for each class.
    intercept_ : the paper's b.
    """

    def __init__(
        self,
        C: float = 64.0,
        gamma: float | None = None,
        n_hidden: int | None = None,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.C = C
        self.gamma = gamma
        self.n_hidden = n_hidden
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        require_positive("C", self.C, Real)
        require_positive("gamma", self.gamma, Real, optional=True)
        x, class_of_row = self._rows(X, y)
        self.gamma_ = self.gamma or 1 / x.shape[1]
        return self._solve(x, class_of_row, self.C, self._unit_layer(x, self.n_hidden))


class BWELMClassifierCV(_Machine):
    """b-WELM that chooses C and g by leaving out one person at a time.

    The criterion is the class-weighted squared error. Of the pairs that tie with the best, the
    smoothest wins: the smallest g, and then the smallest C.

    Parameters
    ----------
    Cs, gammas : the grid; by default the paper's, 2⁻²⁴ to 2²⁵ for both.
    n_hidden : as in `BWELMClassifier`, but None gives 500 nodes where there are over 1000 rows.
    random_state : seeds the hidden layer.

    Attributes
    ----------
    C_, gamma_ : the chosen pair.
    errors_ : (gammas, Cs), both ascending.
    """

    def __init__(
        self,
        Cs: Sequence[float] | None = None,
        gammas: Sequence[float] | None = None,
        n_hidden: int | None = None,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.Cs = Cs
        self.gammas = gammas
        self.n_hidden = n_hidden
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """`groups` names the person of each row; without it, each row is one."""
        cs, gammas = _grid("Cs", self.Cs), _grid("gammas", self.gammas)
        x, class_of_row = self._rows(X, y)
        layer = self._unit_layer(x, self.n_hidden or (NODES if len(x) > MAX_KERNEL_ROWS else None))
        tuned = tune(x, class_of_row, person_of_row(x, groups), cs, gammas, layer=layer)
        self.C_, self.gamma_, self.errors_ = tuned.c, tuned.gamma, tuned.errors
        return self._solve(x, class_of_row, tuned.c, layer)


def _grid(name: str, values: Sequence[float] | None) -> list[float]:
    grid = sorted(PAPERS_GRID if values is None else values)
    for value in grid or [0]:
        require_positive(f"each of {name}", value, Real)
    return grid
