"""Does the ST-GCN learn from real Kinect skeletons? Run: python -m benchmarks.dual_task_gaits"""

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits

from models.arrays import Floats
from models.deep.loop import Loss, TrainingSchedule
from models.deep.losses import sensitivity_specificity_loss
from models.validation.figures import auc
from tests.support.acted_gaits import FOLDS, Walks, outputs, read_walks

RARE = 6  # impaired walks left to train on, beside 60 normal ones
SEEDS = range(3, 8)  # the network and its input were chosen on the seeds before these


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
