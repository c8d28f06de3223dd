"""C-ELM with a grown hidden layer, and its bagging (Shah et al. 2018)."""

from numbers import Integral, Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import cholesky, solve_triangular
from scipy.special import expit
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from models.arrays import Floats

Seed = int | np.random.RandomState | None


class _ELM(ClassifierMixin, BaseEstimator):
    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """The class with the largest output (eq. 6)."""
        winners = self._outputs(self._checked(X)).argmax(axis=1)
        return np.asarray(self.classes_[winners])

    def decision_function(self, X: ArrayLike) -> Floats:
        outputs = self._outputs(self._checked(X))
        return (outputs[:, 1] - outputs[:, 0]) / 2 if len(self.classes_) == 2 else outputs

    def _outputs(self, x: Floats) -> Floats:
        raise NotImplementedError

    def _checked(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        return np.asarray(validate_data(self, X, reset=False, dtype=np.float64))

    def _training_set(self, X: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """The inputs, and +1 or -1 for each row and class (eq. 5)."""
        x, labels = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(labels)
        self.classes_, classes = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2:
            raise ValueError("the training data hold only one class")
        return x, 2 * np.eye(len(self.classes_))[classes] - 1


class CELMClassifier(_ELM):
    """Random sigmoid nodes, whose output weights are a ridge regression (eq. 3).

    Nodes are added in groups, as in EM-ELM (Feng et al. 2009): each group extends the Cholesky
    factor of I/C + HᵀH, so nothing is solved twice. Scale the inputs first.

    Parameters
    ----------
    C : penalty on the training error; larger fits closer. The paper chose 2²⁴.
    n_hidden : nodes at the start, and in each group added.
    max_hidden : the most nodes.
    tol : growth stops when a group lowers the objective by less than this share of it.
    random_state : seeds the hidden layer.

    Attributes
    ----------
    n_hidden_ : the nodes grown.
    hidden_ : their weights, (features + 1, nodes); the last row is the biases.
    coef_ : the output weights, (nodes, classes).
    """

    def __init__(
        self,
        C: float = 2.0**24,
        n_hidden: int = 20,
        max_hidden: int = 400,
        tol: float = 0.005,
        random_state: Seed = None,
    ) -> None:
        self.C = C
        self.n_hidden = n_hidden
        self.max_hidden = max_hidden
        self.tol = tol
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        _check_growth(self)
        x, targets = self._training_set(X, y)
        self.hidden_, self.coef_ = _grow(self, x, targets, check_random_state(self.random_state))
        self.n_hidden_ = len(self.coef_)
        return self

    def _outputs(self, x: Floats) -> Floats:
        return np.asarray(_nodes(x, self.hidden_) @ self.coef_)


class BaggedCELMClassifier(_ELM):
    """C-ELMBG (Algorithm 1): C-ELMs on samples drawn with replacement, and a majority vote.

    The decision function is the lead in votes, with the mean output to break ties.

    Parameters
    ----------
    n_estimators : the paper's P.
    max_samples : each one's sample, as a share of the training set.
    C, n_hidden, max_hidden, tol, random_state : see CELMClassifier.

    Attributes
    ----------
    machines_ : each C-ELM's (hidden_, coef_).
    """

    machines_: list[tuple[Floats, Floats]]

    def __init__(
        self,
        n_estimators: int = 10,
        max_samples: float = 0.7,
        C: float = 2.0**24,
        n_hidden: int = 20,
        max_hidden: int = 400,
        tol: float = 0.005,
        random_state: Seed = None,
    ) -> None:
        self.n_estimators = n_estimators
        self.max_samples = max_samples
        self.C = C
        self.n_hidden = n_hidden
        self.max_hidden = max_hidden
        self.tol = tol
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        _check_growth(self)
        if not (isinstance(self.n_estimators, Integral) and self.n_estimators >= 1):
            raise ValueError(f"n_estimators must be at least 1, not {self.n_estimators!r}")
        if not (isinstance(self.max_samples, Real) and 0 < self.max_samples <= 1):
            raise ValueError(f"max_samples must be above 0 and at most 1, not {self.max_samples!r}")
        x, targets = self._training_set(X, y)
        rng = check_random_state(self.random_state)
        size = max(1, round(self.max_samples * len(x)))
        samples = rng.randint(len(x), size=(self.n_estimators, size))
        self.machines_ = [_grow(self, x[rows], targets[rows], rng) for rows in samples]
        return self

    def _outputs(self, x: Floats) -> Floats:
        outputs = np.array([_nodes(x, hidden) @ coef for hidden, coef in self.machines_])
        votes = np.eye(len(self.classes_))[outputs.argmax(axis=2)].sum(axis=0)
        return np.asarray((votes + np.tanh(outputs.mean(axis=0)) / 4) / len(outputs))


def _check_growth(machine: CELMClassifier | BaggedCELMClassifier) -> None:
    if not (isinstance(machine.C, Real) and 0 < machine.C < np.inf):
        raise ValueError(f"C must be a positive number, not {machine.C!r}")
    whole = isinstance(machine.n_hidden, Integral) and isinstance(machine.max_hidden, Integral)
    if not (whole and 1 <= machine.n_hidden <= machine.max_hidden):
        raise ValueError("n_hidden must be a whole number from 1 to max_hidden")


def _nodes(x: Floats, hidden: Floats) -> Floats:
    return np.asarray(expit(x @ hidden[:-1] + hidden[-1]))


def _grow(
    machine: CELMClassifier | BaggedCELMClassifier,
    x: Floats,
    targets: Floats,
    rng: np.random.RandomState,
) -> tuple[Floats, Floats]:
    """With L·Lᵀ = I/C + HᵀH and z = L⁻¹HᵀY, the objective is |Y|² - |z|² and the weights L⁻ᵀz."""
    most = machine.max_hidden
    hidden = rng.uniform(-1, 1, (most, x.shape[1] + 1)).T
    h, factor = np.empty((most, len(x))), np.zeros((most, most))
    z = np.zeros((most, targets.shape[1]))
    objective, size = float(np.sum(targets**2)), 0
    while size < most:
        old, new = slice(0, size), slice(size, min(most, size + machine.n_hidden))
        h[new] = _nodes(x, hidden[:, new]).T
        if size:
            factor[new, old] = solve_triangular(factor[old, old], h[old] @ h[new].T, lower=True).T
        rest = h[new] @ h[new].T - factor[new, old] @ factor[new, old].T
        # Below this the ridge would be lost in the rounding of HᵀH.
        ridge = max(1 / machine.C, 1e-12 * len(x))
        factor[new, new] = cholesky(rest + ridge * np.eye(len(rest)), lower=True)
        residual = h[new] @ targets - factor[new, old] @ z[old]
        z[new] = solve_triangular(factor[new, new], residual, lower=True)
        gain, size = float(np.sum(z[new] ** 2)), new.stop
        if gain < machine.tol * objective:
            break
        objective -= gain
    return hidden[:, :size], solve_triangular(factor[:size, :size].T, z[:size])
