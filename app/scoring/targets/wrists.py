"""Stroke from both wrists: the five classifiers of Feng 2020, whose windows vote."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from app.scoring import whole_signals
from app.scoring.target import Analyses, Case, Examples, Fitted, Method, SignalInput, Target
from assessment.errors import NotMeasurable
from assessment.measures.channels import Channels
from assessment.progress import OnProgress, part_of
from models.arrays import Integers
from models.deep import WITHOUT_TORCH, can_train_networks
from models.files.card import Input
from models.files.model_file import ModelFile
from models.files.score import Score
from models.validation.calibrated import Outputs, validate_and_calibrate

if TYPE_CHECKING:
    from models.wrists.voting import WindowVote

TASK = "wrist-use"
WINDOW_S = 60
TITLES = {
    "euclidean": "1-NN, Euclidean",
    "dtw": "1-NN, DTW",
    "dtw-mds-svm": "DTW, MDS and SVM",
    "lstm": "LSTM",
    "sepconv": "Separable convolutions",
}
_NETWORKS = ("lstm", "sepconv")
_QUICK_EPOCHS = 5
_OUTSIDE_SD = 0.25  # beyond the cohort's range, in the channel's own spread


def voter(method: str, epochs: int | None = None) -> "WindowVote":
    """`method` is a key of TITLES."""
    from models.wrists.mds_svm import DtwMdsSvm
    from models.wrists.neighbours import NearestSeries
    from models.wrists.networks import SeriesNetwork
    from models.wrists.voting import WindowVote

    classifiers = {
        "euclidean": NearestSeries("euclidean"),
        "dtw": NearestSeries("dtw"),
        "dtw-mds-svm": DtwMdsSvm(),
        "lstm": SeriesNetwork("lstm", epochs),
        "sepconv": SeriesNetwork("sepconv", epochs),
    }
    return WindowVote(classifiers[method], WINDOW_S)


def _read(analyses: Analyses) -> Channels:
    channels = whole_signals.channels_of(TASK, analyses)
    if (active_s := len(channels.stretches[0])) < WINDOW_S:
        raise NotMeasurable(
            f"The arms were in use for {active_s} s, and a vote needs {WINDOW_S} s."
        )
    return channels


def _fit(method: str, examples: Examples, on_progress: OnProgress) -> Fitted:
    signals = list(examples.signals)
    names = whole_signals.shared_channels(signals)
    series = [each.only(names)[0] for each in signals]

    def fitted(rows: Integers, progress: OnProgress) -> "WindowVote":
        progress(0)
        model = voter(method, _QUICK_EPOCHS if examples.quick else None)
        return model.fit([series[row] for row in rows], examples.people.positive[rows], progress)

    def answer(fitting: Integers, held_out: Integers, progress: OnProgress) -> Outputs:
        return Outputs(fitted(fitting, progress).decision_function([series[r] for r in held_out]))

    held_out, calibration = validate_and_calibrate(
        answer, examples.people, examples.repeats, part_of(on_progress, 0, 0.9)
    )
    weights = fitted(np.arange(len(series)), part_of(on_progress, 0.9, 1)).weights()
    means = np.array([each.mean(axis=0) for each in series])
    margin = _OUTSIDE_SD * weights.arrays["scale"]
    usual = {"usual": np.array([means.min(axis=0) - margin, means.max(axis=0) + margin])}
    weights = replace(weights, arrays={**weights.arrays, **usual})
    return Fitted(
        whole_signals.completed(weights, names, calibration),
        held_out,
        settings={"window_s": WINDOW_S},
    )


def _score(method: str, file: ModelFile, case: Case) -> Score:
    (series,) = whole_signals.stretches_for(file, case)
    votes = voter(method).restore(file.weights).votes(series)
    explanation = f"{votes.sum()} of {len(votes)} windows of {WINDOW_S} s voted for stroke."
    names, (lows, highs) = whole_signals.channel_names(file), file.weights.arrays["usual"]
    outside = [
        name
        for name, low, mean, high in zip(names, lows, series.mean(axis=0), highs, strict=True)
        if not low <= mean <= high
    ]
    warning = f"Outside the cohort's range, so the score may not apply: {', '.join(outside)}."
    warnings = [warning] if outside else []
    return whole_signals.calibrated_score(file, case, votes.mean() - 0.5, [explanation], warnings)


def _unavailable(method: str) -> str | None:
    return WITHOUT_TORCH if method in _NETWORKS and not can_train_networks() else None


TARGETS = (
    Target(
        name="stroke-wrists",
        order=40,
        title="Stroke, from both wrists",
        meaning="had had a stroke",
        label="stroke",
        methods=tuple(
            Method(
                title,
                partial(_fit, key),
                partial(_score, key),
                partial(_unavailable, key),
                slow=key in _NETWORKS,
            )
            for key, title in TITLES.items()
        ),
        tasks=(TASK,),
        signal=SignalInput(
            Input(name=f"{TASK}.seconds", label="Movement of both wrists", unit="", definition="1"),
            _read,
        ),
        repeats=1,
        limits=(
            "It sees a weak or idle arm, whatever the cause. It is no alarm for an acute stroke.",
            "Record patients and controls with the same sensors, doing the same tasks.",
        ),
    ),
)
