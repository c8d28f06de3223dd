"""Freezing models as files, with their cards."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from assessment.signals.freezing.features import REVISION
from assessment.signals.freezing.screening import in_pieces, screen
from assessment.signals.freezing.weights import SHIPPED_MODEL, Networks, networks_from
from messages import msg, plural
from models.errors import ModelError
from models.files.card import Card, Input
from models.files.model_file import refusing_damage
from models.files.score import Score
from models.freezing.model import FreezingModel
from models.loading import load_model
from resources import resource_path

TARGET = "freezing"
INPUT = Input(
    name="freezing.acceleration",
    label=msg("Acceleration of the ankle; of the thigh and lower back too, where recorded"),
    unit="m/s²",
    definition=str(REVISION),
)
BLIND_SPOTS = (
    msg("A freeze without any trembling looks like standing still, and is missed."),
    msg("A leg's tremor at rest, foot tapping or running can pass for a freeze."),
)


def open_model(path: Path | None, *, simulated: bool) -> tuple[Card, Networks]:
    """Without a path, the shipped one."""
    path = path or resource_path(SHIPPED_MODEL)
    model = load_model(path)
    with refusing_damage(path.name):
        if model.card.kind == "demo" and not simulated:
            raise ModelError("a demo model knows only simulated people, and scores no real one")
        if not isinstance(model, FreezingModel):
            raise ModelError(
                "this is a model of “{label}”, not of freezing of gait", model.card.label
            )
        if [each.definition for each in model.card.inputs] != [INPUT.definition]:
            raise ModelError("the model's inputs are measured in another way now; train it again")
        return model.card, networks_from(model.networks)


def score_walk(model: FreezingModel, marked_walk: Any, age_years: int | None) -> Score:
    signals, _ = marked_walk
    screening = screen(
        networks_from(model.networks), (s.sensor for s in signals), in_pieces(signals)
    )
    count, share = len(screening.episodes_s), screening.decisions.frozen.mean()
    freezes = plural("{count} freeze", "{count} freezes", count)
    found = msg("This model finds {freezes}, {share:.1%} of the time.", freezes, share)
    score = model.score(screening.decisions.probability, age_years=age_years)
    return replace(score, explanation=(found, *score.explanation))
