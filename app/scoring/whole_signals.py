"""What the methods share that read a task's whole signal: its channels, and the calibration."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from app.scoring.target import Analyses, Case
from assessment.errors import NotMeasurable
from assessment.measures.channels import Channels
from models.arrays import Floats
from models.errors import ModelError
from models.files.model_file import ModelFile, Weights
from models.files.score import Score, age_warnings
from models.validation.calibration import PlattScaling


def channels_of(task: str, analyses: Analyses) -> Channels:
    analysis = analyses[task]
    if not isinstance(analysis.detail, Channels):
        reasons = [measure.reason for measure in analysis.measures.values() if measure.reason]
        raise NotMeasurable(reasons[0] if reasons else "The recording holds too little movement.")
    return analysis.detail


def shared_channels(signals: Sequence[Channels]) -> list[str]:
    """Those that every recording has, such as acceleration where only some have a gyroscope."""
    names = [name for name in signals[0].names if all(name in each.names for each in signals)]
    if not names:
        raise ModelError("the recordings come from different kinds of sensor, and share no channel")
    return names


def completed(weights: Weights, channels: Sequence[str], calibration: PlattScaling) -> Weights:
    names = np.frombuffer("\n".join(channels).encode(), dtype=np.uint8)
    arrays = {**weights.arrays, "channels": names, "calibration": calibration.lines}
    return replace(weights, arrays=arrays)


def channel_names(file: ModelFile) -> list[str]:
    return file.weights.arrays["channels"].tobytes().decode().split("\n")


def stretches_for(file: ModelFile, case: Case) -> list[Floats]:
    channels: Channels = case.signal
    try:
        return channels.only(channel_names(file))
    except NotMeasurable as reason:
        raise ModelError(str(reason)) from reason


def calibrated_score(
    file: ModelFile, case: Case, output: float, explanation: list[str], warnings: list[str]
) -> Score:
    calibration = PlattScaling(file.weights.arrays["calibration"])
    return Score(
        file.card,
        float(calibration.probability(output)),
        calibration.interval(output),
        warnings=(*age_warnings(file.card, case.age_years), *warnings),
        explanation=tuple(explanation),
    )
