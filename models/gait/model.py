"""A Parkinson's model of a walk: how it is trained, stored and applied."""

from collections.abc import Sequence

import numpy as np

from messages import msg
from models.arrays import Floats, Integers
from models.files.model_file import ModelFile
from models.files.score import Score
from models.gait.hmm import RESTARTS, STATES, encode_walk
from models.gait.neighbours import NearestWalk
from models.progress import OnProgress, part_of
from models.validation.calibrated import ChannelModel, with_channels
from models.validation.fitted import Fitted
from models.validation.folds import Outputs, Split, validate_and_calibrate
from models.validation.people import People


def fit_walks(
    nearest: NearestWalk,
    recordings: Sequence[Sequence[Floats]],
    channels: Sequence[str],
    people: People,
    severity: Floats,
    repeats: int,
    on_progress: OnProgress,
) -> Fitted:
    """The severity is learned from patients, and judged on them, as in the paper."""
    walks, ill = [], people.positive == 1
    # An HMM is of one walk alone, so encoding all walks before the split leaks nothing.
    for index, stretches in enumerate(recordings):
        on_progress(0.6 * index / len(recordings))
        walks.append(encode_walk(stretches))

    def fitted(rows: Integers) -> NearestWalk:
        known = np.where(ill, severity, np.nan)[rows]
        return nearest.fit(
            [walks[r] for r in rows], people.positive[rows], people.person[rows], known
        )

    def answer(split: Split) -> Outputs:
        model, unseen = fitted(split.fitting), [walks[row] for row in split.held_out]
        estimates = np.where(ill[split.held_out], model.predict_severity(unseen), np.nan)
        return Outputs(model.decision_function(unseen), estimates)

    held_out, scaling = validate_and_calibrate(
        answer, people, repeats, part_of(on_progress, 0.6, 1)
    )
    weights = with_channels(fitted(np.arange(len(walks))).weights(), channels, scaling)
    return Fitted(weights, held_out, settings={"states": STATES, "restarts": RESTARTS})


class NearestWalkModel(ChannelModel):
    def __init__(self, file: ModelFile) -> None:
        super().__init__(file)
        self._nearest = NearestWalk().restore(file.weights)

    def score(self, stretches: Sequence[Floats], *, age_years: float | None = None) -> Score:
        """From the straight parts of a walk. `quantity` is the severity, where there is one."""
        model, walk = self._nearest, [encode_walk(stretches)]
        near = model.class_of_walk_[model.nearest(walk)[0]]
        ill = msg("The most similar walk in the cohort is of a person with Parkinson's disease.")
        well = msg(
            "The most similar walk in the cohort is of a person without Parkinson's disease."
        )
        count = msg(
            "Of the {all} most similar, {count} are of people with it.", len(near), near.sum()
        )
        explanation = [(ill if near[0] else well) + " " + count]
        warnings, distance = [], model.distances(walk).min()
        if distance < 1e-6:
            warnings.append(
                msg("The model was trained on this very walk, so the score proves nothing.")
            )
        elif distance > model.reach_:
            warnings.append(
                msg("This walk is unlike any in the cohort, so the score may not apply.")
            )
        severity = float(model.predict_severity(walk)[0])
        if self.card.quantity and np.isnan(severity):
            explanation.append(msg("Severity is not estimated: none of those walks has one."))
        return self._score(
            model.decision_function(walk)[0],
            age_years,
            warnings,
            explanation=tuple(explanation),
            quantity=severity if self.card.quantity and severity >= 0 else None,
        )
