"""From any model file to the code that applies it."""

import os
from pathlib import Path
from pkgutil import resolve_name

from models.errors import ModelError
from models.files.model_file import NEWER, ModelFile, read_model_file, refusing_damage
from models.files.score import Model

# By the id that a file stores as its `method`; a card's title is only ever shown. Never drop an
# id, or reuse it for other arrays. The code is imported on first use, as some of it is slow to.
METHODS = {
    "b-welm-hidden-layer": "tabular.risk_model:risk_model_of",
    "b-welm-ranks-hidden-layer": "tabular.risk_model:risk_model_of",
    "b-welm-ranks-kernel": "tabular.risk_model:risk_model_of",
    "boosted-trees": "dual_task.rivals:BoostingModel",
    "age-alone": "dual_task.rivals:AgeModel",
    "dual-task-st-gcn": "dual_task.model:DualTaskModel",
    "freezing-windows": "freezing.model:FreezingModel",
    "nearest-walk-hmm": "gait.model:NearestWalkModel",
    "window-vote-nearest-euclidean": "wrists.model:WristsModel",
    "window-vote-nearest-dtw": "wrists.model:WristsModel",
    "window-vote-dtw-mds-svm": "wrists.model:WristsModel",
    "window-vote-lstm": "wrists.model:WristsModel",
    "window-vote-sepconv": "wrists.model:WristsModel",
}


def load_model(path: str | os.PathLike[str]) -> Model:
    """Opens any .kcmodel, or raises ModelError, naming the file and the cause.

    The model has a `card`, and `score(given, age_years=None)`. A b-WELM is a `RiskModel`, which is
    given numbers by name; docs/models.md says what each other method is given.
    """
    file = read_model_file(path)
    with refusing_damage(Path(path).name):
        return model_of(file)


def model_of(file: ModelFile) -> Model:
    """Call it within `refusing_damage`."""
    if file.weights.method not in METHODS:
        raise ModelError(NEWER)
    model: Model = resolve_name(f"models.{METHODS[file.weights.method]}")(file)
    return model
