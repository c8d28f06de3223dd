"""b-WELM's random hidden layer. It needs only numpy, so that scoring starts fast."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Floats


@dataclass(frozen=True, eq=False)
class HiddenLayer:
    """Random Fourier features (Rahimi & Recht 2007).

    h(u)·h(v) tends to exp(-gamma·|u - v|²) as nodes are added, so the hidden-layer form and the
    kernel form of b-WELM share the meaning of C and gamma.
    """

    weights: Floats  # (inputs, nodes)
    offsets: Floats  # (nodes,)

    @classmethod
    def random(
        cls, inputs: int, nodes: int, gamma: float | Floats, rng: np.random.RandomState
    ) -> "HiddenLayer":
        weights = np.sqrt(2 * gamma) * rng.standard_normal((inputs, nodes))
        return cls(weights, rng.uniform(0, 2 * np.pi, nodes))

    @classmethod
    def joined(cls, layers: "list[HiddenLayer]") -> "HiddenLayer":
        """Side by side. Each node's output shrinks by the root of the number of layers."""
        weights = np.hstack([layer.weights for layer in layers])
        return cls(weights, np.concatenate([layer.offsets for layer in layers]))

    def __call__(self, x: Floats) -> Floats:
        return np.asarray(np.sqrt(2 / len(self.offsets)) * np.cos(x @ self.weights + self.offsets))

    def widened(self, gamma: float) -> "HiddenLayer":
        """The same nodes for a kernel with `gamma` times this layer's."""
        return HiddenLayer(np.sqrt(gamma) * self.weights, self.offsets)
