"""Speed and memory, each as a ratio to a peer measured in the same run.

python -m benchmarks.speed
"""

import os
import platform
import subprocess
import sys
import tempfile
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

from assessment import analyze, read_recording
from tests.support.real_data import SKELETONS

TRIAL = SKELETONS / "tug" / "trial01.csv"
CASES = {
    "tug": TRIAL,
    "natural-walk": SKELETONS / "six-sensors" / "person1_normal_sensor3.csv",
    "repeated-stand-up": SKELETONS / "chair" / "rises1.txt",
}
LIBRARIES = "import numpy, scipy.signal, pydantic, typer, rich.table, mcap.reader"
NUMERICS = {"numpy", "scipy", "sklearn", "PySide6", "pyqtgraph"}


def best_s(work: Callable[[], object], repeats: int = 7) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeats))


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def read_and_analyse(path: Path, task: str) -> None:
    analyze(read_recording(path), task)


def python(*arguments: str | Path) -> str:
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True)
    return done.stderr


def main() -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for task, path in CASES.items():
        length_s = read_recording(path).duration_s
        speed = length_s / best_s(partial(read_and_analyse, path, task))
        print(f"{task}, {length_s:.0f} s: read and analysed {speed:.0f}× faster than its length")

    header, *rows = TRIAL.read_text().splitlines()
    with tempfile.TemporaryDirectory() as folder:
        costs = []
        for copies in (28, 280):  # six minutes, and an hour
            path = Path(folder) / f"{copies}.csv"
            path.write_text("\n".join([header, *rows * copies]))
            work = partial(read_and_analyse, path, "tug")
            costs.append((best_s(work, 3), peak_bytes(work)))
        (short_s, short_bytes), (long_s, long_bytes) = costs
        print(
            f"An hour against six minutes: {long_s / short_s:.1f}× the time, "
            f"{long_bytes / short_bytes:.1f}× the memory "
            f"({long_s:.1f} s, {long_bytes / 1e6:.0f} MB)"
        )

    imports = python("-X", "importtime", "-m", "app", "--help").splitlines()
    loaded = NUMERICS & {line.rpartition("|")[2].strip() for line in imports}
    print(f"kinecog --help loads these numerics: {', '.join(sorted(loaded)) or 'none'}")
    commands = [("-m", "app", "analyze", str(TRIAL), "--task", "tug"), ("-c", LIBRARIES)]
    # By turns, so that a busy spell of the machine slows both alike.
    rounds = [[best_s(partial(python, *command), 1) for command in commands] for _ in range(9)]
    command_s, import_s = map(min, zip(*rounds, strict=True))
    print(f"kinecog analyze takes {command_s / import_s:.2f}× the import of its libraries")


if __name__ == "__main__":
    main()
