"""The comparison tables of Chen et al. 2018 for any cohort, with everything inside the folds."""

# untranslated: only the shell compares methods

import warnings
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from sklearn.ensemble import AdaBoostClassifier, RandomForestClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier
from sklearn.svm import SVC
from threadpoolctl import threadpool_limits

from models.arrays import Floats, Integers
from models.elm.bwelm import BWELMClassifier
from models.elm.equations import class_weights, targets_of
from models.elm.grid import PAPERS_GRID, left_out_outputs, smoothest_best
from models.elm.rivals import BCOELMClassifier, WeightedELMClassifier
from models.files.card import Validation
from models.progress import OnProgress, silent
from models.selection.filters import FILTERS
from models.selection.halving import run_rounds
from models.tabular.network import Ranking
from models.tabular.pipeline import column_medians, fit_pipeline
from models.tabular.recipe import Recipe
from models.validation.calibration import logistic
from models.validation.figures import validation_of
from models.validation.folds import INNER_FOLDS, HeldOut, Predicted, Split, by_row, in_folds
from models.validation.people import People

DEFAULT, PAPER = "Kinecog's default", "The paper's pipeline"

_REPEATS = 5
_TREES = 300
_SVM_CS = [2.0**power for power in range(-2, 11, 3)]
_SVM_GAMMAS_PER_FEATURE = [2.0**power for power in range(-6, 1, 2)]
_NET_NODES = (2, 8)
_NET_EPOCHS = 200
_NET_RATES = (2.0**-5, 2.0**-1)

Answers = dict[tuple[str, str], Predicted]  # by table and row


@dataclass(frozen=True)
class MethodComparison:
    people: People
    features_selected: float  # by IRFFS-O, as the median over the folds
    selectors: dict[str, dict[str, Validation]]  # by selector and classifier: tables 3 and 7
    classifiers: dict[str, Validation]  # on IRFFS-O's features: tables 5 and 9
    pipelines: dict[str, Validation]  # from all features


def compare_methods(
    x: Floats,
    people: People,
    *,
    quick: bool = False,
    repeats: int | None = None,
    seed: int = 0,
    jobs: int = -1,
    papers_tables: bool = True,
    on_progress: OnProgress = silent,
) -> MethodComparison:
    """The splits are the first of those that `train` uses with this seed."""
    repeats = repeats or (1 if quick else _REPEATS)
    recipes = [Recipe.of(method, quick=quick, seed=seed) for method in ("bagged", "paper")]

    sizes = []

    def run(split: Split) -> Answers:
        rows, check = split.fitting, split.on_progress
        fold = _Fold(x[rows], people.take(rows), x[split.held_out], seed, check)
        answers: Answers = {}
        for name, recipe in zip((DEFAULT, PAPER), recipes, strict=True):
            fit = fit_pipeline(fold.x, fold.people, recipe, on_progress=check)
            answers["pipelines", name] = Predicted(logistic(fit.outputs(fold.new)))
        answers |= fold.plain_rivals()
        if papers_tables:
            answers |= fold.classifiers(fit.features) | fold.selectors(fit.features, recipes[1])
        sizes.append(len(fit.features))
        return answers

    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        folds = in_folds(
            run, people, repeats=repeats, seed=seed, jobs=jobs, on_progress=on_progress
        )
    tables: dict[str, dict[str, Validation]] = {}
    for table, row in folds[0][1]:
        answers = [(rows, fold[table, row]) for rows, fold in folds]
        tables.setdefault(table, {})[row] = validation_of(people, HeldOut.gather(people, answers))
    pipelines, classifiers = tables.pop("pipelines"), tables.pop("classifiers", {})
    return MethodComparison(people, float(np.median(sizes)), tables, classifiers, pipelines)


