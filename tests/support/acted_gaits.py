"""The ST-GCN, trained on real Kinect skeletons of acted gaits."""

from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor, nn

from assessment import read_recording
from assessment.measures.dual.network_input import clip_m
from assessment.signals.skeleton.clean import clean
from assessment.skeleton import BONES, OPPOSITE
from models.arrays import Floats, Integers
from models.deep.augment import mirror_some
from models.deep.loop import Loss, TrainingSchedule, fit
from models.deep.stgcn import STGCN
from models.validation.people import People
from tests.support.real_data import SKELETONS

FRAMES = 64  # the shortest walk has 72


FOLDS = 4  # of two people each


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
