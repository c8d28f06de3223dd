"""A whole training run: the pipeline on all rows, in every outer fold, and on shuffled labels."""

# untranslated: it names settings, which a card stores

from collections import Counter
from collections.abc import Sequence

import numpy as np
from threadpoolctl import threadpool_limits

from models.arrays import Floats, Integers
from models.files.card import CohortRange, Input, PermutationTest
from models.progress import OnProgress, part_of, silent
from models.tabular.pipeline import Fit, Selection, fit_pipeline
from models.tabular.recipe import Recipe
from models.validation.calibration import logistic
from models.validation.figures import auc
from models.validation.fitted import Fitted, Fold
from models.validation.folds import HeldOut, Predicted, Split, by_row, in_folds
from models.validation.people import FOLDS, People
from models.workers import watched_threads

_RESAMPLES = 100
_SHARE_OF_FITTING = 0.85  # of the time; the rest goes to the permutation test
_SHUFFLED_SPLITS, _SHUFFLED_TREES = 20, 5


def train(
    x: Floats,
    people: People,
    inputs: Sequence[Input],
    recipe: Recipe,
    *,
    keep_folds: bool = False,
    jobs: int = -1,
    on_progress: OnProgress = silent,
) -> Fitted:
    """`x` is NaN where a cell is missing. The result does not depend on `jobs`."""

    def fit(split: Split) -> Fit:
        rows, resamples = split.fitting, _RESAMPLES if keep_folds and not split.repeat else 0
        return fit_pipeline(x[rows], people.take(rows), recipe, resamples, split.on_progress)

    # Threads of BLAS would compete with ours, and would round differently on each computer.
    with threadpool_limits(1):
        final = fit_pipeline(x, people, recipe, _RESAMPLES, lambda _: on_progress(0))
        folds = in_folds(
            fit,
            people,
            repeats=recipe.repeats,
            seed=recipe.seed,
            jobs=jobs,
            on_progress=part_of(on_progress, 0, _SHARE_OF_FITTING),
        )
        held_out = HeldOut.gather(
            people, [(rows, Predicted(logistic(fold.outputs(x[rows])))) for rows, fold in folds]
        )
        by_chance = watched_threads(
            lambda seed, check: _shuffled_auc(x, people, final, seed, check),
            range(recipe.seed, recipe.seed + recipe.permutations),
            jobs,
            part_of(on_progress, _SHARE_OF_FITTING, 1),
        )
    as_good = np.count_nonzero(np.array(by_chance) >= auc(people.positive, held_out.probability))
    selected = Counter(int(feature) for _, fold in folds for feature in fold.features)
    whole = _fold(np.arange(len(people)), final, x, inputs)
    return Fitted(
        weights=whole.weights,
        held_out=held_out,
        inputs=tuple(
            inputs[k].model_copy(update={"stability": round(selected[k] / len(folds), 2)})
            for k in final.features
        ),
        ranges=whole.ranges,
        folds=tuple(_fold(*each, x, inputs) for each in folds[:FOLDS] if keep_folds),
        settings=_settings(final, recipe, len(inputs)),
        permutation=PermutationTest(
            p=(1 + as_good) / (1 + len(by_chance)), permutations=len(by_chance), retrained=True
        ),
    )


def _fold(held_out_rows: Integers, fit: Fit, x: Floats, inputs: Sequence[Input]) -> Fold:
    ranges = {
        inputs[k].name: CohortRange(low=np.nanmin(x[:, k]), median=median, high=np.nanmax(x[:, k]))
        for k, median in zip(fit.features, fit.medians, strict=True)
    }
    return Fold(
        held_out_rows, fit.network.weights(), tuple(inputs[k] for k in fit.features), ranges
    )


def _shuffled_auc(x: Floats, people: People, final: Fit, seed: int, check: OnProgress) -> float:
    """What selecting and fitting again reach when each person has the label of another."""
    shuffled = people.shuffled(np.random.default_rng(seed))
    recipe = Recipe(splits=_SHUFFLED_SPLITS, trees=_SHUFFLED_TREES, seed=seed)
    fewest = min(member.size for member in final.members)

    def outputs(split: Split) -> Floats:
        rows = split.fitting
        selection = Selection.run(x[rows], shuffled.take(rows), recipe, fewest, check)
        return selection.fit(final.members).outputs(x[split.held_out])

    return auc(shuffled.positive, by_row(in_folds(outputs, shuffled, seed=seed)))


def _settings(final: Fit, recipe: Recipe, offered: int) -> dict[str, float]:
    settings = {"features offered": offered, "S": recipe.splits, "B": recipe.trees}
    return {**settings, "seed": recipe.seed} | {
        f"{name} for {member.size} features": value
        for member in final.members
        for name, value in (("C", member.c), ("g", member.gamma))
    }
