"""Arm use and the five stroke classifiers on real wrists: the paper's protocol, and unseen people.

python -m benchmarks.wrists   (about five minutes; the networks need the extra `deep`)
"""

import numpy as np
from scipy.stats import binomtest
from sklearn.base import clone
from sklearn.model_selection import train_test_split
from sklearn.preprocessing import scale

from app.scoring.targets.wrists import TITLES, WINDOW_S
from assessment.arrays import Floats, Mask
from assessment.measures.channels import Channels
from assessment.recording.wearable.mapping import Mapping
from assessment.recording.wearable.reader import subjects_in
from assessment.recording.wearable.recordings import signals_of
from assessment.recording.wearable.task_files import open_wrists
from assessment.recording.wearable.window_statistics import pool
from assessment.signals.wearable.arm_seconds import arm_seconds
from assessment.skeleton import SIDES
from models.validation.figures import auc
from models.validation.people import People
from models.wrists.model import voter
from models.wrists.series_classifier import SeriesClassifier
from models.wrists.voting import windows_of
from tests.support.real_wrists import FOLDER, Person, analysis_of

REPEATS = 10
NETWORK_REPEATS = 3


def everyone() -> list[Person]:
    return [
        Person(group, subject)
        for group in ("control", "patient")
        for subject in subjects_in(FOLDER / f"{group}_left.csv")
    ]


def moving_and_rated(person: Person) -> tuple[Mask, Mask]:
    """For each second of each arm: our "moving", and the data set's label of functional use."""
    paths = [FOLDER / f"{person.group}_{side}.csv" for side in SIDES]
    moving, rated = [], []
    for side, file in zip(SIDES, open_wrists(paths, Mapping(subject=person.subject)), strict=True):
        block = file.read()
        arm = arm_seconds(list(block.signals), side)
        times_s, _, shares, _ = pool(block.times_s, block.labels["t_maj"][:, None], 1.0)
        moving.append(arm.moving)
        rated.append(shares[np.isin(times_s, arm.times_s), 0] > 0.5)
    return np.concatenate(moving), np.concatenate(rated)


def our_series(person: Person) -> Floats:
    channels = analysis_of(person).detail
    assert isinstance(channels, Channels)
    return channels.stretches[0]


def paper_series(person: Person) -> Floats:
    """Each second's mean on the sensors' own axes, scaled within the person."""
    left, right = (arm_seconds(signals_of(analysis_of(person).recording), s) for s in SIDES)
    _, in_left, in_right = np.intersect1d(left.times_s, right.times_s, return_indices=True)
    return np.asarray(scale(np.hstack([left.mean_g[in_left], right.mean_g[in_right]])))


def padded(series: Floats, length: int) -> Floats:
    lacking = max(0, length - len(series))
    return np.pad(series[:length], ((lacking // 2, lacking - lacking // 2), (0, 0)))


def held_out(
    model: SeriesClassifier, series: list[Floats], people: People, folds: int, seed: int = 0
) -> Floats:
    outputs = np.zeros(len(series))
    for fitting, unseen in people.splits(seed, folds):
        fitted = clone(model).fit([series[row] for row in fitting], people.positive[fitting])
        outputs[unseen] = fitted.decision_function([series[row] for row in unseen])
    return outputs


def rates(truth: Mask, said: Mask) -> str:
    return (
        f"accuracy {np.mean(said == truth):.0%}, sensitivity {said[truth].mean():.0%}, "
        f"specificity {1 - said[~truth].mean():.0%}"
    )


def print_measures(people: list[Person], ill: Mask) -> None:
    for name in ("wear_time", "use_ratio", "activity_ratio"):
        values = np.array([analysis_of(person).measures[name].value for person in people])
        groups = (
            f"{np.median(v):.2f} ({v.min():.2f}–{v.max():.2f})" for v in (values[~ill], values[ill])
        )
        print(f"{name}: controls {next(groups)}, patients {next(groups)}, ", end="")
        print(f"AUC {auc(ill.astype(int), -values):.2f}")
    for group in ("control", "patient"):
        pairs = [moving_and_rated(person) for person in people if person.group == group]
        moving, rated = map(np.concatenate, zip(*pairs, strict=True))
        print(f"“Moving” against labelled use, {len(rated)} s of {group}s: {rates(rated, moving)}")


def print_paper_protocol(people: list[Person], ill: Mask) -> None:
    series = [paper_series(person) for person in people]
    length = int(np.median([len(each) for each in series]))
    for method in ("euclidean", "dtw", "dtw-mds-svm"):
        given = series if method == "dtw-mds-svm" else [padded(each, length) for each in series]
        model = voter(method).classifier
        said = [held_out(model, given, People.of(ill), 4, seed) > 0 for seed in range(REPEATS)]
        print(f"{TITLES[method]}, 4 folds: {rates(np.tile(ill, REPEATS), np.concatenate(said))}")

    of_each = [windows_of(each, WINDOW_S, len(each)) for each in series]
    windows = np.concatenate(of_each)
    person = np.repeat(np.arange(len(people)), [len(each) for each in of_each])
    truth, rows = ill[person], np.arange(len(windows))
    for method in ("lstm", "sepconv"):
        model, tested, said = voter(method).classifier, [], []
        for seed in range(NETWORK_REPEATS):
            fitting, test = train_test_split(rows, train_size=0.6, test_size=0.2, random_state=seed)
            tested.append(truth[test])
            said.append(clone(model).fit(windows[fitting], truth[fitting]).predict(windows[test]))
        at_random = rates(np.concatenate(tested), np.concatenate(said))
        print(f"{TITLES[method]}, {len(windows)} windows split at random: {at_random}")
        outputs = held_out(model, list(windows), People.of(truth, person), 3)
        print(f"{TITLES[method]}, the same windows split by person: {rates(truth, outputs > 0)}")


def print_unseen_people(people: list[Person], ill: Mask) -> None:
    series = [our_series(person) for person in people]
    for method, title in TITLES.items():
        outputs = held_out(voter(method), series, People.of(ill), len(people))
        said = outputs > 0
        low, high = binomtest(int((said == ill).sum()), len(ill)).proportion_ci()
        print(
            f"{title}: {said[ill].sum()} of {ill.sum()} patients, {(~said[~ill]).sum()} of "
            f"{(~ill).sum()} controls; accuracy {np.mean(said == ill):.0%} ({low:.0%}–{high:.0%}), "
            f"AUC {auc(ill.astype(int), outputs):.2f}"
        )


def main() -> None:
    people = everyone()
    ill = np.array([person.has_hemiparesis for person in people])
    print_measures(people, ill)
    print("\nThe paper's inputs and protocol")
    print_paper_protocol(people, ill)
    print("\nKinecog's inputs, windows voting, each person left out in turn")
    print_unseen_people(people, ill)


if __name__ == "__main__":
    main()
