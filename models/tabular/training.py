"""A whole training run: the pipeline on all rows, in every outer fold, and on shuffled labels."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from threadpoolctl import threadpool_limits

from models.arrays import Floats, Integers
from models.files.card import CohortRange, Input, PermutationTest
from models.progress import OnProgress, silent
from models.tabular.pipeline import Fit, Selection, fit_pipeline
from models.tabular.recipe import Recipe
from models.validation.calibration import logistic
from models.validation.figures import auc
from models.validation.fitted import Fitted, Fold
from models.validation.folds import HeldOut, Predicted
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
    splits = [each for r in range(recipe.repeats) for each in people.splits(recipe.seed + r)]
    parts = [np.arange(len(people)), *(fitting for fitting, _ in splits)]
    kept = FOLDS if keep_folds else 0

    def fit(index: int, check: OnProgress) -> Fit:
        rows, resamples = parts[index], _RESAMPLES if index <= kept else 0
        return fit_pipeline(x[rows], people.take(rows), recipe, resamples, check)

    # Threads of BLAS would compete with ours, and would round differently on each computer.
    with threadpool_limits(1):
        final, *folds = watched_threads(
            fit, range(len(parts)), jobs, lambda share: on_progress(share * _SHARE_OF_FITTING)
        )
        answers = [
            (rows, Predicted(logistic(fold.outputs(x[rows]))))
            for (_, rows), fold in zip(splits, folds, strict=True)
        ]
        held_out = HeldOut.gather(people, answers)
        by_chance = watched_threads(
            lambda seed, check: _shuffled_auc(x, people, final, seed, check),
            range(recipe.seed, recipe.seed + recipe.permutations),
            jobs,
            lambda share: on_progress(_SHARE_OF_FITTING + share * (1 - _SHARE_OF_FITTING)),
        )
    as_good = np.count_nonzero(np.array(by_chance) >= auc(people.positive, held_out.probability))
    selected = Counter(int(feature) for fold in folds for feature in fold.features)
    whole = _fold(parts[0], final, x, inputs)
    return Fitted(
        weights=whole.weights,
        held_out=held_out,
        inputs=tuple(
            inputs[k].model_copy(update={"stability": round(selected[k] / len(folds), 2)})
            for k in final.features
        ),
        ranges=whole.ranges,
        folds=tuple(_fold(splits[k][1], folds[k], x, inputs) for k in range(kept)),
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
    fewest, outputs = min(member.size for member in final.members), np.zeros(len(people))
    for fitting, held_out in shuffled.splits(seed):
        selection = Selection.run(x[fitting], shuffled.take(fitting), recipe, fewest, check)
        outputs[held_out] = selection.fit(final.members).outputs(x[held_out])
    return auc(shuffled.positive, outputs)


def _settings(final: Fit, recipe: Recipe, offered: int) -> dict[str, float]:
    settings = {"features offered": offered, "S": recipe.splits, "B": recipe.trees}
    return {**settings, "seed": recipe.seed} | {
        f"{name} for {member.size} features": value
        for member in final.members
        for name, value in (("C", member.c), ("g", member.gamma))
    }
