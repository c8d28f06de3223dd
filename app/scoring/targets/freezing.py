"""A clinic's own freezing detector, learned from the episodes that its clinicians marked."""

from functools import partial

from app.scoring.freezing import model_files
from app.scoring.target import Analyses, Examples, Method, SignalInput, Target
from assessment.errors import NotMeasurable
from assessment.measures.wearable.freezing import FreezingDetail
from assessment.progress import OnProgress
from assessment.recording.wearable.recordings import signals_of
from assessment.recording.wearable.sensors import Signal
from assessment.signals.freezing.labels import Marks
from messages import msg
from models.freezing.learners import Learner, bagged_celm, logistic_regression
from models.validation.fitted import Fitted

_TASK = "freezing"


def _label(analyses: Analyses) -> float | None:
    detail = analyses[_TASK].detail if _TASK in analyses else None
    if not isinstance(detail, FreezingDetail) or not (detail.marks and detail.marks.judged_s):
        return None
    return float(bool(detail.marks.freezes_s))


def _read(analyses: Analyses) -> tuple[list[Signal], Marks | None]:
    analysis = analyses[_TASK]
    if not isinstance(analysis.detail, FreezingDetail):
        raise NotMeasurable(analysis.quality.reasons[0])
    signals = signals_of(analysis.recording)
    if trim_s := analysis.correction.trim_s:
        signals = [signal.between(*trim_s) for signal in signals]
    return signals, analysis.detail.marks


def _fit(learner: Learner, examples: Examples, on_progress: OnProgress) -> Fitted:
    from app.scoring.freezing.training import fit_own  # loads scipy.stats

    return fit_own(learner, examples, on_progress)


TARGETS = (
    Target(
        name=model_files.TARGET,
        order=50,
        title=msg("Freezing of gait"),
        meaning=msg("froze during the walk"),
        label="freezing",
        methods=(
            Method("logistic", msg("Logistic regression"), partial(_fit, logistic_regression)),
            Method("bagged-celm", msg("Bagged C-ELM"), partial(_fit, bagged_celm)),
        ),
        tasks=(_TASK,),
        signal=SignalInput(model_files.INPUT, _read, model_files.score_walk),
        repeats=1,
        min_people=5,
        min_per_class=2,
        limits=model_files.BLIND_SPOTS,
        label_from=_label,
        how_to_label=msg(
            "Correct a walk's freezes in its replay, or import a file with a column “freeze” of 0 "
            "and 1. At least three patients must have frozen, and two have a walk without a freeze."
        ),
    ),
)
