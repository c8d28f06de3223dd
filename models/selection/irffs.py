"""IRFFS-O and IRFFS as scikit-learn selectors (Chen et al. 2018, section 3.3)."""

from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from models.arguments import classes_of, person_of_row, require_positive
from models.arrays import Flags
from models.selection.halving import best_round, run_rounds


class IRFFSO(SelectorMixin, BaseEstimator):
    """Iterative random-forest feature selection, with oversampling of the training parts.

    Grows a forest on each of many stratified 70/30 splits, keeps the better half of the features,
    and repeats. The most accurate set wins; read literally, the paper would keep the set after it.

    Parameters
    ----------
    n_splits, n_trees : the paper's S and B.
    min_features : halving stops before it would leave fewer.
    n_features_to_select : if given, so many of the best features are kept, whatever the accuracy.
    random_state, n_jobs : the same seed gives the same result with any number of jobs.

    Attributes
    ----------
    selected_ : the columns kept, the most important first.
    stability_ : for each of `selected_`, the share of the splits whose own forest, when offered all
        features, ranked it among as many as were kept.
    sizes_, accuracies_ : of each round.
    """

    _oversample = True

    def __init__(
        self,
        n_splits: int = 1000,
        n_trees: int = 100,
        min_features: int = 1,
        n_features_to_select: int | None = None,
        random_state: int | np.random.RandomState | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_splits = n_splits
        self.n_trees = n_trees
        self.min_features = min_features
        self.n_features_to_select = n_features_to_select
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """`groups` names the person of each row; without it, each row is one."""
        for name in ("n_splits", "n_trees", "min_features"):
            require_positive(name, getattr(self, name), Integral)
        wanted = self.n_features_to_select
        require_positive("n_features_to_select", wanted, Integral, optional=True)
        x, labels = validate_data(self, X, y, dtype=np.float64)
        rounds = run_rounds(
            *(x, classes_of(labels)[1], person_of_row(x, groups)),
            splits=self.n_splits,
            trees=self.n_trees,
            oversample=self._oversample,
            fewest=wanted or self.min_features,
            seed=check_random_state(self.random_state).randint(2**31 - 1),
            jobs=self.n_jobs,
        )
        self.selected_ = rounds[-1].features[:wanted] if wanted else best_round(rounds).features
        self.sizes_ = np.array([len(each.features) for each in rounds])
        self.accuracies_ = np.array([each.accuracy for each in rounds])
        usage = rounds[0].usage
        cut = np.sort(usage, axis=1)[:, [-len(self.selected_)]]
        self.stability_ = ((usage >= cut) & (usage > 0))[:, self.selected_].mean(axis=0)
        return self

    def _get_support_mask(self) -> Flags:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.selected_)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags


class IRFFS(IRFFSO):
    """`IRFFSO` without the oversampling."""

    _oversample = False
