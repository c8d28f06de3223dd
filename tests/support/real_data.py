"""The public recordings, which lie beside the repository and are never committed."""

import csv
import os
from pathlib import Path

from tests.support.folders import ROOT

DATA = Path(os.environ.get("KINECOG_DATA") or ROOT.parent / "shared" / "data")
SKELETONS = DATA / "skeleton"


def tug_labels() -> dict[str, dict[str, tuple[float, float]]]:
    """File name -> phase -> (start, end) in seconds, as the data set's authors labelled them."""
    labels: dict[str, dict[str, tuple[float, float]]] = {}
    with (SKELETONS / "tug" / "labels.csv").open(newline="") as stream:
        for row in csv.DictReader(stream):
            span_s = float(row["start_s"]), float(row["end_s"])
            labels.setdefault(row["file"], {})[row["phase"]] = span_s
    return labels
