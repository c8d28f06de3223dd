import pytest

from models.tabular.recipe import Recipe


@pytest.fixture
def brief(monkeypatch):
    """Training with few forests and one repeat."""

    def of(method="bagged", **_):
        return Recipe(method, splits=20, repeats=1, permutations=19)

    monkeypatch.setattr(Recipe, "of", of)
