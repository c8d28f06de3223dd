"""IRFFS-O's loop (Chen et al. 2018, section 3.3): grow forests, rank the features, keep half."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from models.arrays import Floats, Integers
from models.progress import OnProgress, silent
from models.selection.forests import Sorted, grow_forests
from models.workers import in_threads

_TRAINING_SHARE = 0.7
_ROWS_PER_JOB = 150_000  # of all its trees: about a hundredth of a second

# Gets the features to use. Returns what `grow_forests` does.
Grow = Callable[[Integers], tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False)
class HalvingRound:
    features: Integers  # the most important first
    accuracy: float  # the mean over the test parts
    usage: Floats  # (splits, features), in the order of the columns of x


def training_copies(
    labels: Integers, person: Integers, splits: int, oversample: bool, rng: np.random.Generator
) -> Integers:
    """(splits, rows): how often each row is in the training part; 0 puts it in the test part."""
    class_of_person = np.zeros(person.max() + 1, np.int64)
    np.maximum.at(class_of_person, person, labels)
    trains = np.zeros((splits, len(class_of_person)), np.int64)
    for label in np.unique(class_of_person):
        members = np.flatnonzero(class_of_person == label)
        chosen = np.arange(len(members)) < max(1, math.floor(_TRAINING_SHARE * len(members) + 1e-9))
        trains[:, members] = rng.permuted(np.tile(chosen, (splits, 1)), axis=1)
    copies = np.ascontiguousarray(trains[:, person])
    if oversample:
        rows_of = [np.flatnonzero(labels == label) for label in np.unique(labels)]
        sizes = np.array([copies[:, rows].sum(axis=1) for rows in rows_of])
        for rows, size in zip(rows_of, sizes, strict=True):
            short = np.flatnonzero((size > 0) & (size < sizes.max(axis=0)))
            cells = np.ix_(short, rows)
            lacking = (sizes.max(axis=0) - size)[short]
            copies[cells] += rng.multinomial(lacking, copies[cells] / size[short, None])
    return copies


def halve(
    grow: Grow, labels: Integers, copies: Integers, sizes: list[int]
) -> Iterator[HalvingRound]:
    features, tested = np.arange(sizes[0]), copies == 0
    for size in sizes:
        features = np.sort(features[:size])
        usage, votes = grow(features)
        right = ((votes.argmax(axis=2) == labels) & tested).sum(axis=1)
        accuracy = float(np.mean(right / np.maximum(tested.sum(axis=1), 1)))
        # By N_j, the forests that use a feature, and then by F_j, its share of their splits.
        order = np.lexsort((-usage.sum(axis=0), -np.count_nonzero(usage, axis=0)))
        features = features[order]
        yield HalvingRound(features, accuracy, usage)


def halving_sizes(features: int, fewest: int = 1) -> list[int]:
    return [features >> k for k in range(features.bit_length()) if not k or features >> k >= fewest]


def run_rounds(
    x: Floats,
    labels: Integers,
    person: Integers,
    *,
    splits: int,
    trees: int,
    oversample: bool = True,
    fewest: int = 1,
    seed: int = 0,
    jobs: int | None = 1,
    on_progress: OnProgress = silent,
) -> list[HalvingRound]:
    """Each forest has its own seed, so the result does not depend on `jobs`."""
    rng = np.random.default_rng(seed)
    copies = training_copies(labels, person, splits, oversample, rng)
    data, sizes = Sorted.of(x), halving_sizes(x.shape[1], fewest)
    at_once = max(1, _ROWS_PER_JOB // (trees * len(x)))
    parts = [slice(start, start + at_once) for start in range(0, splits, at_once)]

    def grow(features: Integers) -> tuple[Floats, Floats]:
        offered, per_split = data.take(features), math.isqrt(len(features))
        seeds = rng.integers(2**64, size=splits, dtype=np.uint64)
        done = sizes.index(len(features))
        grown = in_threads(
            lambda part: grow_forests(offered, labels, copies[part], seeds[part], trees, per_split),
            parts,
            jobs,
            lambda share: on_progress((done + share) / len(sizes)),
        )
        if len(grown) == 1:
            return grown[0]
        usage, votes = (np.concatenate(each) for each in zip(*grown, strict=True))
        return usage, votes

    return list(halve(grow, labels, copies, sizes))


def best_round(rounds: list[HalvingRound]) -> HalvingRound:
    """The most accurate; of equals, the one with the fewest features."""
    return max(reversed(rounds), key=lambda each: round(each.accuracy, 12))
