"""DTW against dtaidistance's C code, in the same run.

python -m benchmarks.wrists_dtw
"""

import os
import platform
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from dtaidistance import dtw

from app.scoring.targets.wrists import WINDOW_S
from assessment.arrays import Floats
from benchmarks.wrists import everyone, our_series
from models.wrists.dtw import dtw_distances
from models.wrists.voting import windows_of

PAPER_PEOPLE, PAPER_CHANNELS, PAPER_LENGTHS = 62, 18, (2278, 11903)
ROUNDS = 3


def peer(series: list[Floats], pruning: bool) -> Floats:
    matrices = [
        dtw.distance_matrix(
            [each[:, channel].copy() for each in series],
            use_c=True,
            use_pruning=pruning,
            parallel=False,
        )
        for channel in range(series[0].shape[1])
    ]
    return np.array(matrices)


def timed(work: Callable[[], Floats], clock: Callable[[], float]) -> tuple[float, Floats]:
    start_s = clock()
    result = work()
    return clock() - start_s, result


def compare(title: str, series: list[Floats]) -> float:
    """Returns our CPU seconds for each cell. The peer runs with and without its pruning."""
    works = [
        partial(dtw_distances, series, jobs=1),
        *(partial(peer, series, p) for p in (False, True)),
    ]
    rounds = [[timed(work, time.process_time) for work in works] for _ in range(ROUNDS)]
    ours_s, *peers_s = np.min([[spent_s for spent_s, _ in each] for each in rounds], axis=0)
    difference = np.abs(rounds[0][0][1] - rounds[0][1][1]).max()
    print(
        f"{title}: {min(peers_s) / ours_s:.1f}× the peer's faster setting on one core; "
        f"largest difference {difference:.1g}"
    )
    lengths = np.array([len(each) for each in series], dtype=float)
    return float(ours_s / (series[0].shape[1] * (lengths.sum() ** 2 - lengths @ lengths) / 2))


def main() -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores")
    real = [our_series(person) for person in everyone()]
    windows = list(np.concatenate([windows_of(each, WINDOW_S, 16) for each in real]))
    rng = np.random.default_rng(0)
    long = [rng.normal(size=(length, 2)) for length in (*PAPER_LENGTHS, 6000)]
    dtw_distances(real[:2]), dtw_distances(windows)  # compiles

    compare(f"{len(real)} real recordings", real)
    compare(f"{len(windows)} real windows of {WINDOW_S} s", windows)
    cell_s = compare("Noise of the paper's lengths", long)
    cells = PAPER_CHANNELS * PAPER_PEOPLE * (PAPER_PEOPLE - 1) / 2 * np.mean(PAPER_LENGTHS) ** 2
    print(f"The paper's cohort would take {cells * cell_s / 60:.0f} min of one core")

    many = [rng.normal(size=(3000, 4)) for _ in range(12)]
    one_s, all_s = (
        min(
            timed(partial(dtw_distances, many, jobs=jobs), time.perf_counter)[0]
            for _ in range(ROUNDS)
        )
        for jobs in (1, -1)
    )
    print(f"All cores: {one_s / all_s:.1f}× one core")


if __name__ == "__main__":
    main()
