"""The training loop of every network: seeded, with progress, cancelling and resuming."""

# untranslated: it names arrays

import hashlib
import math
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import torch
from numpy.typing import NDArray

from models.errors import ModelError

Network = TypeVar("Network", bound=torch.nn.Module)
Loss = Callable[[torch.Tensor, torch.Tensor], torch.Tensor]  # (outputs, targets)
# The network's inputs for these rows, and then their targets. Only one batch is ever in memory.
# The generator is for augmentation.
ReadBatch = Callable[[NDArray[np.int64], np.random.Generator], Sequence[NDArray[Any]]]

_CHECKPOINT_VERSION = 1
_WARM_UP_SHARE = 0.1
_SETTLING_BATCHES = 30


@dataclass(frozen=True)
class TrainingSchedule:
    """AdamW, whose rate warms up and then falls along a cosine."""

    epochs: int
    batch_size: int = 16
    learning_rate: float = 0.01
    weight_decay: float = 0.01
    seed: int = 0


def fit(
    build: Callable[[], Network],
    row_count: int,
    read_batch: ReadBatch,
    loss: Loss,
    schedule: TrainingSchedule,
    *,
    on_progress: Callable[[float], None] = lambda share: None,
    checkpoint: Path | None = None,
) -> Network:
    """Trains what `build` returns, and hands it back ready to score.

    Cancel by raising from `on_progress`. The same call then resumes from `checkpoint`, and ends
    with the very weights of an unbroken run. A checkpoint of other data or settings is ignored.
    """
    batch_count = math.ceil(row_count / schedule.batch_size)
    step_count = schedule.epochs * batch_count
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(schedule.seed)
        network = build().train()
        optimiser = torch.optim.AdamW(
            network.parameters(), weight_decay=schedule.weight_decay, fused=True
        )
        saved, done = None, 0
        if checkpoint is not None:
            run = _run_digest(network, row_count, read_batch, schedule)
            saved = _Checkpoint(checkpoint, run, network, optimiser)
            done = saved.restore()
        for step in range(done, step_count):
            epoch, index = divmod(step, batch_count)
            # Chance depends on the step alone, so that no generator's state needs saving.
            order = np.random.default_rng([schedule.seed, epoch]).permutation(row_count)
            rng = np.random.default_rng([schedule.seed, epoch, index + 1])
            torch.manual_seed(rng.integers(2**31))
            batch = read_batch(np.array_split(order, batch_count)[index], rng)
            optimiser.param_groups[0]["lr"] = schedule.learning_rate * _rate(step / step_count)
            train_step(network, optimiser, loss, batch)
            try:
                on_progress((step + 1) / step_count)
            except BaseException:
                if saved is not None:
                    saved.store(step + 1)
                raise
            if saved is not None and index == batch_count - 1:
                saved.store(step + 1)
    rng = np.random.default_rng(schedule.seed)
    some = np.array_split(rng.permutation(row_count), batch_count)[:_SETTLING_BATCHES]
    _settle_batch_norms(network.eval(), (read_batch(rows, rng) for rows in some))
    return network


def train_step(
    network: torch.nn.Module,
    optimiser: torch.optim.Optimizer,
    loss: Loss,
    batch: Sequence[NDArray[Any]],
) -> None:
    *inputs, targets = _tensors(batch)
    optimiser.zero_grad()
    value = loss(network(*inputs), targets)
    if not torch.isfinite(value):
        raise ModelError("the network's training diverged; check its inputs for wild values")
    torch.autograd.backward(value)
    optimiser.step()


def _tensors(batch: Sequence[NDArray[Any]]) -> list[torch.Tensor]:
    return [torch.from_numpy(np.asarray(part, dtype=np.float32)) for part in batch]


def _settle_batch_norms(
    network: torch.nn.Module, batches: Iterable[Sequence[NDArray[Any]]]
) -> None:
    """After a short training, their running averages would still hold their starting values."""
    kinds = (torch.nn.BatchNorm1d, torch.nn.BatchNorm2d)
    norms = [each for each in network.modules() if isinstance(each, kinds)]
    for norm in norms:
        norm.reset_running_stats()
        norm.train().momentum = None  # a plain mean
    with torch.no_grad():
        for batch in batches if norms else ():
            network(*_tensors(batch)[:-1])
    network.eval()


def _rate(share: float) -> float:
    warm = min(1.0, 0.1 + 0.9 * share / _WARM_UP_SHARE)
    return warm * (1 + math.cos(math.pi * share)) / 2


def _run_digest(
    network: torch.nn.Module, row_count: int, read_batch: ReadBatch, schedule: TrainingSchedule
) -> str:
    digest = hashlib.sha256(repr((_CHECKPOINT_VERSION, schedule, network)).encode())
    rng = np.random.default_rng(schedule.seed)
    for rows in np.array_split(np.arange(row_count), math.ceil(row_count / schedule.batch_size)):
        for part in read_batch(rows, rng):
            digest.update(np.ascontiguousarray(part).tobytes())
    return digest.hexdigest()


@dataclass(frozen=True)
class _Checkpoint:
    """Plain arrays: torch's own files are pickles."""

    path: Path
    run: str
    network: torch.nn.Module
    optimiser: torch.optim.Optimizer

    def store(self, steps: int) -> None:
        arrays: dict[str, Any] = {"run": self.run, "steps": steps}
        for name, tensor in self.network.state_dict().items():
            arrays[f"network {name}"] = tensor.numpy()
        for index, state in self.optimiser.state_dict()["state"].items():
            arrays |= {f"optimiser {index} {key}": tensor.numpy() for key, tensor in state.items()}
        self.path.parent.mkdir(parents=True, exist_ok=True)
        partial = self.path.with_name(self.path.name + ".partial")
        with partial.open("wb") as stream:
            np.savez(stream, **arrays)
        partial.replace(self.path)

    def restore(self) -> int:
        """The steps already done: none, if the file is absent, damaged or of another run."""
        try:
            with self.path.open("rb") as stream:
                arrays = dict(np.load(stream, allow_pickle=False))
        except (OSError, EOFError, ValueError, zipfile.BadZipFile):
            return 0
        if str(arrays.get("run")) != self.run:
            return 0
        weights: dict[str, torch.Tensor] = {}
        moments: dict[int, dict[str, torch.Tensor]] = {}
        for name, array in arrays.items():
            match name.split():
                case ["network", key]:
                    weights[key] = torch.tensor(array)
                case ["optimiser", index, key]:
                    moments.setdefault(int(index), {})[key] = torch.tensor(array)
        self.network.load_state_dict(weights)
        self.optimiser.load_state_dict(self.optimiser.state_dict() | {"state": moments})
        return int(arrays["steps"])
