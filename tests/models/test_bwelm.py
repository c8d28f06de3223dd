import numpy as np
import pytest
from sklearn.datasets import make_classification
from sklearn.metrics import recall_score
from sklearn.utils.estimator_checks import parametrize_with_checks

from models import BWELMClassifier

X, Y = make_classification(
    90, 5, n_informative=4, n_redundant=0, n_classes=3, weights=[0.6, 0.3], random_state=0
)
NEW = np.random.default_rng(1).normal(size=(7, 5))
T = np.where(Y[:, None] == np.arange(3), 1.0, -1.0)
W = np.diag([1 / np.sum(label == Y) for label in Y])
ONES, IDENTITY = np.ones((90, 90)), np.eye(90)


@parametrize_with_checks([BWELMClassifier(), BWELMClassifier(n_hidden=60, random_state=0)])
def test_scikit_learn_contract(estimator, check):
    check(estimator)


def gaussian(a, b, g):
    return np.array([[np.exp(-g * np.sum((u - v) ** 2)) for v in b] for u in a])


@pytest.mark.parametrize(("c", "g"), [(0.5, 0.01), (64, 0.2), (4096, 2.0)])
def test_kernel_form_is_equation_11(c, g):
    inverse = np.linalg.inv(gaussian(X, X, g) @ W + ONES @ W + IDENTITY / c)
    expected = (T.T @ W @ inverse @ (gaussian(X, NEW, g) + 1)).T
    model = BWELMClassifier(C=c, gamma=g).fit(X, Y)
    np.testing.assert_allclose(model.decision_function(NEW), expected, atol=1e-9)
    np.testing.assert_array_equal(model.predict(NEW), expected.argmax(axis=1))


@pytest.mark.parametrize("nodes", [20, 300])
def test_hidden_layer_form_is_equations_6_and_9(nodes):
    model = BWELMClassifier(C=32, gamma=0.1, n_hidden=nodes, random_state=0).fit(X, Y)
    h = model.hidden_(X)
    alpha = np.linalg.inv(W @ h @ h.T + W @ ONES + IDENTITY / 32) @ W @ T
    expected = (alpha.T @ (h @ model.hidden_(NEW).T + 1)).T
    np.testing.assert_allclose(model.decision_function(NEW), expected, atol=1e-9)


def test_many_hidden_nodes_approach_the_kernel_form():
    kernel = BWELMClassifier(gamma=0.1).fit(X, Y)
    hidden = BWELMClassifier(gamma=0.1, n_hidden=20_000, random_state=0).fit(X, Y)
    np.testing.assert_allclose(
        hidden.decision_function(NEW), kernel.decision_function(NEW), atol=0.05
    )


def test_a_rare_class_is_found_as_often_as_the_common_one():
    rng = np.random.default_rng(0)
    y = (rng.random(3000) < 0.05).astype(int)
    x = rng.normal(size=(3000, 1)) + 2 * y[:, None]
    predicted = BWELMClassifier(gamma=0.1).fit(x[:600], y[:600]).predict(x[600:])
    # One standard deviation from either mean, the best possible is 0.84 for both.
    assert recall_score(y[600:], predicted, average=None) == pytest.approx([0.84, 0.84], abs=0.08)


@pytest.mark.parametrize("settings", [{"C": 0}, {"gamma": -1}, {"n_hidden": 0.5}])
def test_wrong_settings_are_named(settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        BWELMClassifier(**settings).fit(X, Y)
