"""Training the dual-task network, and validating it by person."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from models.arrays import Floats, Integers
from models.deep.augment import mirror_some
from models.deep.export import to_onnx
from models.deep.loop import TrainingSchedule, fit
from models.deep.losses import sensitivity_specificity_loss
from models.deep.runtime import Singles
from models.deep.stgcn import Bones
from models.dual_task.model import DualTaskModel, describe_answers, describe_scores, score_from
from models.dual_task.network import DualTaskNetwork
from models.dual_task.samples import TRIALS, Spool
from models.progress import OnProgress, silent, stage
from models.validation.calibration import PlattScaling
from models.validation.folds import HeldOut, Predicted
from models.validation.people import FOLDS, People

BATCH_SIZE = 12
_RESAMPLES = 200
# A small cohort is gone through often, and a large one a few times.
_SAMPLES_TO_SEE, _EPOCHS = 1200, (6, 30)
_QUICKER = 3


@dataclass(frozen=True, eq=False)
class TrainingSamples:
    samples: Spool
    people: People
    scores: Floats
    bones: Bones
    opposite: Sequence[int]  # each joint's twin on the other side


def schedule_for(rows: int, *, quick: bool = False) -> TrainingSchedule:
    epochs = int(np.clip(math.ceil(_SAMPLES_TO_SEE / rows), *_EPOCHS))
    return TrainingSchedule(epochs // _QUICKER if quick else epochs, BATCH_SIZE)


def train_and_validate(
    cohort: TrainingSamples,
    schedule: TrainingSchedule,
    workspace: Path,
    on_progress: OnProgress = silent,
    folds: int = FOLDS,
) -> tuple[DualTaskModel, HeldOut]:
    """Meets the first splits of `cross_validate`. A cancelled run resumes from `workspace`."""
    people, everyone = cohort.people, np.arange(len(cohort.people))
    splits = people.splits(0, folds)
    answers = np.array([cohort.samples[row].answers for row in everyone])

    def trained(rows: Integers, index: int) -> DualTaskNetwork:
        progress = stage(on_progress, index, len(splits) + 1)
        return train(cohort, rows, schedule, progress, workspace / f"dual-task-{index}.npz")

    outputs, estimates = np.zeros((2, len(people)))
    for index, (fitting, held_out) in enumerate(splits):
        network, seen = trained(fitting, index), describe_answers(answers[fitting])
        both = np.array([_outputs(network, cohort, row, seen) for row in held_out])
        outputs[held_out] = both[:, 0]
        estimates[held_out] = score_from(both[:, 1], describe_scores(cohort.scores[fitting]))

    def predicted(fitting: Integers, held_out: Integers) -> tuple[Integers, Predicted]:
        # From the other folds' held-out outputs: an inner loop would triple the training.
        calibration = PlattScaling.fit(outputs[fitting], people.take(fitting))
        return held_out, Predicted(calibration.probability(outputs[held_out]), estimates[held_out])

    model = DualTaskModel(
        to_onnx(trained(everyone, len(splits)), cohort.samples[0].scored_inputs()),
        PlattScaling.fit(outputs, people, _RESAMPLES),
        describe_scores(cohort.scores),
        describe_answers(answers),
    )
    answered = HeldOut.gather(people, [predicted(*split) for split in splits])
    return model, replace(answered, nested=False)


def train(
    cohort: TrainingSamples,
    rows: Integers,
    schedule: TrainingSchedule,
    on_progress: OnProgress = silent,
    checkpoint: Path | None = None,
) -> DualTaskNetwork:
    mean, spread, *_ = describe_scores(cohort.scores[rows])
    targets = np.column_stack([cohort.people.positive, (cohort.scores - mean) / spread])

    def read_batch(batch: Integers, rng: np.random.Generator) -> tuple[Singles, Floats, Floats]:
        samples = [cohort.samples[row] for row in rows[batch]]
        clips = np.array([sample.clips(rng.random((TRIALS, 2))) for sample in samples])
        mirror_some(clips, cohort.opposite, rng)
        return clips, np.array([sample.answers for sample in samples]), targets[rows[batch]]

    return fit(
        lambda: DualTaskNetwork(cohort.bones),
        len(rows),
        read_batch,
        dual_task_loss,
        schedule,
        on_progress=on_progress,
        checkpoint=checkpoint,
    )


def dual_task_loss(outputs: Tensor, targets: Tensor) -> Tensor:
    """Eq. 9 for the class and the squared error for the score, which are then of like size."""
    squared_error = (outputs[:, 1] - targets[:, 1]).square().sum() / 2
    return sensitivity_specificity_loss(outputs[:, 0], targets[:, 0]) + squared_error


def _outputs(network: DualTaskNetwork, cohort: TrainingSamples, row: int, seen: Floats) -> Floats:
    """As the stored model will give them, with the answers held to the range that it has seen."""
    sample = cohort.samples[row]
    inputs = replace(sample, answers=np.clip(sample.answers, seen[0], seen[2])).scored_inputs()
    with torch.no_grad():
        return np.asarray(network(*map(torch.from_numpy, inputs)).mean(dim=0).numpy())
