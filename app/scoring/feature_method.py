"""The methods for any target with features: IRFFS-O selects them, and b-WELM classifies."""

from dataclasses import replace
from functools import partial

from app.scoring.target import Examples, Method
from assessment.progress import OnProgress
from models.tabular.recipe import TITLES, MethodName, Recipe
from models.validation.fitted import Fitted


def _fit(name: MethodName, examples: Examples, on_progress: OnProgress) -> Fitted:
    from models.tabular.training import train  # loads numba, which scoring never needs

    recipe = replace(Recipe.of(name, quick=examples.quick), repeats=examples.repeats)
    cohort = (examples.x, examples.people, examples.features)
    return train(*cohort, recipe, keep_folds=True, on_progress=on_progress)


B_WELM = Method("bagged", TITLES["bagged"], partial(_fit, "bagged"))
AS_PUBLISHED = Method("paper", TITLES["paper"], partial(_fit, "paper"))
