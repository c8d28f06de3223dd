import json
import zipfile
from functools import partial

import numpy as np
import pytest

from models import ModelError, load_model
from resources import resource_path
from scripts import train_reference_models as script

FALLS_TUG = resource_path("models/falls-tug.kcmodel")
TUG = "tug.total_time"


@pytest.mark.parametrize("name", ["falls-tug", "falls-full", "cognition-tug", "cognition-full"])
def test_moving_worse_never_scores_noticeably_better(name):
    model = load_model(resource_path(f"models/{name}.kcmodel"))
    ranges = model.card.cohort.ranges
    typical = {key: seen.median for key, seen in ranges.items()}
    for key, seen in ranges.items():
        best_to_worst = np.linspace(seen.low / 2, seen.high * 3, 60)[:: 1 if key == TUG else -1]
        risks = np.array([model.score({**typical, key: v}).probability for v in best_to_worst])
        assert risks[-1] > risks[0] + 0.1
        assert (np.maximum.accumulate(risks) - risks).max() < 0.015


def test_a_score_explains_itself():
    model = load_model(FALLS_TUG)
    score = model.score({TUG: 20.0}, age_years=80)
    at_median = model.score({TUG: model.card.cohort.ranges[TUG].median}).probability
    assert score.interval[0] < score.probability < score.interval[1]
    assert score.drivers[0].effect == pytest.approx(score.probability - at_median)
    assert score.warnings == ()
    outside = model.score({TUG: 200.0}, age_years=55).warnings
    assert "Age 55 is outside" in outside[0] and "outside the cohort's range" in outside[1]


@pytest.mark.parametrize("values", [{}, {TUG: float("nan")}])
def test_a_missing_input_gives_no_score(values):
    with pytest.raises(ModelError, match="no score without Timed Up and Go time"):
        load_model(FALLS_TUG).score(values)


def test_the_script_reproduces_a_shipped_model(data, tmp_path, monkeypatch):
    rows = script.read_cohort(data / "cohorts/gstride.csv")
    assert len(rows) == 163
    monkeypatch.setattr(script, "validate_fixed", partial(script.validate_fixed, repeats=3))
    card = script.build(rows, script.TARGETS[0], "tug", tmp_path)
    shipped, rebuilt = load_model(FALLS_TUG), load_model(tmp_path / FALLS_TUG.name)
    assert card.cohort == shipped.card.cohort
    assert card.validation.auc.value == pytest.approx(shipped.card.validation.auc.value, abs=0.01)
    assert card.validation.auc.low > card.age_and_sex_auc.value
    assert rebuilt.score({TUG: 15}).probability == pytest.approx(
        shipped.score({TUG: 15}).probability, abs=0.01
    )


def test_a_shipped_model_holds_no_row_of_its_cohort():
    people = load_model(FALLS_TUG).card.cohort.people
    with np.load(FALLS_TUG) as archive:
        shapes = [archive[name].shape for name in archive.files if not name.endswith(".json")]
    assert len(shapes) == 5 and not any(people in shape for shape in shapes)


def test_a_damaged_or_newer_model_is_refused(tmp_path):
    path = tmp_path / "model.kcmodel"
    path.write_bytes(FALLS_TUG.read_bytes()[:5000])
    with pytest.raises(ModelError, match="damaged"):
        load_model(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("model.json", json.dumps({"format": "kinecog-model", "format_version": 3}))
    with pytest.raises(ModelError, match="newer Kinecog"):
        load_model(path)
