"""`kinecog freezing` on an hour and on a day of one ankle: python -m benchmarks.freezing_speed

Times are of the processor, and include reading. The peer is numpy reading the same file.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from app.workflows.files.freezing_file import screen_file
from assessment.recording.wearable.mapping import Mapping
from benchmarks.freezing_data import DAPHNET

_RATE_HZ = 64


def write_ankle(path: Path, hours: int) -> None:
    """One real recording, over and over."""
    rows = np.loadtxt(DAPHNET / "S02R02.txt", dtype=np.int64, usecols=(1, 2, 3)).tolist()
    cells = [",".join(map(str, row)) for row in rows]
    with path.open("w") as stream:
        stream.write("time,ankle_acc_x,ankle_acc_y,ankle_acc_z\n")
        samples = range(hours * 3600 * _RATE_HZ)
        stream.writelines(f"{k / _RATE_HZ},{cells[k % len(cells)]}\n" for k in samples)


def cost(*arguments: str) -> tuple[float, float]:
    """Seconds, and the peak memory in MB."""
    if sys.platform != "linux":
        raise SystemExit("This benchmark reads Linux's account of a process.")
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    if status:
        raise SystemExit(f"{arguments} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def measure(title: str, path: Path, duration_s: float, options: str) -> None:
    ours_s, ours_mb = cost("-m", "app", "freezing", str(path), "--json")
    peer_s, peer_mb = cost(
        "-c", f"import numpy, sys; numpy.loadtxt(sys.argv[1]{options})", str(path)
    )
    started_s = time.process_time()
    screen_file(path, Mapping())
    work_s = time.process_time() - started_s
    print(
        f"{title}: {duration_s / work_s:,.0f}× real time; as a command "
        f"{duration_s / ours_s:,.0f}× ({ours_s:.1f} s), {ours_mb:.0f} MB; "
        f"{ours_s / peer_s:.1f}× the time of numpy.loadtxt, which needs {peer_mb:.0f} MB"
    )


def main() -> None:
    measure("23 min, three sensors", DAPHNET / "S02R02.txt", 89_645 / _RATE_HZ, "")
    with tempfile.TemporaryDirectory() as folder:
        for hours in (1, 24):
            write_ankle(path := Path(folder) / "ankle.csv", hours)
            measure(f"{hours} h, one sensor", path, hours * 3600, ", delimiter=',', skiprows=1")


if __name__ == "__main__":
    main()
