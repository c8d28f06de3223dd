import numpy as np
import pytest
from scipy.special import expit
from sklearn.datasets import make_circles
from sklearn.linear_model import Ridge
from sklearn.utils.estimator_checks import parametrize_with_checks

from models.elm.celm import BaggedCELMClassifier, CELMClassifier

X, Y = make_circles(600, noise=0.15, factor=0.4, random_state=0)
X = 2 * X


@parametrize_with_checks(
    [CELMClassifier(C=100, max_hidden=40), BaggedCELMClassifier(3, C=100, max_hidden=40)]
)
def test_is_a_scikit_learn_classifier(estimator, check):
    check(estimator)


def test_growing_gives_the_weights_of_one_ridge_regression():
    machine = CELMClassifier(C=1000, n_hidden=7, max_hidden=30, tol=0, random_state=0).fit(X, Y)
    assert machine.n_hidden_ == 30
    h = expit(X @ machine.hidden_[:-1] + machine.hidden_[-1])
    ridge = Ridge(alpha=1 / 1000, fit_intercept=False).fit(h, 2 * Y - 1)
    np.testing.assert_allclose(machine.decision_function(X), ridge.predict(h), atol=1e-7)


def test_the_layer_grows_only_while_it_helps():
    curved = CELMClassifier(n_hidden=3, tol=0.02, random_state=0).fit(X[:400], Y[:400])
    noise = CELMClassifier(n_hidden=3, tol=0.02, random_state=0).fit(X[:400], Y[200:])
    assert noise.n_hidden_ < curved.n_hidden_ < 60
    assert curved.score(X[400:], Y[400:]) > 0.93


def test_bagging_is_a_majority_vote():
    bag = BaggedCELMClassifier(5, 0.05, n_hidden=4, max_hidden=4, random_state=0).fit(X, Y)
    votes = sum((expit(X @ h[:-1] + h[-1]) @ coef).argmax(axis=1) for h, coef in bag.machines_)
    assert {2, 3} <= set(votes)
    np.testing.assert_array_equal(bag.predict(X), votes >= 3)


@pytest.mark.parametrize("setting", [{"C": 0}, {"n_hidden": 500}, {"max_samples": 2}])
def test_a_wrong_setting_is_named(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        BaggedCELMClassifier(**setting).fit(X, Y)
