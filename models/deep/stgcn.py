"""The spatio-temporal graph convolutional network (Yan et al. 2018), laid out for a CPU.

Activations are (joints, clips, frames, channels). With the joints first, gathering every joint's
neighbours is one large matrix product; with the channels last, so is mixing them.
"""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn

Bones = Sequence[tuple[int, int]]  # (inner joint, outer joint) of a tree

AXES = 3
KERNEL_FRAMES = 9
# (channels, stride). Far narrower than the original, which learns from thousands of samples.
BLOCKS = ((8, 4), (16, 2), (32, 1))


def neighbours(bones: Bones) -> Tensor:
    """(2, joints, joints): row j averages j's inner neighbour, and then its outer ones.

    With the joint itself, these are the three subsets of the "spatial configuration" partition.
    """
    links = np.zeros((2, len(bones) + 1, len(bones) + 1), dtype=np.float32)
    for inner, outer in bones:
        links[0, outer, inner] = links[1, inner, outer] = 1
    return torch.from_numpy(links / np.maximum(links.sum(axis=2, keepdims=True), 1))


class GraphConvolution(nn.Module):
    """One weight matrix for a joint itself, one for its inner and one for its outer neighbours."""

    links: Tensor

    def __init__(self, bones: Bones, inputs: int, outputs: int) -> None:
        super().__init__()
        self.register_buffer("links", neighbours(bones))
        self.importance = nn.Parameter(torch.ones_like(self.links))  # of each bone, learnt
        self.weight = nn.Parameter(torch.randn(3, inputs, outputs) / (3 * inputs) ** 0.5)

    def forward(self, x: Tensor) -> Tensor:
        joints, _, frames, channels = x.shape
        gathered = (self.links * self.importance).flatten(0, 1) @ x.reshape(joints, -1)
        inner, outer = gathered.view(2, -1, channels).unbind()
        mixed = x.reshape(-1, channels) @ self.weight[0]
        mixed.addmm_(inner, self.weight[1]).addmm_(outer, self.weight[2])
        return mixed.view(joints, -1, frames, self.weight.shape[2])


class GraphBlock(nn.Module):
    """Across the joints, then along time, with a shortcut around both."""

    def __init__(self, bones: Bones, inputs: int, outputs: int, stride: int) -> None:
        super().__init__()
        self.stride = stride
        self.spatial = GraphConvolution(bones, inputs, outputs)
        self.temporal = nn.Sequential(
            nn.BatchNorm2d(outputs),
            nn.ReLU(inplace=True),
            nn.Conv2d(
                outputs,
                outputs,
                (1, KERNEL_FRAMES),
                (1, stride),
                (0, KERNEL_FRAMES // 2),
                bias=False,
            ),
            nn.BatchNorm2d(outputs),
        )
        self.shortcut = nn.Linear(inputs, outputs, bias=False)

    def forward(self, x: Tensor) -> Tensor:
        # To torch, the permuted view is a channels-last image: nothing is copied.
        y: Tensor = self.temporal(self.spatial(x).permute(0, 3, 1, 2)).permute(0, 2, 3, 1)
        return torch.relu_(y + self.shortcut(x[:, :, :: self.stride]))


class STGCN(nn.Module):
    """(clips, frames, joints, 3) to features, (clips, frames / stride, channels)."""

    def __init__(self, bones: Bones) -> None:
        super().__init__()
        widths, strides = zip(*BLOCKS, strict=True)
        self.channels, self.stride = widths[-1], int(np.prod(strides))
        self.standardise = nn.BatchNorm1d((len(bones) + 1) * AXES, affine=False)
        shapes = zip((AXES, *widths), widths, strides, strict=False)
        self.blocks = nn.Sequential(*(GraphBlock(bones, *shape) for shape in shapes))

    def forward(self, clips: Tensor) -> Tensor:
        _, frames, joints, _ = clips.shape
        x = self.standardise(clips.flatten(0, 1).flatten(1))
        # Two swaps of neighbouring axes cost ONNX Runtime far less than moving the joints at once.
        x = x.T.reshape(joints, AXES, -1).transpose(1, 2).contiguous()
        features: Tensor = self.blocks(x.view(joints, -1, frames, AXES))
        return features.mean(dim=0)
