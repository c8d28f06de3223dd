from itertools import product

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.datasets import make_classification
from sklearn.metrics import recall_score
from sklearn.utils.estimator_checks import parametrize_with_checks

from models import BWELMClassifier, BWELMClassifierCV
from models.elm.grid import left_out_outputs
from models.elm.hidden_layer import HiddenLayer
from models.elm.rivals import BCOELMClassifier, WeightedELMClassifier

X, Y = make_classification(
    90, 5, n_informative=4, n_redundant=0, n_classes=3, weights=[0.6, 0.3], random_state=0
)
NEW = np.random.default_rng(1).normal(size=(7, 5))
T = np.where(Y[:, None] == np.arange(3), 1.0, -1.0)
W = np.diag([1 / np.sum(label == Y) for label in Y])
ONES, IDENTITY = np.ones((90, 90)), np.eye(90)


@parametrize_with_checks(
    [
        BWELMClassifier(),
        BWELMClassifier(n_hidden=60, random_state=0),
        BWELMClassifierCV([1.0, 64.0], [0.01, 0.5]),
        BCOELMClassifier(),
        WeightedELMClassifier(),
    ]
)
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


@pytest.mark.parametrize("nodes", [None, 25, 200])
def test_left_out_outputs_are_those_of_refitting_even_at_the_grids_corners(nodes):
    person = np.r_[np.arange(20), 20 + np.arange(70) // 7]
    layer = HiddenLayer.random(5, nodes, 1.0, np.random.RandomState(0)) if nodes else None
    grid = [2.0**-24, 2.0**-12, 0.1, 2.0**5, 2.0**24, 2.0**25]
    outputs = left_out_outputs(X, T, np.diag(W), person, grid, grid, layer=layer)
    for (row, g), (column, c) in product(enumerate(grid), repeat=2):
        h = layer.widened(g)(X) if layer else None
        gram = (h @ h.T if layer else np.exp(-g * cdist(X, X, "sqeuclidean"))) + 1
        for left_out in (person == 3, person == 25):
            rest = np.ix_(~left_out, ~left_out)
            alpha = np.linalg.solve(
                W[rest] @ gram[rest] + IDENTITY[rest] / c, W[rest] @ T[~left_out]
            )
            expected = gram[np.ix_(left_out, ~left_out)] @ alpha
            np.testing.assert_allclose(outputs[row, column, left_out], expected, atol=1e-5)


def test_the_whole_grid_is_searched_and_ties_go_to_the_smoother_model():
    model = BWELMClassifierCV().fit(X, Y)
    assert model.errors_.shape == (50, 50) and np.isfinite(model.errors_).all()
    g, c = (int(np.log2(value)) + 24 for value in (model.gamma_, model.C_))
    tied = model.errors_ <= 1.005 * model.errors_.min()
    assert tied[g, c] and not tied[:g].any() and not tied[g, :c].any()
    same = BWELMClassifier(C=model.C_, gamma=model.gamma_).fit(X, Y)
    np.testing.assert_allclose(model.decision_function(NEW), same.decision_function(NEW))


def test_tuning_by_person_does_not_reward_remembering_them():
    rng = np.random.default_rng(0)
    person = np.repeat(np.arange(20), 3)
    x, y = rng.normal(size=(20, 4))[person], person % 2
    assert BWELMClassifierCV().fit(x, y).errors_.min() < 0.01
    assert BWELMClassifierCV().fit(x, y, groups=person).errors_.min() > 0.7


def test_many_rows_switch_to_the_hidden_layer_form():
    x = np.random.default_rng(0).normal(size=(1001, 2))
    model = BWELMClassifierCV([8.0, 512.0], [0.1, 1.0], random_state=0).fit(x, (x**2).sum(1) > 2)
    assert not hasattr(model, "rows_") and list(model.predict([[0, 0], [2, 1]])) == [False, True]


def test_the_rivals_are_b_welm_without_its_weights_or_its_bias():
    kernel, to_new = gaussian(X, X, 0.2), gaussian(X, NEW, 0.2)
    unweighted = (T.T @ np.linalg.inv(kernel + ONES + IDENTITY / 8) @ (to_new + 1)).T
    unbiased = (T.T @ W @ np.linalg.inv(kernel @ W + IDENTITY / 8) @ to_new).T
    for rival, expected in ((BCOELMClassifier, unweighted), (WeightedELMClassifier, unbiased)):
        np.testing.assert_allclose(
            rival(8, 0.2).fit(X, Y).decision_function(NEW), expected, atol=1e-9
        )
