"""The dual-task network with an ST-GCN as it is usually written: images of frames by joints."""

import copy
from collections.abc import Iterator

import torch
from torch import Tensor, nn

from models.deep.stgcn import KERNEL_FRAMES, STGCN, GraphBlock
from models.dual_task.network import DualTaskNetwork


class PlainBlock(nn.Module):
    """Has the weights of `block`, and works on (clips, channels, frames, joints)."""

    adjacency: Tensor

    def __init__(self, block: GraphBlock) -> None:
        super().__init__()
        parts, inputs, outputs = block.spatial.weight.shape
        links, stride = block.spatial.links, (block.stride, 1)
        self.register_buffer("adjacency", torch.cat([torch.eye(links.shape[1])[None], links]))
        self.importance = nn.Parameter(torch.ones_like(self.adjacency))
        self.spatial = nn.Conv2d(inputs, parts * outputs, 1, bias=False)
        self.temporal = copy.deepcopy(block.temporal)
        self.temporal[2] = along_time = nn.Conv2d(
            outputs, outputs, (KERNEL_FRAMES, 1), stride, (KERNEL_FRAMES // 2, 0), bias=False
        )
        self.shortcut = nn.Conv2d(inputs, outputs, 1, stride, bias=False)
        with torch.no_grad():
            self.importance[1:] = block.spatial.importance
            self.spatial.weight[..., 0, 0] = block.spatial.weight.transpose(1, 2).flatten(0, 1)
            along_time.weight[:] = block.get_parameter("temporal.2.weight").transpose(2, 3)
            self.shortcut.weight[..., 0, 0] = block.shortcut.weight

    def forward(self, x: Tensor) -> Tensor:
        y = self.spatial(x).unflatten(1, (len(self.adjacency), -1))
        y = torch.einsum("nkctv,kwv->nctw", y, self.adjacency * self.importance).contiguous()
        return torch.relu(self.temporal(y) + self.shortcut(x))


class PlainSTGCN(nn.Module):
    def __init__(self, fast: STGCN) -> None:
        super().__init__()
        blocks: Iterator[GraphBlock] = (
            each for each in fast.blocks if isinstance(each, GraphBlock)
        )
        self.standardise = copy.deepcopy(fast.standardise)
        self.blocks = nn.Sequential(*map(PlainBlock, blocks))

    def forward(self, clips: Tensor) -> Tensor:
        x = self.standardise(clips.flatten(0, 1).flatten(1)).view_as(clips)
        features: Tensor = self.blocks(x.permute(0, 3, 1, 2).contiguous())
        return features.mean(dim=3).transpose(1, 2)


def plain_twin(network: DualTaskNetwork) -> DualTaskNetwork:
    """The same shape and weights, and so the same outputs."""
    twin = copy.deepcopy(network)
    twin.add_module("stepping", PlainSTGCN(network.stepping))
    return twin.train(network.training)
