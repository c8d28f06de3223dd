import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from assessment.skeleton import BONES
from models.deep.loop import TrainingSchedule
from models.deep.losses import sensitivity_specificity_loss
from models.deep.stgcn import GraphConvolution
from models.dual_task.network import DualTaskNetwork
from models.validation.figures import auc
from tests.support import acted_gaits
from tests.support.plain_stgcn import plain_twin


def test_the_graph_convolution_equals_a_plain_loop():
    torch.manual_seed(0)
    layer = GraphConvolution(BONES, 3, 4)
    torch.nn.init.uniform_(layer.importance)
    x = torch.randn(25, 2, 5, 3)
    weight, importance = layer.weight.detach(), layer.importance.detach()
    expected = torch.zeros(25, 2, 5, 4)
    for joint in range(25):
        inner = [a for a, b in BONES if b == joint]
        outer = [b for a, b in BONES if a == joint]
        for clip, frame in np.ndindex(2, 5):
            total = x[joint, clip, frame] @ weight[0]
            for part, others in enumerate((inner, outer)):
                for other in others:
                    share = importance[part, joint, other] / len(others)
                    total += share * x[other, clip, frame] @ weight[part + 1]
            expected[joint, clip, frame] = total
    assert torch.allclose(layer(x), expected, atol=1e-5)


def test_outputs_and_gradients_equal_those_of_the_usual_layout():
    torch.manual_seed(0)
    inputs = torch.randn(2, 3, 420, 25, 3), torch.randn(2, 4, 3)
    ours, results = DualTaskNetwork(BONES), []
    for network in (ours, plain_twin(ours)):
        torch.manual_seed(1)
        outputs = network(*inputs)
        outputs.square().sum().backward()
        results.append((outputs, network.stepping.blocks[0].temporal[0].weight.grad))
    for fast, plain in zip(*results, strict=True):
        assert torch.allclose(fast, plain, rtol=1e-2, atol=1e-3 * plain.abs().max().item())


@given(st.lists(st.tuples(st.floats(-30, 30), st.booleans()), min_size=1, max_size=20))
def test_the_loss_is_equation_9_and_its_gradient_equation_10(batch):
    s, positive = (np.array(part) for part in zip(*batch, strict=True))
    scores = torch.tensor(s, requires_grad=True)
    loss = sensitivity_specificity_loss(scores, torch.tensor(positive, dtype=torch.float64))
    loss.backward()
    n_p, n_n = positive.sum(), (~positive).sum()
    if not n_p or not n_n:
        assert loss.item() == 0 and not scores.grad.any()
        return
    w, f, not_f = 2 / (1 / n_p + 1 / n_n), 1 / (1 + np.exp(-s)), 1 / (1 + np.exp(s))
    equation_9 = -w * (np.log(f[positive]).mean() + np.log(not_f[~positive]).mean())
    equation_10 = np.where(positive, w / n_p * (1 - f), -w / n_n * f)
    assert loss.item() == pytest.approx(equation_9, abs=1e-9)
    # As printed, eq. 10 points uphill in sensitivity plus specificity, so downhill in the loss.
    assert -scores.grad.numpy() == pytest.approx(equation_10, abs=1e-9)


def test_it_tells_real_impaired_gaits_from_normal_in_people_it_has_not_seen(data):
    walks = acted_gaits.read_walks()
    fitting, held_out = walks.people.splits(0, acted_gaits.FOLDS)[0]
    loss, schedule = sensitivity_specificity_loss, TrainingSchedule(15)
    scores = acted_gaits.outputs(walks, fitting, held_out, loss, schedule)
    assert auc(walks.people.positive[held_out], scores) > 0.9