@dataclass(frozen=True, eq=False)
class _Fold:
    x: Floats
    people: People
    new: Floats  # the rows held out
    seed: int
    check: OnProgress

    def plain_rivals(self) -> Answers:
        x, new = self._filled()
        centre, scale = x.mean(axis=0), np.where(x.std(axis=0) > 0, x.std(axis=0), 1)
        x, new = (x - centre) / scale, (new - centre) / scale
        linear, forest = self._untuned().items()
        rivals = dict([linear, ("SVM", SVC(class_weight="balanced")), forest])
        return {("pipelines", name): self._answer(each, x, new) for name, each in rivals.items()}

    def classifiers(self, features: Integers) -> Answers:
        x, new = self._scaled(features)
        svms = [
            SVC(C=c, gamma=gamma / len(features), class_weight="balanced")
            for gamma, c in product(_SVM_GAMMAS_PER_FEATURE, _SVM_CS)
        ]
        tuned = {
            "b-WELM": self._tuned_machine(BWELMClassifier(), x),
            "b-COELM": self._tuned_machine(BCOELMClassifier(), x),
            "Weighted ELM": self._tuned_machine(WeightedELMClassifier(), x),
            "Weighted SVM": self._best(svms, x),
            "Back-propagation net": self._best(
                [self._net(nodes, rate) for nodes, rate in product(_NET_NODES, _NET_RATES)], x
            ),
            **self._untuned(),
        }
        return {("classifiers", name): self._answer(each, x, new) for name, each in tuned.items()}

    def selectors(self, features: Integers, recipe: Recipe) -> Answers:
        """Each selector picks as many features as IRFFS-O did."""
        x, people = self._filled()[0], self.people
        rankings = {
            name: np.argsort(-rank(x, people.positive), kind="stable")
            for name, rank in FILTERS.items()
        }
        rankings["IRFFS"] = run_rounds(
            *(x, people.positive, people.person),
            splits=recipe.splits,
            trees=recipe.trees,
            oversample=False,
            fewest=len(features),
            seed=self.seed,
            on_progress=self.check,
        )[-1].features
        answers = {}
        for name, ranking in (rankings | {"IRFFS-O": features}).items():
            scaled = self._scaled(ranking[: len(features)])
            boosted = AdaBoostClassifier(n_estimators=10, random_state=self.seed)
            answers[name, "AdaBoost"] = self._answer(boosted, *scaled)
            net = self._net((len(features) + 2) // 2, 0.3)
            answers[name, "Multilayer perceptron"] = self._answer(net, *scaled)
        return answers

    def _untuned(self) -> dict[str, Any]:
        return {
            "Logistic regression": LogisticRegression(class_weight="balanced", max_iter=1000),
            "Random forest": RandomForestClassifier(
                _TREES, class_weight="balanced", random_state=self.seed
            ),
        }

    def _filled(self) -> tuple[Floats, Floats]:
        medians = column_medians(self.x)
        x, new = (np.where(np.isnan(each), medians, each) for each in (self.x, self.new))
        return x, new

    def _scaled(self, features: Integers) -> tuple[Floats, Floats]:
        x, new = (each[:, features] for each in self._filled())
        scaling = Ranking.fit(x, self.people.positive)
        return scaling(x), scaling(new)

    def _net(self, nodes: int, rate: float) -> Any:
        settings = {"solver": "sgd", "learning_rate_init": rate, "random_state": self.seed}
        return MLPClassifier(
            (nodes,), activation="logistic", max_iter=_NET_EPOCHS, n_iter_no_change=30, **settings
        )

    def _tuned_machine(self, machine: BWELMClassifier, x: Floats) -> BWELMClassifier:
        """On the paper's whole grid, by the criterion that b-WELM itself is tuned with."""
        positive, grid = self.people.positive, PAPERS_GRID
        targets, balanced = targets_of(positive), class_weights(positive)
        outputs = left_out_outputs(
            *(x, targets, balanced if machine.weighted else np.ones(len(x))),
            *(self.people.person, grid, grid),
            bias=machine.bias,
            on_progress=self.check,
        )
        tuned = smoothest_best(outputs, positive, grid, grid)
        machine.set_params(C=tuned.c, gamma=tuned.gamma)
        return machine

    def _best(self, candidates: list[Any], x: Floats) -> Any:
        """The first with the best balanced accuracy in inner folds."""
        positive = self.people.positive

        def predicted(split: Split) -> Floats:
            fitted = (each.fit(x[split.fitting], positive[split.fitting]) for each in candidates)
            return np.array([each.predict(x[split.held_out]) for each in fitted])

        folds = in_folds(
            predicted, self.people, folds=INNER_FOLDS, seed=self.seed, on_progress=self.check
        )
        right = by_row(folds) == positive
        return candidates[int(np.argmax(right @ class_weights(positive)))]

    def _answer(self, classifier: Any, x: Floats, new: Floats) -> Predicted:
        """Each decides at its own threshold."""
        self.check(0)
        classifier.fit(x, self.people.positive)
        if hasattr(classifier, "decision_function"):
            return Predicted(logistic(classifier.decision_function(new)), threshold=0.5)
        return Predicted(classifier.predict_proba(new)[:, 1], threshold=0.5)
