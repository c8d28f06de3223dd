"""Imputing, selecting, scaling, tuning, fitting and calibrating: all that happens inside a fold."""

from dataclasses import dataclass, replace

import numpy as np

from models.arrays import Flags, Floats, Integers
from models.elm.equations import class_weights, dual_weights, output_weights, targets_of
from models.elm.grid import MAX_KERNEL_ROWS, NODES, PAPERS_GRID, tune
from models.elm.hidden_layer import HiddenLayer
from models.progress import OnProgress, silent
from models.selection.halving import HalvingRound, best_round, run_rounds
from models.tabular.network import Kernels, Network, Ranking
from models.tabular.recipe import Recipe
from models.validation.calibration import PlattScaling
from models.validation.folds import Split, by_row, in_folds
from models.validation.people import FOLDS, People

_FEATURES_PER_RARE_PERSON = 1.5
_MOST_FEATURES = 48
_FEWEST_FEATURES = 4  # among fewer, a few held-out patients cannot choose reliably
_BAGGED = 2
_CLEAR_GAIN = 0.1  # as a share of the error
_ESSENTIAL_FEATURES = 8
_SHARE_UNSCORED = 0.05  # that all lesser features together may cost
_RAW = PlattScaling(np.array([[1.0, 0.0]]))
# Kernels narrower than the cohort's spread only learn a small cohort's noise.
_GAMMAS_PER_FEATURE = [2.0**power for power in (-6, -4, -2, 0)]
_CS = [2.0**power for power in range(-2, 13)]


@dataclass(frozen=True)
class Member:
    """One b-WELM, on the `size` features that IRFFS-O ranks highest."""

    size: int
    c: float
    gamma: float


@dataclass(frozen=True, eq=False)
class Fit:
    features: Integers  # columns of x, the most important first
    medians: Floats  # of those columns, for their missing cells
    members: tuple[Member, ...]
    network: Network

    def outputs(self, x: Floats) -> Floats:
        """Log-odds, if it was calibrated."""
        chosen = x[:, self.features]
        return self.network.outputs(np.where(np.isnan(chosen), self.medians, chosen))[:, 0]


@dataclass(frozen=True, eq=False)
class Selection:
    """IRFFS-O, run on some people."""

    x: Floats  # with its missing cells filled
    medians: Floats
    people: People
    rounds: list[HalvingRound]
    gaps: Flags | None  # the missing cells, where they count against a feature

    @classmethod
    def run(
        cls,
        x: Floats,
        people: People,
        recipe: Recipe,
        fewest: int,
        on_progress: OnProgress = silent,
    ) -> "Selection":
        medians = column_medians(x)
        filled = np.where(np.isnan(x), medians, x)
        rounds = run_rounds(
            *(filled, people.positive, people.person),
            splits=recipe.splits,
            trees=recipe.trees,
            fewest=fewest,
            seed=recipe.seed,
            on_progress=on_progress,
        )
        spare_gaps = recipe.method != "paper" and np.isnan(x).any()
        return cls(filled, medians, people, rounds, np.isnan(x) if spare_gaps else None)

    def top(self, size: int) -> Integers:
        """By the ranking of the last round that had so many.

        A missing input means no score, so a lesser feature is passed over if it is often missing.
        """
        ranking = next(r.features for r in reversed(self.rounds) if len(r.features) >= size)
        if self.gaps is None:
            return ranking[:size]
        kept = list(ranking[:_ESSENTIAL_FEATURES])
        unscored = self.gaps[:, kept].any(axis=1)
        allowed = unscored.mean() + _SHARE_UNSCORED
        for feature in ranking[_ESSENTIAL_FEATURES:]:
            if len(kept) < size and (unscored | self.gaps[:, feature]).mean() <= allowed:
                kept.append(feature)
                unscored |= self.gaps[:, feature]
        return np.array(kept[:size])

    def tuned(self, size: int, whole_grid: bool, on_progress: OnProgress) -> Member:
        x, positive = self.x[:, self.top(size)], self.people.positive
        gammas = [gamma / x.shape[1] for gamma in _GAMMAS_PER_FEATURE]
        tuned = tune(
            *(Ranking.fit(x, positive)(x), positive, self.people.person),
            *((PAPERS_GRID, PAPERS_GRID) if whole_grid else (_CS, gammas)),
            layer=_layer(np.ones(x.shape[1])) if len(x) > MAX_KERNEL_ROWS else None,
            on_progress=on_progress,
        )
        return Member(size, tuned.c, tuned.gamma)

    def fit(self, members: tuple[Member, ...], calibration: PlattScaling = _RAW) -> Fit:
        """The members' weighted mean. Calibration lines after the first get resampled people."""
        # Smaller sets come from later rounds, and so are ranked best.
        sets = [self.top(member.size) for member in members]
        features = np.array(list(dict.fromkeys(np.concatenate(sorted(sets, key=len)))))
        positive = self.people.positive
        scaling = Ranking.fit(self.x[:, features], positive)
        rows, targets = scaling(self.x[:, features]), targets_of(positive)
        gammas = np.array(
            [m.gamma * np.isin(features, s) for m, s in zip(members, sets, strict=True)]
        )
        copies = self.people.copies(len(calibration.lines) - 1)
        weightings = [class_weights(positive, each) for each in copies]

        layers, outputs = [], []
        for member, gamma in zip(members, gammas, strict=True):
            if len(rows) > MAX_KERNEL_ROWS:
                layers.append(_layer(gamma))
                hidden = layers[-1](rows)
                solved = [output_weights(hidden, targets, w, member.c) for w in weightings]
                outputs.append(np.hstack(solved).T)
            else:
                gram = Kernels(rows, gamma[None])(rows) + 1
                alphas = np.hstack([dual_weights(gram, targets, w, member.c) for w in weightings]).T
                outputs.append(np.column_stack([alphas, alphas.sum(axis=1)]))
        outputs = [share * each for share, each in zip(_shares(members), outputs, strict=True)]
        bias = np.sum([each[:, -1] for each in outputs], axis=0)
        output = np.column_stack([*(each[:, :-1] for each in outputs), bias])
        if layers:
            output[:, :-1] *= np.sqrt(len(layers))
        output = calibration.folded_into(output)
        hidden_layer = HiddenLayer.joined(layers) if layers else Kernels(rows, gammas)
        return Fit(
            features, self.medians[features], members, Network(scaling, hidden_layer, output)
        )


