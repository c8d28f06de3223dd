"""The speed of training, each part as a ratio to a peer measured in the same run.

python -m benchmarks.models_speed [forests] [grid] [cores] [size] [shell]
"""

import hashlib
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.speed import peak_bytes
from models.arrays import Floats, Integers
from models.elm.equations import class_weights, gaussian, squared_distances, targets_of
from models.elm.grid import PAPERS_GRID, left_out_outputs
from models.files.card import Input
from models.selection.halving import best_round, halve, halving_sizes, run_rounds, training_copies
from models.tabular.pipeline import fit_pipeline
from models.tabular.recipe import Recipe
from models.tabular.training import train
from models.validation.people import People
from models.workers import in_threads
from tests.support.forests import cohort, scikit_forests

Result = TypeVar("Result")

PEER_SPLITS, TREES = 12, 100


def timed(
    work: Callable[[], Result], repeats: int = 1, clock: Callable[[], float] = time.process_time
) -> tuple[float, Result]:
    best_s = math.inf
    for _ in range(repeats):
        start = clock()
        result = work()
        best_s = min(best_s, clock() - start)
    return best_s, result


def forests() -> None:
    x, y = cohort()
    person = np.arange(len(y))
    ours = partial(run_rounds, x, y, person, trees=TREES)
    ours(splits=1)
    copies = training_copies(y, person, PEER_SPLITS, True, np.random.default_rng(0))
    grow = partial(scikit_forests, x, y, copies, TREES)
    peer_s, peers = timed(lambda: list(halve(grow, y, copies, halving_sizes(x.shape[1]))))
    our_s, rounds = timed(lambda: ours(splits=PEER_SPLITS))
    print(f"IRFFS-O, S = {PEER_SPLITS}, B = {TREES}: {peer_s / our_s:.0f}× scikit-learn's forest")
    for name, result in (("ours", rounds), ("peer", peers)):
        accuracies = " ".join(f"{each.accuracy:.2f}" for each in result)
        print(f"  {name}: keeps {np.sort(best_round(result).features)}; accuracies {accuracies}")
    print(f"  S = 1000: {timed(lambda: ours(splits=1000))[0]:.1f} s on one core")


def one_solve_per_pair(x: Floats, y: Integers, cs: tuple[float, ...]) -> Floats:
    """The strongest such peer: it too leaves out each person in closed form."""
    distances, targets, weights = squared_distances(x, x), targets_of(y), class_weights(y)
    outputs = np.empty((len(PAPERS_GRID), len(cs), *targets.shape))
    for row, gamma in enumerate(PAPERS_GRID):
        gram = gaussian(distances, gamma) + 1
        for column, c in enumerate(cs):
            inverse = np.linalg.inv(gram + np.diag(1 / (c * weights)))
            outputs[row, column] = targets - inverse @ targets / np.diag(inverse)[:, None]
    return outputs


def refitting_each(x: Floats, y: Integers, cs: tuple[float, ...]) -> Floats:
    """One solve for each pair and each person left out."""
    distances, targets, weights = squared_distances(x, x), targets_of(y), class_weights(y)
    outputs = np.empty((len(PAPERS_GRID), len(cs), *targets.shape))
    for row, gamma in enumerate(PAPERS_GRID):
        gram = gaussian(distances, gamma) + 1
        for person in range(len(x)):
            rest = np.arange(len(x)) != person
            others = gram[rest][:, rest]
            for column, c in enumerate(cs):
                alpha = np.linalg.solve(others + np.diag(1 / (c * weights[rest])), targets[rest])
                outputs[row, column, person] = gram[person, rest] @ alpha
    return outputs


def grid() -> None:
    cases = [(refitting_each, 51, 5, 1), (one_solve_per_pair, 51, 2, 1)]
    cases += [(one_solve_per_pair, 51, 5, 1), (one_solve_per_pair, 510, 5, 7)]
    for peer, patients, features, every in cases:  # a slow peer does only some Cs
        x, y = cohort(patients, 5)
        x, cs = x[:, :features] / x[:, :features].std(axis=0), PAPERS_GRID[::every]
        data = (x, targets_of(y), class_weights(y), np.arange(patients))
        our_s, ours = timed(partial(left_out_outputs, *data, PAPERS_GRID, PAPERS_GRID), 5)
        peer_s, expected = timed(
            partial(peer, x, y, cs), 3 if peer is one_solve_per_pair and every == 1 else 1
        )
        print(
            f"Grid, {patients} × {features}: {peer_s * len(PAPERS_GRID) / len(cs) / our_s:.0f}× "
            f"{peer.__name__.replace('_', ' ')} ({1000 * our_s:.0f} ms); "
            f"outputs differ by {np.abs(ours[:, ::every] - expected).max():.0e}"
        )


def _digest(block: bytes) -> bytes:
    return hashlib.sha256(block).digest()


def cores() -> None:
    x, y = cohort()
    inputs = [Input(name=str(k), label=str(k), unit="") for k in range(x.shape[1])]
    recipe = Recipe(repeats=4, permutations=20)
    blocks = [bytes(50_000_000)] * 10
    cases: dict[str, Callable[[int], object]] = {
        "Hashing, as this machine's ceiling,": lambda jobs: in_threads(_digest, blocks, jobs),
        "IRFFS-O": lambda jobs: [
            each.features.tolist()
            for each in run_rounds(x, y, np.arange(len(y)), splits=1000, trees=TREES, jobs=jobs)
        ],
        "Nested training": lambda jobs: (
            train(x, People.of(y), inputs, recipe, jobs=jobs).weights.arrays["output"].tolist()
        ),
    }
    run_rounds(x, y, np.arange(len(y)), splits=1, trees=1)
    for name, work in cases.items():
        (one_s, one), (two_s, two) = (timed(partial(work, n), 2, time.perf_counter) for n in (1, 2))
        print(f"{name} on two cores: {one_s / two_s:.2f}× one ({one_s:.1f} s); same: {one == two}")


def size() -> None:
    base_s = 0.0
    for patients in (51, 510, 2040):
        x, y = cohort(patients)
        fit = partial(fit_pipeline, x, People.of(y), Recipe.of(quick=True))
        seconds, fitted = timed(fit, 2 if patients == 51 else 1)
        base_s = base_s or seconds
        print(
            f"One quick fit, {patients} × 739: {seconds:.2f} s ({seconds / base_s:.0f}×), "
            f"{peak_bytes(fit) / 1e6:.0f} MB, {type(fitted.network.hidden).__name__}"
        )


def shell() -> None:
    x, y = cohort()
    with tempfile.TemporaryDirectory() as folder:
        table, header = Path(folder) / "cohort.csv", ",".join(["y", *map("f{}".format, range(739))])
        np.savetxt(table, np.column_stack([y, x]), "%.5g", ",", header=header, comments="")
        command = [sys.executable, "-m", "app", "train", str(table), "--label", "y"]
        command += ["--positive", "1", "--out", str(table.with_suffix(".kcmodel"))]
        for flags, repeats in ((["--quick"], 2), ([], 1)):
            run = partial(subprocess.run, command + flags, capture_output=True, check=True)
            seconds = timed(run, repeats, lambda: sum(os.times()[2:4]))[0]
            print(f"kinecog train {' '.join(flags)}: {seconds:.1f} s of CPU, over all cores")


def main() -> None:
    parts = {part.__name__: part for part in (forests, grid, cores, size, shell)}
    with threadpool_limits(1):
        for name in sys.argv[1:] or parts:
            parts[name]()


if __name__ == "__main__":
    main()
