"""A clinic's freezing model: a detector of its own, and from it a probability for a whole walk."""

from dataclasses import replace

import numpy as np

from app.results.freezing import model_files, training
from app.results.freezing.agreement import Agreement
from app.scoring.target import Case, Examples, Fitted
from assessment.progress import OnProgress, part_of
from assessment.recording.wearable.sensors import Signal
from assessment.signals.freezing.detector import Decisions
from assessment.signals.freezing.labels import Marks
from assessment.signals.freezing.screening import in_pieces, screen
from models.arrays import Integers
from models.files.model_file import ModelFile
from models.files.score import Score, age_warnings
from models.validation.calibration import PlattScaling, log_odds_of
from models.validation.folds import Predicted, cross_validate

MarkedWalk = tuple[list[Signal], Marks | None]

_CALIBRATION = "walk_calibration"
_RESAMPLES = 200


def fit(learner: training.Learner, examples: Examples, on_progress: OnProgress) -> Fitted:
    people, walks = examples.people, []
    for index, (signals, marks) in enumerate(examples.signals):
        on_progress(0.5 * index / len(people))
        walks.append(training.Walk.of(signals, marks))
    person = people.person.tolist()
    decided = training.held_out_decisions(
        walks, person, learner, on_progress=part_of(on_progress, 0.5, 0.9)
    )
    peaks = np.array([_peak(decisions) for decisions in decided])

    def calibrated(fitting: Integers, held_out: Integers, _: OnProgress) -> Predicted:
        calibration = PlattScaling.fit(peaks[fitting], people.take(fitting))
        return Predicted(calibration.probability(peaks[held_out]))

    weights = model_files.weights_of(training.fit(walks, person, learner))
    lines = PlattScaling.fit(peaks, people, _RESAMPLES).lines
    agreement = Agreement.of(decided, [walk.marks for walk in walks])
    return Fitted(
        replace(weights, arrays={**weights.arrays, _CALIBRATION: lines}),
        cross_validate(calibrated, people),
        validation=model_files.validation_by_window(
            agreement, person, "5-fold cross-validation by person."
        ),
    )


def score(file: ModelFile, case: Case) -> Score:
    signals, _ = case.signal
    networks = model_files.networks_of(file)
    screening = screen(networks, (signal.sensor for signal in signals), in_pieces(signals))
    calibration, peak = PlattScaling(file.weights.arrays[_CALIBRATION]), _peak(screening.decisions)
    count, share = len(screening.episodes_s), screening.decisions.frozen.mean()
    found = f"This model finds {count} freeze{'' if count == 1 else 's'}, {share:.1%} of the time."
    return Score(
        file.card,
        float(calibration.probability(peak)),
        calibration.interval(peak),
        warnings=tuple(age_warnings(file.card, case.age_years)),
        explanation=(found, "The probability rests on the walk's most freeze-like moment."),
    )


def _peak(decisions: Decisions) -> float:
    return float(log_odds_of(decisions.probability.max(initial=0)))
