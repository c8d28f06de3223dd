import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.svm import SVC

from models.errors import ModelError
from models.wrists.dtw import dtw_distances
from models.wrists.embedding import Embedding
from models.wrists.mds_svm import DtwMdsSvm
from models.wrists.neighbours import NearestSeries
from models.wrists.networks import SeriesNetwork
from models.wrists.voting import WindowVote, windows_of


def cohort(seed, count=10):
    """The second arm of a "weak" person moves a fifth as much, about a lower level."""
    rng = np.random.default_rng(seed)
    labels = np.array(["sound", "weak"] * (count // 2))
    series = [rng.normal(1, 0.5, (rng.integers(100, 140), 2)) for _ in labels]
    return [s * [1, 0.2 if y == "weak" else 1] for s, y in zip(series, labels, strict=True)], labels


@pytest.mark.parametrize(
    "classifier",
    [
        NearestSeries("euclidean"),
        NearestSeries("dtw"),
        DtwMdsSvm(),
        SeriesNetwork("lstm", epochs=8),
        SeriesNetwork("sepconv", epochs=12),
    ],
    ids=repr,
)
def test_each_classifier_tells_new_people_apart_and_does_so_again_from_its_weights(classifier):
    model = WindowVote(classifier, window=16).fit(*cohort(0))
    series, labels = cohort(1)
    assert model.predict(series).tolist() == labels.tolist()

    windows = windows_of(series[0], 16, 5)
    outputs = model.classifier_.decision_function(windows)
    restored = WindowVote(clone(classifier)).restore(model.weights())
    np.testing.assert_allclose(restored.classifier_.decision_function(windows), outputs, atol=1e-4)
    np.testing.assert_array_equal(
        restored.decision_function(series), model.decision_function(series)
    )
    assert model.weights().contains_training_rows != isinstance(classifier, SeriesNetwork)


def test_dtw_finds_a_shifted_shape_where_the_euclidean_distance_does_not():
    def bump(at, height):
        return height * np.exp(-((np.arange(40.0) - at) ** 2) / 4)[:, None]

    training, asked = [bump(10, 1.0), bump(30, 0.3)], [bump(30, 1.0)]
    said = {
        metric: NearestSeries(metric).fit(training, ["tall", "low"]).predict(asked)[0]
        for metric in ("dtw", "euclidean")
    }
    assert said == {"dtw": "tall", "euclidean": "low"}


def test_a_new_point_is_placed_where_it_belongs():
    points, new = np.split(np.random.default_rng(0).normal(size=(15, 2)), [12])
    embedding = Embedding.fit(cdist(points, points), 2)
    placed, placed_new = (embedding.place(cdist(each, points)) for each in (points, new))
    np.testing.assert_allclose(cdist(placed_new, placed), cdist(new, points), atol=1e-9)


def test_identical_series_are_all_placed_at_the_origin():
    assert not Embedding.fit(np.zeros((4, 4)), 2).place(np.ones((1, 4))).any()


def test_the_stored_svm_is_scikit_learns_and_a_new_person_depends_on_no_other():
    (series, labels), (new, _) = cohort(0), cohort(1)
    model = DtwMdsSvm().fit(series, labels)
    svm = SVC(class_weight="balanced").fit(model._points(dtw_distances(series)), labels)
    together = model.decision_function(new)
    expected = svm.decision_function(model._points(dtw_distances(new, series)))
    np.testing.assert_allclose(together, expected, atol=1e-9)
    assert model.decision_function(new[:1])[0] == pytest.approx(together[0])


def test_the_majority_of_the_windows_decides():
    sound, weak = cohort(0)[0][:2]
    model = WindowVote(NearestSeries("dtw"), window=16).fit(*cohort(1))
    mostly_weak = np.concatenate([weak[:90], sound[:30]])
    votes = model.votes(mostly_weak)
    assert votes[0] and not votes[-1]
    assert model.decision_function([mostly_weak])[0] == pytest.approx(0.25, abs=0.1)


def test_refusals_name_their_cause():
    series, labels = cohort(0)
    model = WindowVote(NearestSeries(), window=16).fit(series, labels)
    with pytest.raises(ModelError, match="one window needs 16"):
        model.votes(series[0][:15])
    with pytest.raises(ModelError, match="other channels"):
        model.votes(series[0][:, :1])
    with pytest.raises(ModelError, match="two classes"):
        model.fit(series, ["weak"] * len(series))
    with pytest.raises(ModelError, match="one length"):
        NearestSeries("euclidean").fit(series, labels).predict(series)