def fit_pipeline(
    x: Floats, people: People, recipe: Recipe, resamples: int = 0, on_progress: OnProgress = silent
) -> Fit:
    """IRFFS-O and then b-WELM (Chen et al. 2018), on these people alone.

    Imputing, ranking and calibrating are ours, and so is the default recipe's mean of two feature
    sets. `resamples` further fits, on resampled people, give the scores their intervals.
    """
    most = min(x.shape[1], recipe.max_features or x.shape[1])
    if recipe.method == "paper":
        selection = Selection.run(x, people, recipe, 1, on_progress)
        allowed = [r for r in selection.rounds if len(r.features) <= most]
        sizes = [len(best_round(allowed).features)]
    else:
        sizes = _candidate_sizes(most, people)
        selection = Selection.run(x, people, recipe, sizes[-1], on_progress)
    members = [selection.tuned(size, recipe.method == "paper", on_progress) for size in sizes]

    # Features chosen on a person flatter that person's left-out output, so that calibrating on it
    # would be sure of noise. Inner folds select again, and so can also tell which sizes hold up.
    inner_recipe = replace(recipe, splits=-(-recipe.splits // FOLDS))

    def inner_outputs(split: Split) -> Floats:
        rows = split.fitting
        inner = Selection.run(x[rows], people.take(rows), inner_recipe, sizes[-1], on_progress)
        return np.array([inner.fit((member,)).outputs(x[split.held_out]) for member in members])

    outputs = by_row(in_folds(inner_outputs, people, seed=recipe.seed))
    errors = (outputs - targets_of(people.positive).T) ** 2 @ class_weights(people.positive)
    # A small cohort's errors are noisy, so features are given up only for a clear gain.
    first = int(np.argmax(errors <= (1 + _CLEAR_GAIN) * errors.min()))
    best = sorted([first, *(k for k in np.argsort(errors, kind="stable") if k != first)][:_BAGGED])
    bag = tuple(members[index] for index in best)
    return selection.fit(bag, PlattScaling.fit(_shares(bag) @ outputs[best], people, resamples))


def column_medians(x: Floats) -> Floats:
    """Of the cells that are not missing; 0 for a column with none."""
    ordered, known = np.sort(x, axis=0), np.count_nonzero(~np.isnan(x), axis=0)
    middle = ordered[[np.maximum(known - 1, 0) // 2, known // 2], np.arange(x.shape[1])]
    return np.asarray(np.nan_to_num(middle.mean(axis=0)))


def _shares(members: tuple[Member, ...]) -> Floats:
    sizes = np.array([member.size for member in members])
    return np.asarray(sizes / sizes.sum())


def _candidate_sizes(allowed: int, people: People) -> list[int]:
    """Halvings of as many features as the rarer class can support."""
    rare = min(people.positives, people.negatives)
    most = max(1, min(allowed, _MOST_FEATURES, round(_FEATURES_PER_RARE_PERSON * rare)))
    sizes = [-(-most // 2**k) for k in range(most.bit_length())]
    return [size for k, size in enumerate(sizes) if k < _BAGGED or size >= _FEWEST_FEATURES]


def _layer(gammas: Floats) -> HiddenLayer:
    return HiddenLayer.random(len(gammas), NODES, gammas[:, None], np.random.RandomState(0))
