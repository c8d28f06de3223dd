"""Speed and memory of the dual-task network. Run: python -m benchmarks.dual_task_speed"""

import multiprocessing
import resource
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import torch

from assessment.skeleton import BONES, JOINT_COUNT, OPPOSITE
from models.deep.export import to_onnx
from models.deep.loop import TrainingSchedule, train_step
from models.dual_task import training
from models.dual_task.network import DualTaskNetwork
from models.dual_task.samples import TRIALS, VALUES, Sample, spooled
from models.validation.people import People
from tests.support.plain_stgcn import plain_twin


def noise_sample(rng: np.random.Generator) -> Sample:
    single, dual = (rng.random((TRIALS, n, JOINT_COUNT, 3), dtype=np.float32) for n in (600, 900))
    return Sample(list(single), list(dual), rng.random((VALUES, TRIALS)))


def compare(title: str, goal: float, rounds: int, *calls: Callable[[], object]) -> None:
    """Ours and the peer's take turns, so that the machine's load falls on both."""
    times_s: list[list[float]] = [[], []]
    for _ in range(rounds + 1):
        for call, taken_s in zip(calls, times_s, strict=True):
            start_s = time.process_time()
            call()
            taken_s.append(time.process_time() - start_s)
    ours_s, peer_s = (statistics.median(each[1:]) for each in times_s)
    print(
        f"{title}: {1e3 * ours_s:.1f} ms against {1e3 * peer_s:.1f} ms, "
        f"{peer_s / ours_s:.2f}× (goal {goal:g}×)"
    )


def peak_memory_mb(rows: int) -> float:
    """Of a fresh process that reads this many samples and trains on them for an epoch."""
    torch.set_num_threads(1)
    rng = np.random.default_rng(0)
    samples = (noise_sample(rng) for _ in range(rows))
    with tempfile.TemporaryDirectory() as folder, spooled(samples, Path(folder)) as spool:
        people, scores = People.of(np.arange(rows) % 2), rng.random(rows)
        cohort = training.TrainingSamples(spool, people, scores, BONES, OPPOSITE.tolist())
        training.train(cohort, np.arange(rows), TrainingSchedule(1, training.BATCH_SIZE))
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    for rows in (48, 480):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            peak_mb = pool.apply(peak_memory_mb, [rows])
        print(f"Peak memory in training, {rows} samples: {peak_mb:.0f} MB")

    torch.set_num_threads(1)
    rng, network = np.random.default_rng(0), DualTaskNetwork(BONES).eval()
    inputs = noise_sample(rng).scored_inputs()
    exported, peer = to_onnx(network, inputs), plain_twin(network)

    def eager() -> np.ndarray:
        with torch.inference_mode():
            return np.asarray(peer(*map(torch.from_numpy, inputs)).numpy())

    print(f"Largest difference between the two: {np.abs(exported(*inputs) - eager()).max():.0e}")
    compare("Scoring a visit", 2, 60, lambda: exported(*inputs), eager)

    rows = training.BATCH_SIZE
    batch = [np.resize(each, (rows, *each.shape[1:])) for each in inputs]
    batch.append(np.resize(np.eye(2, dtype=np.float32), (rows, 2)))
    steps = [
        partial(
            train_step, each, torch.optim.AdamW(each.parameters()), training.dual_task_loss, batch
        )
        for each in (network.train(), peer.train())
    ]
    compare(f"A training step on {rows} samples", 1.5, 15, *steps)


if __name__ == "__main__":
    main()
