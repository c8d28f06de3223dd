"""What the methods share that read a task's whole signal: its channels."""

from typing import Any

from app.scoring.target import Analyses, Examples
from assessment.errors import NotMeasurable
from assessment.measures.channels import Channels
from messages import msg
from models.arrays import Floats
from models.errors import ModelError
from models.files.score import Score


def channels_of(task: str, analyses: Analyses) -> Channels:
    analysis = analyses[task]
    if not isinstance(analysis.detail, Channels):
        reasons = [measure.reason for measure in analysis.measures.values() if measure.reason]
        raise NotMeasurable(
            reasons[0] if reasons else msg("The recording holds too little movement.")
        )
    return analysis.detail


def shared_channels(examples: Examples) -> tuple[list[list[Floats]], list[str]]:
    """Each row's stretches, and their channels: those that every recording's sensors have."""
    signals: list[Channels] = list(examples.signals)
    names = [name for name in signals[0].names if all(name in each.names for each in signals)]
    if not names:
        raise ModelError("the recordings come from different kinds of sensor, and share no channel")
    return [each.only(names) for each in signals], names


def score(model: Any, channels: Channels, age_years: int | None) -> Score:
    """`model` is a `ChannelModel`."""
    scored: Score = model.score(channels.only(model.channels), age_years=age_years)
    return scored
