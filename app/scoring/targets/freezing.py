"""A clinic's own freezing detector, learned from the episodes that its clinicians marked."""

from functools import partial
from typing import TYPE_CHECKING

from app.results.freezing import model_files
from app.scoring.target import Analyses, Case, Examples, Fitted, Method, SignalInput, Target
from assessment.errors import NotMeasurable
from assessment.measures.wearable.freezing import FreezingDetail
from assessment.progress import OnProgress
from assessment.recording.wearable.recordings import signals_of
from models.files.model_file import ModelFile
from models.files.score import Score

if TYPE_CHECKING:
    from app.scoring.freezing_model import MarkedWalk

_TASK = "freezing"


def _label(analyses: Analyses) -> float | None:
    detail = analyses[_TASK].detail if _TASK in analyses else None
    if not isinstance(detail, FreezingDetail) or not (detail.marks and detail.marks.judged_s):
        return None
    return float(bool(detail.marks.freezes_s))


def _read(analyses: Analyses) -> "MarkedWalk":
    analysis = analyses[_TASK]
    if not isinstance(analysis.detail, FreezingDetail):
        raise NotMeasurable(analysis.quality.reasons[0])
    signals = signals_of(analysis.recording)
    if trim_s := analysis.correction.trim_s:
        signals = [signal.between(*trim_s) for signal in signals]
    return signals, analysis.detail.marks


def _fit(learner: str, examples: Examples, on_progress: OnProgress) -> Fitted:
    from app.results.freezing import training
    from app.scoring import freezing_model as own_model

    return own_model.fit(getattr(training, learner), examples, on_progress)


def _score(file: ModelFile, case: Case) -> Score:
    from app.scoring import freezing_model as own_model

    return own_model.score(file, case)


TARGETS = (
    Target(
        name=model_files.TARGET,
        order=50,
        title="Freezing of gait",
        meaning="froze during the walk",
        label="freezing",
        methods=(
            Method("Logistic regression", partial(_fit, "logistic_regression"), _score),
            Method("Bagged C-ELM", partial(_fit, "bagged_celm"), _score),
        ),
        tasks=(_TASK,),
        signal=SignalInput(model_files.INPUT, _read),
        repeats=1,
        min_people=5,
        min_per_class=2,
        limits=model_files.BLIND_SPOTS,
        label_from=_label,
        how_to_label=(
            "Correct a walk's freezes in its replay, or import a file with a column “freeze” of 0 "
            "and 1. At least three patients must have frozen, and two have a walk without a freeze."
        ),
    ),
)
