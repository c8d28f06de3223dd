import io
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from app.results.text.card_wording import verdict
from models import ModelError, load_model
from models.files.card import Input
from models.files.model_file import ModelFile, Weights
from models.tabular import pipeline
from models.tabular.pipeline import fit_pipeline
from models.tabular.recipe import Recipe
from models.tabular.risk_model import risk_model_of, without_rows
from models.tabular.screening import screen
from models.tabular.training import train
from models.validation.calibration import logistic
from models.validation.figures import auc
from models.validation.fitted import Study
from models.validation.people import People
from tests.support.folders import FORMATS
from tests.support.forests import cohort

SMALL = Recipe(splits=40, repeats=1, permutations=19)


def trained(x, people, recipe=SMALL, ages=None, **options):
    inputs = [Input(name=f"f{k}", label=f"Feature {k}", unit="") for k in range(x.shape[1])]
    age_and_sex = np.full((len(x), 2), np.nan)
    age_and_sex[:, 0] = np.nan if ages is None else ages
    study = Study("m", "facility", "t", "Ill", "were ill", "people", "test", people, age_and_sex)
    return study.models({"b-WELM": train(x, people, inputs, recipe, **{"jobs": 1, **options})})[0]


@pytest.fixture(scope="module")
def planted():
    x, y = cohort()
    return trained(x, People.of(y), ages=np.where(y, 70, 30) + np.arange(51) % 9)


@pytest.mark.parametrize("method", ["bagged", "paper"])
def test_pure_noise_comes_out_at_chance_and_the_card_says_so(method):
    x = np.random.default_rng(0).normal(size=(51, 739))
    card = trained(x, People.of(np.arange(51) < 8), replace(SMALL, method=method, repeats=2)).card
    assert card.validation.auc.low < 0.5 and card.validation.g_mean.value < 0.6
    assert card.validation.permutation.p > 0.05 and card.validation.brier.value < 0.2
    assert "no better than chance" in verdict(card)[0]


def test_five_planted_features_are_found_and_are_the_stable_ones(planted):
    stability = {each.name: each.stability for each in planted.card.inputs}
    real = [stability.pop(f"f{k}") for k in range(5)]
    assert len(stability) <= 7 and np.mean(real) > 0.7 > np.mean([0, *stability.values()])
    assert planted.card.validation.auc.value > 0.95
    assert planted.card.validation.permutation.p == 0.05


def test_the_card_tells_when_age_alone_does_as_well(planted):
    assert planted.card.age_and_sex_auc.value == 1
    assert "not clearly better than age" in verdict(planted.card)[0]


def test_repeated_rows_of_one_person_cannot_leak():
    rng, person = np.random.default_rng(0), np.repeat(np.arange(36), 3)
    x = rng.normal(size=(36, 40))[person] + rng.normal(0, 0.01, (108, 40))
    recipe = replace(SMALL, permutations=1)
    assert trained(x, People.of(person % 3 == 0, person), recipe).card.validation.auc.low < 0.5
    assert trained(x, People.of(person % 3 == 0), recipe).card.validation.auc.value > 0.9


def test_nothing_of_a_held_out_person_reaches_the_fold_that_scores_them():
    x, y = cohort(features=30)
    x[::4, 1] = np.nan
    people, inputs = People.of(y), [Input(name=str(k), label="", unit="") for k in range(30)]
    changed, held_out = x.copy(), people.splits(0)[2][1]
    changed[held_out] = 50 * np.random.default_rng(1).normal(size=(len(held_out), 30))
    before, after = (
        train(each, people, inputs, replace(SMALL, permutations=1), keep_folds=True).folds
        for each in (x, changed)
    )
    outputs = [[fold.weights.arrays["output"] for fold in folds] for folds in (before, after)]
    assert [np.array_equal(*pair) for pair in zip(*outputs, strict=True)] == [0, 0, 1, 0, 0]


def test_the_same_seed_gives_the_same_file_on_any_number_of_cores():
    x, y = cohort(features=40)
    recipe = replace(SMALL, permutations=3)
    files = [trained(x, People.of(y), recipe, jobs=jobs).to_bytes() for jobs in (1, 3)]
    assert files[0] == files[1] != trained(x, People.of(y), replace(recipe, seed=1)).to_bytes()


def test_training_stops_when_progress_raises():
    x, y = cohort()

    def cancel(share):
        if share > 0.2:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        trained(x, People.of(y), Recipe(splits=40, repeats=2), jobs=2, on_progress=cancel)


