"""The methods for any target with features: IRFFS-O selects them, and b-WELM classifies."""

from dataclasses import replace
from functools import partial

from app.scoring.target import Case, Examples, Method
from assessment.progress import OnProgress
from models.files.model_file import ModelFile
from models.files.score import Score
from models.tabular.recipe import TITLES, MethodName, Recipe
from models.tabular.risk_model import risk_model_of, without_rows
from models.validation.fitted import Fitted


def _fit(name: MethodName, examples: Examples, on_progress: OnProgress) -> Fitted:
    from models.tabular.training import train  # loads numba, which scoring never needs

    recipe = replace(Recipe.of(name, quick=examples.quick), repeats=examples.repeats)
    cohort = (examples.x, examples.people, examples.features)
    return train(*cohort, recipe, keep_folds=True, on_progress=on_progress)


def _score(file: ModelFile, case: Case) -> Score:
    return risk_model_of(file).score(case.features, age_years=case.age_years)


B_WELM = Method(TITLES["bagged"], partial(_fit, "bagged"), _score, without_rows=without_rows)
AS_PUBLISHED = Method(TITLES["paper"], partial(_fit, "paper"), _score, without_rows=without_rows)
