"""A cohort in the shape of the paper's, and scikit-learn's forest as the reference for ours."""

import numpy as np
from sklearn.ensemble import RandomForestClassifier

from models.arrays import Floats, Integers


def cohort(patients: int = 51, features: int = 739) -> tuple[Floats, Integers]:
    """Simulated, in the shape of the paper's: 8 in 51 are positive, and 5 features show it."""
    x = np.random.default_rng(0).normal(size=(patients, features))
    y = (np.arange(patients) % 51 < 8).astype(np.int64)
    x[:, :5] += 2.5 * y[:, None]
    return x, y


def scikit_forests(
    x: Floats, y: Integers, copies: Integers, trees: int, features: Integers
) -> tuple[Floats, Floats]:
    """What `grow_forests` returns, from scikit-learn's forest."""
    usage, votes = np.zeros((len(copies), len(features))), np.zeros((*copies.shape, y.max() + 1))
    for split, counts in enumerate(copies):
        rows = np.repeat(np.arange(len(y)), counts)
        forest = RandomForestClassifier(trees, random_state=split).fit(
            x[rows][:, features], y[rows]
        )
        votes[split, counts == 0] = trees * forest.predict_proba(x[counts == 0][:, features])
        for tree in forest.estimators_:
            tested = tree.tree_.feature[tree.tree_.feature >= 0]
            np.add.at(usage[split], tested, 1 / max(len(tested), 1))
    return usage, votes
