"""Trains the shipped freezing model on Daphnet: python -m scripts.train_freezing_model"""

from dataclasses import replace

import numpy as np

from app.scoring.freezing import model_files
from app.scoring.freezing.training import Trainer, Walk
from assessment.recording.wearable.sensors import Placement
from assessment.signals.freezing.detector import ENDS_BELOW, STARTS_ABOVE
from assessment.signals.freezing.weights import SHIPPED_COEFFICIENTS, SHIPPED_MODEL
from benchmarks.freezing_data import daphnet_runs
from models.files.card import Card, Cohort
from models.files.model_file import ModelFile
from models.freezing.learners import logistic_regression
from models.freezing.model import FreezingModel, weights_of
from models.validation.people import People
from resources import resource_path


def train() -> ModelFile:
    runs = daphnet_runs()
    people = People.of([bool(run.marks.freezes_s) for run in runs], [run.person for run in runs])
    trainer = Trainer(
        [Walk.of(r.block.signals, r.marks) for r in runs], people, logistic_regression
    )
    method = "Leave one person out, with the ankle sensor alone."
    card = Card(
        name="freezing-daphnet",
        kind="reference",
        target=model_files.TARGET,
        label="Freezing of gait",
        meaning="froze",
        method="logistic regression on spectral ratios",
        inputs=(model_files.INPUT,),
        cohort=Cohort(
            description="people with Parkinson's disease, walking in a laboratory",
            credit="Daphnet Freezing of Gait (Bächlin et al. 2010), labelled by its authors",
            people=people.count,
            positives=people.positives,
            ages_years=None,
        ),
        validation=replace(trainer, placements=[Placement.ANKLE]).validation(method),
        age_and_sex_auc=None,
        settings={"starts_above": STARTS_ABOVE, "ends_below": ENDS_BELOW},
        limits=(
            "It learned from five people in one laboratory, on whom its features were also "
            "chosen; it has not been tried on another's sensors.",
            *model_files.BLIND_SPOTS,
        ),
    )
    return ModelFile(card, weights_of(trainer.fit(np.arange(len(runs)))))


def coefficients(file: ModelFile) -> str:
    """As TOML, for the detector, which reads no model file."""
    lines = ["# The weights of daphnet.kcmodel, written by scripts/train_freezing_model.py."]
    for place, layers in FreezingModel(file).networks.items():
        lines += [f"{place} = [", *(f"    {value!r}," for value in layers.linear.tolist()), "]"]
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    model, path = train(), resource_path(SHIPPED_MODEL)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(model.to_bytes())
    resource_path(SHIPPED_COEFFICIENTS).write_text(coefficients(model), encoding="utf-8")
    print(f"{path.name}: AUC {model.card.validation.auc}. {model.card.validation.method}")
