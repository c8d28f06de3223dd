"""From windows in motion, and whether each was frozen, to one placement's network."""

from collections.abc import Callable

import numpy as np

from models.arrays import Flags, Floats, Integers
from models.freezing.model import Layers
from models.validation.calibration import platt

# A freeze's share of the time in motion that a probability assumes. A cohort's own share says
# more about how hard its freezes were provoked than about the next patient.
_PRIOR = 0.2
_RIDGE = 0.02  # of the mean loss; shares the weight out among features that agree
_CELM_ROWS = 6000

# Gets standardised features, the truth and each row's weight.
Learner = Callable[[Floats, Flags, Floats], Layers]


def fit_windows(x: Floats, frozen: Flags, person: Integers, learner: Learner) -> Layers:
    """Within each class every person weighs the same, however long they took."""
    groups = 2 * person + frozen
    weights = 1 / np.bincount(groups)[groups]
    for members, share in ((frozen, _PRIOR), (~frozen, 1 - _PRIOR)):
        weights[members] *= share / weights[members].sum()
    centre = np.average(x, axis=0, weights=weights)
    spread = np.sqrt(np.average((x - centre) ** 2, axis=0, weights=weights)) + 1e-3

    def for_plain_features(standard: Floats) -> Floats:
        slopes = standard[:-1] / spread[:, None]
        return np.vstack([slopes, standard[-1] - centre @ slopes])

    linear, hidden, output = learner((x - centre) / spread, frozen, weights)
    return Layers(for_plain_features(linear[:, None])[:, 0], for_plain_features(hidden), output)


def logistic_regression(x: Floats, frozen: Flags, weights: Floats) -> Layers:
    from sklearn.linear_model import LogisticRegression

    fitted = LogisticRegression(C=1 / _RIDGE).fit(x, frozen, weights)
    linear = np.append(fitted.coef_[0], fitted.intercept_)
    return Layers(linear, np.empty((len(linear), 0)), np.empty(0))


def bagged_celm(x: Floats, frozen: Flags, weights: Floats) -> Layers:
    """C-ELMBG (Shah et al. 2018), on windows that are drawn by their weight.

    In place of the paper's vote, the machines are one wide layer, whose output Platt's scaling
    turns into log-odds. C is far below the paper's 2²⁴, as it must hold for other people.
    """
    from models.elm.celm import BaggedCELMClassifier

    rows = np.random.default_rng(0).choice(len(x), _CELM_ROWS, p=weights)
    bag = BaggedCELMClassifier(C=0.1, max_hidden=60, random_state=0).fit(x[rows], frozen[rows])
    hidden = np.hstack([hidden for hidden, _ in bag.machines_])
    output = np.concatenate([coef[:, 1] for _, coef in bag.machines_])
    raw = Layers(np.zeros(len(hidden)), hidden, output).log_odds(x)
    slope, intercept = platt(raw, frozen, weights[None] * len(x))[0]
    return Layers(np.append(np.zeros(x.shape[1]), intercept), hidden, slope * output)
