"""Kills a recording process at random moments, and sees what the next start recovers.

python -m benchmarks.crashes [KILLS]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.support.crashes import killed_while_recording


def main(kills: int) -> None:
    outcomes = []
    for after_s in np.random.default_rng(0).uniform(0, 3, kills):
        with tempfile.TemporaryDirectory() as folder:
            outcomes.append(killed_while_recording(Path(folder), after_s, forks=True))
    lost_s = [outcome.fed_s - outcome.recovered_s for outcome in outcomes]
    print(f"{kills} kills, 0 to 3 s into simulated attempts of 2 s")
    print(f"lost: median {np.median(lost_s):.2f} s, at most {max(lost_s):.2f} s")
    print(f"recovered frames all exact: {sum(outcome.exact for outcome in outcomes)}")
    print(f"visit offered: {sum(outcome.offered for outcome in outcomes)}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
