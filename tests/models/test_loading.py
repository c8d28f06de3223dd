from dataclasses import replace

import pytest

from models import ModelError, RiskModel, load_model
from models.files.model_file import read_model_file
from models.loading import METHODS
from tests.support.folders import FORMATS, ROOT

SHIPPED = sorted((ROOT / "resources").rglob("*.kcmodel"))


def test_every_shipped_model_opens():
    opened = {path.stem: load_model(path) for path in SHIPPED}
    assert len(opened) == 5
    assert opened.pop("daphnet").networks.keys() == {"ankle", "thigh", "lower-back"}
    assert all(isinstance(model, RiskModel) for model in opened.values())


def test_a_stored_file_of_every_method_is_kept_as_a_sample():
    paths = [*SHIPPED, *FORMATS.rglob("*.kcmodel")]
    assert {read_model_file(path).weights.method for path in paths} == set(METHODS)


def test_a_method_from_a_newer_version_asks_for_an_update(tmp_path):
    file, path = read_model_file(SHIPPED[0]), tmp_path / "next.kcmodel"
    path.write_bytes(replace(file, weights=replace(file.weights, method="next")).to_bytes())
    with pytest.raises(ModelError, match=r"next\.kcmodel: .* update Kinecog"):
        load_model(path)
