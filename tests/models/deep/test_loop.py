import numpy as np
import pytest
import torch

from models.deep.loop import TrainingSchedule, fit
from models.deep.runtime import OnnxNetwork
from models.errors import ModelError

X = np.random.default_rng(0).normal(size=(40, 3))
Y = X @ [[1.0], [-2.0], [0.5]]
SCHEDULE = TrainingSchedule(epochs=20, batch_size=8, learning_rate=0.05)


class Cancelled(Exception):
    pass


def build():
    layers = torch.nn.Linear(3, 16), torch.nn.BatchNorm1d(16), torch.nn.Dropout(0.1)
    return torch.nn.Sequential(*layers, torch.nn.Linear(16, 1))


def outputs(y=Y, schedule=SCHEDULE, **options):
    def read(rows, rng):
        return X[rows] + rng.normal(0, 0.01, (len(rows), 3)), y[rows]

    network = fit(build, len(X), read, torch.nn.functional.mse_loss, schedule, **options)
    return network(torch.tensor(X, dtype=torch.float32)).detach().numpy()


def cancel_midway(share):
    if share > 0.52:
        raise Cancelled


def test_learns_and_only_the_seed_decides_the_weights():
    first = outputs()
    assert np.corrcoef(first.ravel(), Y.ravel())[0, 1] > 0.98
    assert np.array_equal(first, outputs())
    assert not np.array_equal(first, outputs(schedule=TrainingSchedule(20, 8, 0.05, seed=1)))


def test_a_resumed_run_ends_as_an_unbroken_one(tmp_path):
    checkpoint, shares = tmp_path / "run.npz", []
    with pytest.raises(Cancelled):
        outputs(checkpoint=checkpoint, on_progress=cancel_midway)
    assert np.array_equal(outputs(checkpoint=checkpoint, on_progress=shares.append), outputs())
    assert (shares[0], shares[-1]) == (0.54, 1.0)


def test_a_checkpoint_of_other_data_or_a_damaged_one_is_ignored(tmp_path):
    checkpoint = tmp_path / "run.npz"
    outputs(y=-Y, checkpoint=checkpoint)
    assert np.array_equal(outputs(checkpoint=checkpoint), outputs())
    checkpoint.write_bytes(checkpoint.read_bytes()[:500])
    assert np.array_equal(outputs(checkpoint=checkpoint), outputs())


def test_a_short_training_still_knows_the_scale_of_its_inputs():
    def small():
        return torch.nn.Sequential(torch.nn.BatchNorm1d(3), torch.nn.Linear(3, 1))

    def read(rows, rng):
        return 5 + X[rows] / 100, Y[rows]

    norm = fit(small, len(X), read, torch.nn.functional.mse_loss, TrainingSchedule(1))[0]
    assert norm.running_var.numpy() == pytest.approx(X.var(axis=0) / 1e4, rel=0.2)


def test_diverging_is_refused():
    with pytest.raises(ModelError, match="diverged"):
        outputs(y=Y * np.nan)


def test_a_damaged_graph_is_refused():
    with pytest.raises(ModelError, match="cannot be run"):
        OnnxNetwork(b"not a graph")(X)
