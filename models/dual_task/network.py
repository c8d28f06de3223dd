"""The network of Wu et al. 2021: stepping and answers of three trials become a score."""

import torch
from torch import Tensor, nn

from models.deep.stgcn import STGCN, Bones
from models.dual_task.samples import SINGLE_FRAMES, TRIALS, VALUES

_FEATURES = 16
_DROPOUT = 0.2


class DualTaskNetwork(nn.Module):
    """Takes clips, (rows, trials, frames, joints, 3), and answers, (rows, values, trials).

    Gives (rows, 2): the paper's s, which is above 0 for a low score, and the standardised score.
    We read the paper's "parameter passing" as shared weights, and let one small network give both
    outputs, as it must learn from dozens of people. docs/dual-task.md lists every departure.
    """

    def __init__(self, bones: Bones) -> None:
        super().__init__()
        self.stepping = STGCN(bones)  # the paper's three, which share their weights
        self.single_steps = SINGLE_FRAMES // self.stepping.stride
        self.across_trials = nn.Sequential(
            nn.Dropout(_DROPOUT),
            nn.Linear(TRIALS * 2 * self.stepping.channels, 2 * _FEATURES),
            nn.ReLU(),
            nn.Linear(2 * _FEATURES, _FEATURES),
            nn.ReLU(),
        )
        self.thinking = nn.Sequential(
            nn.BatchNorm1d(VALUES, affine=False),
            nn.Conv1d(VALUES, _FEATURES, kernel_size=2),
            nn.ReLU(),
            nn.Conv1d(_FEATURES, _FEATURES, kernel_size=TRIALS - 1),
            nn.ReLU(),
            nn.Flatten(),
        )
        self.fusion = nn.Linear(2 * _FEATURES, 2)

    def forward(self, clips: Tensor, answers: Tensor) -> Tensor:
        features = self.stepping(clips.flatten(0, 1))
        single, dual = features[:, : self.single_steps], features[:, self.single_steps :]
        pooled = torch.cat([single.mean(dim=1), dual.mean(dim=1)], dim=1)
        stepping = self.across_trials(pooled.reshape(-1, TRIALS * pooled.shape[1]))
        outputs: Tensor = self.fusion(torch.cat([stepping, self.thinking(answers)], dim=1))
        return outputs
