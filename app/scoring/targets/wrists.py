"""Stroke from both wrists: the five classifiers of Feng 2020, whose windows vote."""

from functools import partial

from app.scoring import whole_signals
from app.scoring.target import Analyses, Examples, Method, SignalInput, Target
from assessment.errors import NotMeasurable
from assessment.measures.channels import Channels
from assessment.progress import OnProgress
from messages import msg
from models.files.card import Input
from models.validation.fitted import Fitted

TASK = "wrist-use"
WINDOW_S = 60
TITLES = {
    "euclidean": msg("1-NN, Euclidean"),
    "dtw": "1-NN, DTW",
    "dtw-mds-svm": msg("DTW, MDS and SVM"),
    "lstm": "LSTM",
    "sepconv": msg("Separable convolutions"),
}
_NETWORKS = ("lstm", "sepconv")
_QUICK_EPOCHS = 5


def _read(analyses: Analyses) -> Channels:
    channels = whole_signals.channels_of(TASK, analyses)
    if (active_s := len(channels.stretches[0])) < WINDOW_S:
        raise NotMeasurable(
            "The arms were in use for {active} s, and a vote needs {window} s.", active_s, WINDOW_S
        )
    return channels


def _fit(method: str, examples: Examples, on_progress: OnProgress) -> Fitted:
    from models.wrists.model import fit_wrists, voter  # loads scikit-learn

    recordings, channels = whole_signals.shared_channels(examples)
    vote = voter(method, WINDOW_S, _QUICK_EPOCHS if examples.quick else None)
    series = [stretches[0] for stretches in recordings]
    return fit_wrists(vote, series, channels, examples.people, examples.repeats, on_progress)


TARGETS = (
    Target(
        name="stroke-wrists",
        order=40,
        title=msg("Stroke, from both wrists"),
        meaning=msg("had had a stroke"),
        label="stroke",
        methods=tuple(
            Method(key, title, partial(_fit, key), is_network=key in _NETWORKS)
            for key, title in TITLES.items()
        ),
        tasks=(TASK,),
        signal=SignalInput(
            Input(
                name=f"{TASK}.seconds",
                label=msg("Movement of both wrists"),
                unit="",
                definition="1",
            ),
            _read,
            whole_signals.score,
        ),
        repeats=1,
        limits=(
            msg(
                "It sees a weak or idle arm, whatever the cause. It is no alarm for an acute "
                "stroke."
            ),
            msg("Record patients and controls with the same sensors, doing the same tasks."),
        ),
    ),
)
