"""Parkinson's from a 10 m walk: the nearest walk by a learned metric (Cuzzolin et al. 2017)."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from app.scoring import whole_signals
from app.scoring.target import Case, Examples, Fitted, Method, SignalInput, Target
from assessment.progress import OnProgress, part_of
from models.arrays import Integers
from models.files.card import Input
from models.files.model_file import ModelFile
from models.files.score import Score
from models.gait.hmm import RESTARTS, STATES, encode_walk, encode_walks
from models.validation.calibrated import Outputs, validate_and_calibrate

if TYPE_CHECKING:
    from models.gait.neighbours import NearestWalk

TASK = "walk-10m"
TITLES = {"learned": "HMM, learned metric", "base": "HMM, base distance"}


def _fit(method: str, examples: Examples, on_progress: OnProgress) -> Fitted:
    from models.gait.neighbours import NearestWalk

    signals, people = list(examples.signals), examples.people
    names = whole_signals.shared_channels(signals)
    # An HMM is of one walk alone, so encoding all walks before the split leaks nothing.
    walks = encode_walks([each.only(names) for each in signals], part_of(on_progress, 0, 0.6))
    severity = np.where(people.positive == 1, examples.quantity, np.nan)

    def fitted(rows: Integers) -> "NearestWalk":
        return NearestWalk(learn_metric=method == "learned").fit(
            [walks[row] for row in rows], people.positive[rows], people.person[rows], severity[rows]
        )

    def answer(fitting: Integers, held_out: Integers, _: OnProgress) -> Outputs:
        model, unseen = fitted(fitting), [walks[row] for row in held_out]
        # The estimate is judged on patients, as in the paper.
        estimates = np.where(people.positive[held_out] == 1, model.predict_severity(unseen), np.nan)
        return Outputs(model.decision_function(unseen), estimates)

    held_out, calibration = validate_and_calibrate(
        answer, people, examples.repeats, part_of(on_progress, 0.6, 1)
    )
    weights = fitted(np.arange(len(walks))).weights()
    return Fitted(
        whole_signals.completed(weights, names, calibration),
        held_out,
        settings={"states": STATES, "restarts": RESTARTS},
    )


def _score(file: ModelFile, case: Case) -> Score:
    from models.gait.neighbours import NearestWalk

    model = NearestWalk().restore(file.weights)
    walk = [encode_walk(whole_signals.stretches_for(file, case))]
    near = model.class_of_walk_[model.nearest(walk)[0]]
    explanation = [
        f"The most similar walk in the cohort is of a person {'with' if near[0] else 'without'} "
        f"Parkinson's disease. Of the {len(near)} most similar, {near.sum()} are of people with it."
    ]
    warnings = []
    nearest = model.distances(walk).min()
    if nearest < 1e-6:
        warnings.append("The model was trained on this very walk, so the score proves nothing.")
    elif nearest > model.reach_:
        warnings.append("This walk is unlike any in the cohort, so the score may not apply.")
    severity = float(model.predict_severity(walk)[0])
    if file.card.quantity and np.isnan(severity):
        explanation.append("Severity is not estimated: none of those walks has one.")
    output = float(model.decision_function(walk)[0])
    score = whole_signals.calibrated_score(file, case, output, explanation, warnings)
    return replace(score, quantity=severity) if file.card.quantity and severity >= 0 else score


TARGETS = (
    Target(
        name="parkinsons-walk",
        order=41,
        title="Parkinson's disease, from a 10 m walk",
        meaning="had Parkinson's disease",
        label="parkinsons",
        methods=tuple(Method(title, partial(_fit, key), _score) for key, title in TITLES.items()),
        tasks=(TASK,),
        signal=SignalInput(
            Input(name=f"{TASK}.straights", label="Straight walking", unit="", definition="1"),
            partial(whole_signals.channels_of, TASK),
        ),
        quantity="severity",
        repeats=3,
        limits=(
            "It compares walks, so any other cause of a slow or shuffling gait can look the same.",
            "The severity holds only for a person who has Parkinson's disease.",
        ),
    ),
)
