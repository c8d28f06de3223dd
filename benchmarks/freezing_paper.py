"""Shah et al. 2018 on Daphnet, by their split and by person: python -m benchmarks.freezing_paper"""

from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import accuracy_score, balanced_accuracy_score, roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from assessment.arrays import Floats, Mask
from assessment.recording.wearable.layouts import DAPHNET_LABEL
from benchmarks.freezing_data import daphnet_runs
from models.arrays import Integers
from models.elm.celm import BaggedCELMClassifier, CELMClassifier

# Table 3a, as (freeze, no freeze), and the bagging that the paper chose for each training set.
TEST = (5120, 4262)
TRAINING = {"Set 1": ((2907, 8121), (10, 0.7)), "Set 2": ((12_145, 5865), (20, 0.9))}


def classifiers(bagging: tuple[int, float]) -> dict[str, Any]:
    return {
        "LDA": LinearDiscriminantAnalysis(),
        "CART": DecisionTreeClassifier(random_state=0),
        "Random forest": RandomForestClassifier(random_state=0),
        "SVM": SVC(),
        "C-ELM": CELMClassifier(random_state=0),
        "Bagged C-ELM": BaggedCELMClassifier(*bagging, random_state=0),
    }


def raw_samples() -> tuple[Floats, Mask, Integers]:
    """The paper's nine inputs, inside the experiment. A silent sensor reads 0, as in the files."""
    runs = daphnet_runs()
    x = np.vstack([np.hstack([signal.values for signal in run.block.signals]) for run in runs])
    labels = np.concatenate([run.block.labels[DAPHNET_LABEL] for run in runs])
    person = np.concatenate([np.full(len(r.block.times_s), int(r.person[1:])) for r in runs])
    inside = labels > 0
    return np.nan_to_num(x[inside]), labels[inside] == 2, person[inside]


def drawn(frozen: Mask, allowed: Mask, counts: tuple[int, int]) -> Integers:
    """So many of each class, or all that there are."""
    rng = np.random.default_rng(0)
    classes = (np.flatnonzero(allowed & frozen), np.flatnonzero(allowed & ~frozen))
    return np.concatenate([rng.permutation(c)[:n] for c, n in zip(classes, counts, strict=True)])


def answers(classifier: Any, x: Floats, frozen: Mask, fitting: Integers, test: Integers) -> Floats:
    """Above 0 is a freeze."""
    model = make_pipeline(StandardScaler(), clone(classifier)).fit(x[fitting], frozen[fitting])
    if hasattr(model, "decision_function"):
        return np.asarray(model.decision_function(x[test]))
    return np.asarray(model.predict_proba(x[test])[:, 1] - 0.5)


def report(title: str, name: str, frozen: Mask, scores: Floats) -> None:
    print(
        f"{title:18} {name:14} accuracy {accuracy_score(frozen, scores > 0):.3f}  "
        f"balanced {balanced_accuracy_score(frozen, scores > 0):.3f}  "
        f"AUC {roc_auc_score(frozen, scores):.3f}",
        flush=True,
    )


def main() -> None:
    x, frozen, person = raw_samples()
    test = drawn(frozen, np.ones(len(x), bool), TEST)
    for title, (counts, bagging) in TRAINING.items():
        fitting = drawn(frozen, ~np.isin(np.arange(len(x)), test), counts)
        print(
            f"{title}: {frozen[fitting].sum()} freeze and {(~frozen[fitting]).sum()} other samples"
        )
        for name, classifier in classifiers(bagging).items():
            report(title, name, frozen[test], answers(classifier, x, frozen, fitting, test))

    counts, bagging = TRAINING["Set 1"]
    for name, classifier in classifiers(bagging).items():
        scores = np.zeros(len(test))
        for who in np.unique(person):
            fitting, own = drawn(frozen, person != who, counts), person[test] == who
            scores[own] = answers(classifier, x, frozen, fitting, test[own])
        report("Set 1, by person", name, frozen[test], scores)


if __name__ == "__main__":
    main()
