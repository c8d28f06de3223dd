"""Whether the learned metric beats the base distance on unseen people, on real walks.

python -m benchmarks.walk_hmm   (about two minutes)
"""

from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from numpy.typing import NDArray
from scipy.stats import ttest_rel
from sklearn.metrics import f1_score

from assessment.analysis import analyze, read_for_task
from assessment.arrays import Floats, Mask
from assessment.measures.channels import Channels
from assessment.tasks import get_task
from benchmarks.acted_walks import FILES, ActedWalk, acted_walk
from models.gait.hmm import WalkModel, encode_walk
from models.gait.neighbours import NearestWalk
from tests.support.real_data import DATA

SPLITS = 25
METRICS = ("raw units", "base", "learned")
Labels = NDArray[np.str_]


def fitted(
    metric: str,
    walks: list[WalkModel],
    labels: Labels,
    person: Labels,
    severity: Floats | None = None,
) -> NearestWalk:
    model = NearestWalk(learn_metric=metric == "learned").fit(walks, labels, person, severity)
    if metric == "raw units":  # the paper's formula as printed, on channels of mixed units
        model.stretch_ = np.ones_like(model.stretch_)
    return model


def part(walks: list[WalkModel], rows: Mask) -> list[WalkModel]:
    return [walks[row] for row in np.flatnonzero(rows)]


def paper_splits(person: Labels) -> list[Mask]:
    """25 distinct choices of a third of the people, to test on."""
    people, rng = np.unique(person), np.random.default_rng(0)
    chosen: dict[frozenset[str], None] = {}
    while len(chosen) < SPLITS:
        chosen[frozenset(rng.choice(people, round(len(people) / 3), replace=False))] = None
    return [np.isin(person, list(tested)) for tested in chosen]


def print_question(title: str, walks: list[WalkModel], labels: Labels, person: Labels) -> None:
    def said(metric: str, tested: Mask) -> Labels:
        model = fitted(metric, part(walks, ~tested), labels[~tested], person[~tested])
        return model.predict(part(walks, tested))

    commonest = np.unique(labels, return_counts=True)[1].max() / len(labels)
    print(f"\n{title} (always naming the commonest: {commonest:.1%})")
    of_person = {}
    for metric in METRICS:
        answers = [(labels[tested], said(metric, tested)) for tested in paper_splits(person)]
        accuracy = [np.mean(truth == answer) for truth, answer in answers]
        f1 = [f1_score(truth, answer, average="macro") for truth, answer in answers]
        of_person[metric] = [
            np.mean(said(metric, person == one) == labels[person == one])
            for one in np.unique(person)
        ]
        print(
            f"{metric}: 25 splits {np.mean(accuracy):.1%} ± {np.std(accuracy, ddof=1):.1%}, "
            f"macro F1 {np.mean(f1):.1%}; each person left out {np.mean(of_person[metric]):.1%}"
        )
    for rival in METRICS[:2]:
        gains = np.subtract(of_person["learned"], of_person[rival])
        low, high = ttest_rel(of_person["learned"], of_person[rival]).confidence_interval()
        print(
            f"learned − {rival}: {gains.mean():+.1%} ({low:+.1%} to {high:+.1%}); better for "
            f"{(gains > 1e-9).sum()} people, worse for {(gains < -1e-9).sum()}"
        )


def print_acted(acted: list[ActedWalk]) -> None:
    walks = [each.model for each in acted]
    gait, person = np.array([each.gait for each in acted]), np.array([e.person for e in acted])
    impaired = np.where(gait == "normal", "normal", "acted")
    print(f"{len(walks)} walks of {len(set(person))} healthy people")
    print_question("Acted or normal", walks, impaired, person)
    print_question("Which of six gaits", walks, gait, person)

    # No walk here has a severity. Speed stands in, to show that neighbours carry a quantity.
    speed_m_s = np.array([each.speed_m_s for each in acted])
    known_m_s = np.where(impaired == "acted", speed_m_s, np.nan)
    errors, guesses, estimated = [], [], []
    for tested in paper_splits(person):
        seen, asked = ~tested, tested & (impaired == "acted")
        model = fitted("learned", part(walks, seen), impaired[seen], person[seen], known_m_s[seen])
        error = model.predict_severity(part(walks, asked)) - speed_m_s[asked]
        estimated.append(np.isfinite(error).mean())
        errors.append(np.sqrt(np.nanmean(error**2)))
        guess = (np.nanmean(known_m_s[seen]) - speed_m_s[asked])[np.isfinite(error)]
        guesses.append(np.sqrt(np.mean(guess**2)))
    print(
        f"\nSpeed of acted walks from 5 neighbours: RMSD {np.mean(errors):.2f} m/s, against "
        f"{np.mean(guesses):.2f} for the cohort's mean; {np.mean(estimated):.0%} get an estimate"
    )


def foot_walk(path: Path) -> WalkModel:
    channels = analyze(read_for_task(get_task("walk-10m"), path), "walk-10m").detail
    assert isinstance(channels, Channels)
    return encode_walk(channels.stretches)


def print_foot_force() -> None:
    paths = sorted((DATA / "wearable" / "foot-force").glob("*.txt"))
    walks, person = [foot_walk(path) for path in paths], np.array([p.stem for p in paths])
    labels = np.array(["Parkinson's" if "Pt" in name else "control" for name in person])
    print("\nForce under the feet, each person left out")
    for name, truth in zip(person, labels, strict=True):
        seen = person != name
        answers = [
            fitted(metric, part(walks, seen), labels[seen], person[seen]).predict(
                part(walks, ~seen)
            )
            for metric in METRICS[1:]
        ]
        print(f"{name} is {truth}: base says {answers[0][0]}, learned says {answers[1][0]}")


def main() -> None:
    print_acted(Parallel(-1)(delayed(acted_walk)(path) for path in FILES))
    print_foot_force()


if __name__ == "__main__":
    main()
