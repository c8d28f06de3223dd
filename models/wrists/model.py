"""A stroke model of both wrists: how it is trained, stored and applied."""

from collections.abc import Sequence

import numpy as np

from messages import msg
from models.arrays import Floats, Integers
from models.files.model_file import ModelFile
from models.files.score import Score
from models.progress import OnProgress, part_of
from models.validation.calibrated import ChannelModel, with_channels
from models.validation.fitted import Fitted
from models.validation.folds import Outputs, Split, validate_and_calibrate
from models.validation.people import People
from models.wrists.mds_svm import DtwMdsSvm
from models.wrists.neighbours import NearestSeries
from models.wrists.networks import SeriesNetwork
from models.wrists.voting import WindowVote

_OUTSIDE_SD = 0.25  # beyond the cohort's range, in the channel's own spread


def voter(method: str, window: int = 60, epochs: int | None = None) -> WindowVote:
    classifiers = {
        "euclidean": NearestSeries("euclidean"),
        "dtw": NearestSeries("dtw"),
        "dtw-mds-svm": DtwMdsSvm(),
        "lstm": SeriesNetwork("lstm", epochs),
        "sepconv": SeriesNetwork("sepconv", epochs),
    }
    return WindowVote(classifiers[method], window)


def fit_wrists(
    vote: WindowVote,
    series: Sequence[Floats],
    channels: Sequence[str],
    people: People,
    repeats: int,
    on_progress: OnProgress,
) -> Fitted:
    """Each series is (seconds, channels)."""

    def fitted(rows: Integers, progress: OnProgress) -> WindowVote:
        progress(0)
        return vote.fit([series[row] for row in rows], people.positive[rows], progress)

    def answer(split: Split) -> Outputs:
        unseen = [series[row] for row in split.held_out]
        return Outputs(fitted(split.fitting, split.on_progress).decision_function(unseen))

    held_out, scaling = validate_and_calibrate(
        answer, people, repeats, part_of(on_progress, 0, 0.9)
    )
    weights = fitted(np.arange(len(series)), part_of(on_progress, 0.9, 1)).weights()
    means, margin = np.array([each.mean(axis=0) for each in series]), _OUTSIDE_SD * vote.scale_
    usual = np.array([means.min(axis=0) - margin, means.max(axis=0) + margin])
    weights = with_channels(weights.adding(usual=usual), channels, scaling)
    return Fitted(weights, held_out, settings={"window_s": vote.window})


class WristsModel(ChannelModel):
    def __init__(self, file: ModelFile) -> None:
        super().__init__(file)
        method = file.weights.method.removeprefix("window-vote-").removeprefix("nearest-")
        self._vote = voter(method).restore(file.weights)

    def score(self, stretches: Sequence[Floats], *, age_years: float | None = None) -> Score:
        """From one stretch, with a row for each second in which the arms were in use."""
        (series,) = stretches
        votes, window_s = self._vote.votes(series), self._vote.window
        explanation = msg(
            "{count} of {all} windows of {window} s voted for stroke.",
            votes.sum(),
            len(votes),
            window_s,
        )
        means, (lows, highs) = series.mean(axis=0), self._arrays["usual"]
        outside = ", ".join(np.array(self.channels)[(means < lows) | (means > highs)])
        warning = msg("Outside the cohort's range, so the score may not apply: {outside}.", outside)
        return self._score(
            votes.mean() - 0.5, age_years, [warning] if outside else [], explanation=(explanation,)
        )
