"""The MMSE from the dual task: the network of Wu et al. 2021, and its cheap rivals."""

from dataclasses import replace

import numpy as np

from app.results.dual_task import detail_of
from app.scoring.feature_method import B_WELM
from app.scoring.target import Analyses, Examples, Method, SignalInput, Target
from assessment.errors import NotMeasurable
from assessment.measures.dual.network_input import phase_clip_m
from assessment.measures.dual.task import COGNITIVE
from assessment.progress import OnProgress, part_of
from assessment.recording.logs.dual_task_log import TRIALS, Activity
from assessment.signals.skeleton.motion import seconds
from assessment.skeleton import BONES, OPPOSITE
from messages import labelled, msg
from models.dual_task import rivals
from models.dual_task.samples import DUAL_FRAMES, SINGLE_FRAMES, Sample, spooled
from models.files.card import Input
from models.validation.fitted import Fitted

_TASK = "dual-task"
_READING_SHARE = 0.2  # of the training's time


def read_sample(analyses: Analyses) -> Sample:
    analysis = analyses[_TASK]
    detail, motion = detail_of(analysis), analysis.motion
    if detail is None or motion is None or len(detail.counted) < len(TRIALS):
        raise NotMeasurable("It needs all three trials of the dual task.")
    measures = [analysis.measures[f"{name}_{trial}"] for name in COGNITIVE for trial in TRIALS]
    for measure in measures:
        if measure.value is None:
            raise NotMeasurable(labelled(measure.definition.label, measure.reason or ""))
    clips: dict[Activity, list[np.ndarray]] = {Activity.STEPPING: [], Activity.BOTH: []}
    for run in detail.counted.values():
        for phase in (each for each in run.phases if each.activity.steps):
            needed = DUAL_FRAMES if phase.activity is Activity.BOTH else SINGLE_FRAMES
            if len(clip_m := phase_clip_m(motion, phase)) < needed:
                raise NotMeasurable(
                    "{title}: the legs were seen for under {seconds:.0f} s of a phase.",
                    run.title,
                    seconds(needed),
                )
            clips[phase.activity].append(clip_m.astype(np.float32))
    answers = np.array([measure.value for measure in measures]).reshape(-1, len(TRIALS))
    return Sample(clips[Activity.STEPPING], clips[Activity.BOTH], answers)


def _fit_network(examples: Examples, on_progress: OnProgress) -> Fitted:
    from models.dual_task import training  # loads torch

    count = len(examples.people)

    def read(row: int) -> Sample:
        on_progress(_READING_SHARE * row / count)
        sample: Sample = examples.signals[row]
        return sample

    schedule = training.schedule_for(count, quick=examples.quick)
    with spooled(map(read, range(count)), examples.workspace) as samples:
        cohort = training.TrainingSamples(
            samples, examples.people, examples.quantity, BONES, OPPOSITE.tolist()
        )
        weights, held_out = training.train_and_validate(
            cohort, schedule, examples.workspace, part_of(on_progress, _READING_SHARE, 1)
        )
    return Fitted(
        weights,
        held_out,
        settings={"epochs": schedule.epochs, "learning_rate": schedule.learning_rate},
        limits=(
            msg(
                "A network wants hundreds of patients; with dozens, simpler models often match it."
            ),
        ),
    )


_METHODS = (
    Method("st-gcn", "ST-GCN", _fit_network, is_network=True),
    replace(B_WELM, always=True),
    Method(
        "boosting",
        msg("Gradient boosting"),
        lambda e, on_progress: rivals.fit_boosting(
            e.x, e.features, e.people, e.quantity, e.repeats, on_progress
        ),
        always=True,
    ),
    Method(
        "age",
        msg("Age alone"),
        lambda e, _: rivals.fit_age(e.ages_years, e.people, e.quantity, e.repeats),
        always=True,
    ),
)

TARGETS = tuple(
    Target(
        name=f"dual-task-mmse-{limit}",
        order=30 + index,
        title=msg("MMSE of {limit} or less, from the dual task", limit),
        meaning=msg("had an MMSE of {limit} or less", limit),
        label="mmse",
        at_most=limit,
        quantity="mmse",
        tasks=(_TASK,),
        methods=_METHODS,
        signal=SignalInput(
            Input(
                name="dual-task.trials",
                label=msg("Three dual-task trials"),
                unit="",
                definition="1",
            ),
            read_sample,
        ),
        repeats=1,
        limits=(msg("It estimates the MMSE as this clinic gives it, which is not a diagnosis."),),
    )
    for index, limit in enumerate((23, 27))
)
