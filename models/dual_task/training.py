"""Training the dual-task network, and validating it by person."""

import hashlib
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
from models.dual_task.model import describe_answers, describe_scores, score_from
from models.dual_task.network import DualTaskNetwork
from models.dual_task.samples import TRIALS, Spool
from models.files.model_file import Weights
from models.progress import OnProgress, part_of, silent
from models.validation.folds import HeldOut, Outputs, Split, validate_and_calibrate
from models.validation.people import People

BATCH_SIZE = 12
_SHARE_OF_VALIDATING = 0.92  # of the time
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
) -> tuple[Weights, HeldOut]:
    """Trains 21 networks: four in each fold, and the final one. It resumes from `workspace`."""
    everyone = np.arange(len(cohort.people))
    answers = np.array([cohort.samples[row].answers for row in everyone])

    def trained(rows: Integers, progress: OnProgress) -> DualTaskNetwork:
        name = hashlib.sha256(rows.tobytes()).hexdigest()[:16]
        return train(cohort, rows, schedule, progress, workspace / f"dual-task-{name}.npz")

    def answer(split: Split) -> Outputs:
        rows = split.fitting
        network, seen = trained(rows, split.on_progress), describe_answers(answers[rows])
        both = np.array([_outputs(network, cohort, row, seen) for row in split.held_out], float)
        return Outputs(both[:, 0], score_from(both[:, 1], describe_scores(cohort.scores[rows])))

    held_out, calibration = validate_and_calibrate(
        answer, cohort.people, 1, part_of(on_progress, 0, _SHARE_OF_VALIDATING)
    )
    network = trained(everyone, part_of(on_progress, _SHARE_OF_VALIDATING, 1))
    arrays = {
        "calibration": calibration.lines,
        "scores": describe_scores(cohort.scores),
        "answers": describe_answers(answers),
    }
    graph = to_onnx(network, cohort.samples[0].scored_inputs()).graph
    return Weights("dual-task-st-gcn", arrays, {"network": graph}), held_out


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
