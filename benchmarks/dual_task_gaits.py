"""Does the ST-GCN learn from real Kinect skeletons? Run: python -m benchmarks.dual_task_gaits"""

from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import binary_cross_entropy_with_logits

from assessment import read_recording
from assessment.measures.dual.network_input import clip_m
from assessment.signals.skeleton.clean import clean
from assessment.skeleton import BONES, OPPOSITE
from models.arrays import Floats, Integers
from models.deep.augment import mirror_some
from models.deep.loop import Loss, TrainingSchedule, fit
from models.deep.losses import sensitivity_specificity_loss
from models.deep.stgcn import STGCN
from models.validation.figures import auc
from models.validation.people import People
from tests.support.real_data import SKELETONS

FRAMES = 64  # the shortest walk has 72
FOLDS = 4  # of two people each
RARE = 6  # impaired walks left to train on, beside 60 normal ones
SEEDS = range(3, 8)  # the network and its input were chosen on the seeds before these


@dataclass(frozen=True)
class Walks:
    clips_m: list[Floats]  # pinned in place, so the speed of travel is no clue
    people: People


class GaitNetwork(nn.Module):
    """The dual-task network's ST-GCN, with one linear layer on top."""

    def __init__(self) -> None:
        super().__init__()
        self.encoder = STGCN(BONES)
        self.head = nn.Linear(self.encoder.channels, 1)

    def forward(self, clips: Tensor) -> Tensor:
        scores: Tensor = self.head(self.encoder(clips).mean(dim=1))
        return scores[:, 0]


def read_walks() -> Walks:
    paths = sorted((SKELETONS / "acted-gaits").glob("*.csv"))
    clips_m = [clip_m(clean(read_recording(path))[0].positions_m) for path in paths]
    impaired = ["normal" not in path.name for path in paths]
    return Walks(clips_m, People.of(impaired, [path.name.split("_")[0] for path in paths]))


def outputs(
    walks: Walks, fitting: Integers, held_out: Integers, loss: Loss, plan: TrainingSchedule
) -> Floats:
    def cut(rows: Integers, places: Floats) -> np.ndarray:
        clips_m = (walks.clips_m[row] for row in rows)
        cuts = [
            c[round(p * (len(c) - FRAMES)) :][:FRAMES] for c, p in zip(clips_m, places, strict=True)
        ]
        return np.array(cuts, dtype=np.float32)

    def read_batch(batch: Integers, rng: np.random.Generator) -> tuple[np.ndarray, Integers]:
        clips = cut(fitting[batch], rng.random(len(batch)))
        mirror_some(clips, OPPOSITE.tolist(), rng)
        return clips, walks.people.positive[fitting[batch]]

    network = fit(GaitNetwork, len(fitting), read_batch, loss, plan)
    with torch.no_grad():
        views = (cut(held_out, np.full(len(held_out), place)) for place in (0.0, 0.5, 1.0))
        return np.asarray(np.mean([network(torch.from_numpy(each)).numpy() for each in views], 0))


def figures(walks: Walks, loss: Loss, seed: int, impaired_kept: int | None = None) -> Floats:
    """AUC, sensitivity and specificity at s = 0, pooled over people who were not trained on."""
    positive, scores = walks.people.positive, np.zeros(len(walks.people))
    rng = np.random.default_rng(seed)
    for fitting, held_out in walks.people.splits(seed, FOLDS):
        if impaired_kept is not None:
            kept = rng.choice(fitting[positive[fitting] == 1], impaired_kept, replace=False)
            fitting = np.concatenate([fitting[positive[fitting] == 0], kept])
        scores[held_out] = outputs(walks, fitting, held_out, loss, TrainingSchedule(15, seed=seed))
    sensitivity, specificity = (
        (scores[positive == 1] > 0).mean(),
        (scores[positive == 0] <= 0).mean(),
    )
    return np.array([auc(positive, scores), sensitivity, specificity, sensitivity + specificity])


def main() -> None:
    torch.set_num_threads(1)
    walks = read_walks()
    print(f"{len(walks.people)} walks, {walks.people.count} people; means of {len(SEEDS)} seeds")
    print("| Training | AUC | Sensitivity | Specificity | Sum |")
    for title, loss, kept in (
        ("All walks, eq. 9", sensitivity_specificity_loss, None),
        (f"{RARE} impaired walks, eq. 9", sensitivity_specificity_loss, RARE),
        (f"{RARE} impaired walks, cross-entropy", binary_cross_entropy_with_logits, RARE),
    ):
        runs = np.array([figures(walks, loss, seed, kept) for seed in SEEDS])
        cells = (f"{each.mean():.3f} ({each.min():.3f}–{each.max():.3f})" for each in runs.T)
        print(f"| {title} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
