"""Parkinson's from a 10 m walk: the nearest walk by a learned metric (Cuzzolin et al. 2017)."""

from functools import partial

from app.scoring import whole_signals
from app.scoring.target import Examples, Method, SignalInput, Target
from assessment.progress import OnProgress
from messages import msg
from models.files.card import Input
from models.validation.fitted import Fitted

TASK = "walk-10m"


def _fit(learn_metric: bool, examples: Examples, on_progress: OnProgress) -> Fitted:
    from models.gait.model import fit_walks  # loads scikit-learn
    from models.gait.neighbours import NearestWalk

    cohort = (*whole_signals.shared_channels(examples), examples.people, examples.quantity)
    return fit_walks(NearestWalk(learn_metric), *cohort, examples.repeats, on_progress)


TARGETS = (
    Target(
        name="parkinsons-walk",
        order=41,
        title=msg("Parkinson's disease, from a 10 m walk"),
        meaning=msg("had Parkinson's disease"),
        label="parkinsons",
        methods=(
            Method("learned", msg("HMM, learned metric"), partial(_fit, True)),
            Method("base", msg("HMM, base distance"), partial(_fit, False)),
        ),
        tasks=(TASK,),
        signal=SignalInput(
            Input(name=f"{TASK}.straights", label=msg("Straight walking"), unit="", definition="1"),
            partial(whole_signals.channels_of, TASK),
            whole_signals.score,
        ),
        quantity="severity",
        repeats=3,
        limits=(
            msg(
                "It compares walks, so any other cause of a slow or shuffling gait can look the "
                "same."
            ),
            msg("The severity holds only for a person who has Parkinson's disease."),
        ),
    ),
)
