import numpy as np
import pytest
from scipy.stats import entropy
from sklearn.feature_selection import SelectKBest, r_regression
from sklearn.metrics import mutual_info_score

from models.selection import filters

RNG = np.random.default_rng(0)
Y = (np.arange(200) < 60).astype(int)


@pytest.mark.parametrize("name", filters.FILTERS)
def test_each_finds_the_features_that_matter(name):
    x = np.random.default_rng(1).normal(size=(200, 30))
    x[:, [4, 9]] += 2.0 * Y[:, None]
    x[:, 0] = 7
    chosen = SelectKBest(filters.FILTERS[name], k=2).fit(x, np.where(Y, "ill", "well"))
    assert list(chosen.get_support(indices=True)) == [4, 9]


def test_correlation_is_pearsons():
    x = RNG.normal(size=(200, 4)) - Y[:, None] * [0, 0.3, 1, 2]
    assert filters.correlation(x, Y) == pytest.approx(np.abs(r_regression(x, Y)))


def test_the_entropy_measures_on_a_feature_with_two_values_and_on_noise():
    flips = np.arange(200) % 10 == 0
    x = np.column_stack([Y ^ flips, RNG.normal(size=200)]).astype(float)
    gain = mutual_info_score(x[:, 0].astype(int), Y) / np.log(2)
    of_feature, of_class = (entropy(np.bincount(v.astype(int)), base=2) for v in (x[:, 0], Y))
    assert filters.information_gain(x, Y) == pytest.approx([gain, 0])
    assert filters.gain_ratio(x, Y) == pytest.approx([gain / of_feature, 0])
    assert filters.symmetrical_uncertainty(x, Y) == pytest.approx(
        [2 * gain / (of_feature + of_class), 0]
    )


def test_one_r_needs_six_rows_for_an_interval():
    x = np.arange(24.0)[:, None]
    assert filters.one_r(x, np.arange(24) // 8 % 2) == [1]
    assert filters.one_r(x, np.arange(24) % 2) < 0.6


def test_relief_f_sees_two_features_that_matter_only_together():
    x = np.random.default_rng(2).random((300, 5))
    scores = filters.relief_f(x, (x[:, 0] > 0.5) ^ (x[:, 1] > 0.5))
    assert scores[:2].min() > 0.05 > scores[2:].max()
