import numpy as np
import pytest
from sklearn.ensemble import GradientBoostingClassifier

from models.dual_task.boosting import BoostedTrees
from models.dual_task.rivals import fit_age, fit_boosting
from models.files.card import Input
from models.progress import silent
from models.validation.figures import auc
from models.validation.people import People

RNG = np.random.default_rng(0)
X = RNG.normal(size=(60, 5))
SCORES = 25 + 3 * X[:, 0] + RNG.normal(0, 0.5, 60)
FEATURES = [Input(name=name, label=name, unit="") for name in "abcde"]


@pytest.mark.parametrize("depth", [1, 2, 5])
def test_the_stored_trees_give_scikit_learns_outputs(depth):
    booster = GradientBoostingClassifier(init="zero", max_depth=depth, n_estimators=20)
    booster.fit(X, X[:, 0] * X[:, 1] > 0)
    assert BoostedTrees.of(booster)(2 * X) == pytest.approx(booster.decision_function(2 * X))


def test_boosting_learns_class_and_score_despite_missing_cells():
    x, people = X.copy(), People.of(SCORES <= 23)
    x[:3, 1] = x[:30, 2] = np.nan
    fitted = fit_boosting(x, FEATURES, people, SCORES, 1, silent)
    assert [each.name for each in fitted.inputs] == list("abde")
    assert auc(people.positive, fitted.held_out.probability) > 0.9
    assert np.abs(fitted.held_out.quantity - SCORES).mean() < 1.3


def test_age_alone_finds_a_slope_and_knows_nothing_without_ages():
    people, ages = People.of(SCORES <= 23), 80 - 6 * X[:, 0]
    assert fit_age(ages, people, SCORES, 1).weights.arrays["line"][0] == pytest.approx(
        -0.5, abs=0.05
    )
    blind = fit_age(ages * np.nan, people, SCORES, 1).held_out
    assert np.ptp(blind.probability) < 0.05 and not blind.flagged.any()