def test_a_large_cohort_takes_the_hidden_layer_form_and_scores_alike(monkeypatch):
    x, y = cohort(408, 12)
    x[:, :5] -= 1.7 * y[:, None]
    kernel = fit_pipeline(x[:204], People.of(y[:204]), SMALL)
    monkeypatch.setattr(pipeline, "MAX_KERNEL_ROWS", 100)
    hidden = fit_pipeline(x[:204], People.of(y[:204]), SMALL)
    assert [f.network.weights().contains_training_rows for f in (kernel, hidden)] == [True, False]
    first, second = (logistic(fit.outputs(x[204:])) for fit in (kernel, hidden))
    assert np.abs(first - second).mean() < 0.03 and auc(y[204:], second) > 0.85


def test_a_lesser_feature_that_is_often_missing_is_passed_over():
    rng, y = np.random.default_rng(0), np.arange(100) % 2
    x = rng.normal(size=(100, 20)) + y[:, None] * np.r_[np.full(8, 2.0), np.full(12, 0.5)]
    x[:15, [0, 12]], x[15:30, 13] = np.nan, np.nan
    selection = pipeline.Selection.run(x, People.of(y), SMALL, 20)
    assert set(selection.top(20)) == set(range(20)) - {13}


def test_the_exported_form_holds_no_rows_and_scores_alike(planted):
    exported = ModelFile.from_bytes(without_rows(planted).to_bytes(), "exported")
    assert planted.weights.contains_training_rows and len(planted.weights.arrays["rows"]) == 51
    assert not exported.weights.contains_training_rows
    assert not any(51 in array.shape for array in exported.weights.arrays.values())
    models = [risk_model_of(each) for each in (planted, exported)]
    for row in cohort(102)[0][51:]:
        ours, theirs = (m.score({f"f{k}": v for k, v in enumerate(row)}) for m in models)
        assert theirs.probability == pytest.approx(ours.probability, abs=0.01)
        assert theirs.interval == pytest.approx(ours.interval, abs=0.03)


def test_damage_anywhere_is_refused_or_harmless(planted, tmp_path):
    path, whole = tmp_path / "m.kcmodel", planted.to_bytes()
    refused = 0
    for place in np.random.default_rng(0).integers(len(whole), size=40):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x10]) + whole[place + 1 :])
        try:
            assert load_model(path).card == planted.card
        except ModelError as refusal:
            refused += "m.kcmodel: the file is damaged" in str(refusal)
    assert refused > 30
    arrays = planted.weights.arrays
    for wrong in ({"rows": arrays["rows"][:-1]}, {"knots": arrays["knots"][:-1]}):
        path.write_bytes(
            ModelFile(planted.card, replace(planted.weights, arrays=arrays | wrong)).to_bytes()
        )
        with pytest.raises(ModelError, match="damaged"):
            load_model(path)


def test_a_pickle_is_never_loaded(planted, tmp_path):
    packed, path = io.BytesIO(), tmp_path / "m.kcmodel"
    np.save(packed, np.array([{}]), allow_pickle=True)
    path.write_bytes(planted.to_bytes())
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("extra.npy", packed.getvalue())
    with pytest.raises(ModelError, match="damaged"):
        load_model(path)


def test_another_methods_weights_come_back_whole(planted):
    weights = Weights("net", {"depth": np.arange(3)}, {"graph": b"\x08\x01"}, True)
    back = ModelFile.from_bytes(ModelFile(planted.card, weights).to_bytes(), "m").weights
    assert (back.graphs, back.arrays["depth"].tolist()) == (weights.graphs, [0, 1, 2])


def test_a_version_2_model_scores_as_it_did():
    # Written by version 2 from invented numbers. Never regenerate it.
    model = load_model(FORMATS / "model-v2.kcmodel")
    # Knots 0 and 2 put 1.5 at 0.5; one training row at 1, with g = 2, alpha = 3 and b = -1.
    assert model.score({"x": 1.5}).probability == pytest.approx(logistic(3 * np.exp(-0.5) - 1))
    assert model.card.validation.permutation.retrained and model.card.inputs[0].stability == 0.8


def test_columns_that_give_the_label_away_are_named():
    rng, y = np.random.default_rng(0), np.arange(100) < 25
    honest = rng.normal(size=100) + 2 * y
    columns = {
        "honest": honest,
        "recoded": np.where(y, 2.0, 7.0),
        "with a slip": y ^ (np.arange(100) == 50),
        "stage": y * (1 + np.arange(100) % 3),
        "jittered": y + rng.normal(0, 0.02, 100),
        "patients only": np.where(y, honest, np.nan),
        "constant": np.ones(100),
        "patchy": np.where(np.arange(100) % 3, honest, np.nan),
        "far apart": honest + 6 * y,
    }
    names, screened = list(columns), screen(np.column_stack(list(columns.values())), y)
    assert [names[k] for k in screened.columns] == ["honest", "far apart"]
    copies = [names[k] for k, reason in screened.reasons.items() if "copy" in reason]
    assert copies == ["recoded", "with a slip", "stage", "jittered"]
    assert screened.cautions(names)[0].endswith("far apart.")
