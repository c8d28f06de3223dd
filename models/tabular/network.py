"""A fitted b-WELM as plain arrays, and its layouts in a model file. See docs/formats.md."""

from dataclasses import dataclass

import numpy as np

from models.arrays import Floats, Integers
from models.elm.equations import class_weights, gaussian, squared_distances
from models.elm.hidden_layer import HiddenLayer
from models.files.model_file import Weights
from models.validation.calibration import logistic

_STANDARD_HIDDEN = "b-welm-hidden-layer"
_RANKS_HIDDEN = "b-welm-ranks-hidden-layer"
KERNEL_FORM = "b-welm-ranks-kernel"

_KNOTS = 16
_IMITATING_NODES = 800  # for each member
_CANDIDATES_PER_NODE = 8
_IMITATING_POINTS = 5000


@dataclass(frozen=True, eq=False)
class Standardising:
    centre: Floats
    scale: Floats

    def __call__(self, x: Floats) -> Floats:
        return (x - self.centre) / self.scale


@dataclass(frozen=True, eq=False)
class Ranking:
    """Each input as its rank in the cohort, so that neither skew nor an outlier rules a distance.

    Both classes weigh the same, or else a rare one would be squeezed into the last few ranks.
    """

    knots: Floats  # (inputs, knots): evenly spaced quantiles

    @classmethod
    def fit(cls, x: Floats, positive: Integers) -> "Ranking":
        order, weights = np.argsort(x, axis=0, kind="stable"), class_weights(positive)
        below = np.cumsum(weights[order], axis=0) / weights.sum()
        places = (below[:, :, None] < _shares(_KNOTS) - 1e-9).sum(axis=0)
        return cls(np.take_along_axis(np.sort(x, axis=0).T, places, axis=1))

    def __call__(self, x: Floats) -> Floats:
        shares = _shares(self.knots.shape[1])
        levels = (shares - 0.5) / shares.std()
        tied = self.knots[:, :, None] == self.knots[:, None, :]
        shared = tied @ levels / tied.sum(axis=2)
        return np.column_stack(
            [np.interp(*each) for each in zip(x.T, self.knots, shared, strict=True)]
        )


@dataclass(frozen=True, eq=False)
class Kernels:
    """The kernel form's hidden layer: for each member, a node at every training row."""

    rows: Floats
    gammas: Floats  # (members, inputs); 0 where a member does not use an input

    def __call__(self, x: Floats) -> Floats:
        roots = np.sqrt(self.gammas)
        pairs = [((x * root)[:, root > 0], (self.rows * root)[:, root > 0]) for root in roots]
        return np.hstack([gaussian(squared_distances(*pair), 1) for pair in pairs])


@dataclass(frozen=True, eq=False)
class Network:
    """The calibration is folded into the output.

    Output row 0 is the model. The others were refitted on resampled cohorts, and their spread is
    the model's uncertainty.
    """

    scaling: Standardising | Ranking
    hidden: HiddenLayer | Kernels
    output: Floats  # (fits, nodes + 1), giving log-odds; the bias is last

    def outputs(self, x: Floats) -> Floats:
        """(rows, fits)"""
        return np.asarray(self.hidden(self.scaling(x)) @ self.output[:, :-1].T + self.output[:, -1])

    def probabilities(self, x: Floats) -> Floats:
        return logistic(self.outputs(x))

    def without_rows(self) -> "Network":
        """The hidden-layer form, fitted to give the kernel form's outputs around the cohort."""
        if not isinstance(kernels := self.hidden, Kernels):
            return self
        rng = np.random.RandomState(0)
        alphas = self.output[0, :-1].reshape(len(kernels.gammas), -1)
        layer = HiddenLayer.joined(
            [
                _strongest_waves(kernels.rows, *each, rng)
                for each in zip(kernels.gammas, alphas, strict=True)
            ]
        )
        # People between and around the cohort's, since the next patient will be none of them.
        first, second = kernels.rows[rng.randint(len(kernels.rows), size=(2, _IMITATING_POINTS))]
        crossed = rng.random(first.shape) < rng.random((len(first), 1)) / 2
        points = np.where(crossed, second, first) + rng.normal(0, 0.2, first.shape)
        design, wanted = layer(points), kernels(points) @ self.output[:, :-1].T
        centre = design.mean(axis=0)
        design -= centre
        slopes = np.linalg.solve(design.T @ design + 1e-7 * np.eye(len(centre)), design.T @ wanted)
        bias = self.output[:, -1] + wanted.mean(axis=0) - centre @ slopes
        return Network(self.scaling, layer, np.column_stack([slopes.T, bias]))

    def weights(self) -> Weights:
        arrays = {**vars(self.scaling), "output": self.output}
        if isinstance(self.hidden, Kernels):
            return Weights(KERNEL_FORM, arrays | vars(self.hidden), contains_training_rows=True)
        arrays |= {"hidden_weights": self.hidden.weights, "hidden_offsets": self.hidden.offsets}
        ranked = isinstance(self.scaling, Ranking)
        return Weights(_RANKS_HIDDEN if ranked else _STANDARD_HIDDEN, arrays)

    @classmethod
    def of(cls, weights: Weights, inputs: int) -> "Network":
        """Raises KeyError or ValueError where the arrays do not fit together."""
        arrays = {name: array.astype(np.float64) for name, array in weights.arrays.items()}
        network = cls(
            Standardising(arrays["centre"], arrays["scale"])
            if weights.method == _STANDARD_HIDDEN
            else Ranking(arrays["knots"]),
            Kernels(arrays["rows"], arrays["gammas"])
            if weights.method == KERNEL_FORM
            else HiddenLayer(arrays["hidden_weights"], arrays["hidden_offsets"]),
            arrays["output"],
        )
        with np.errstate(all="ignore"):
            tried = network.probabilities(np.ones((1, inputs)))
        sizes = {len(each) for each in vars(network.scaling).values()}
        if sizes != {inputs} or not (tried.size and np.isfinite(tried).all()):
            raise ValueError("the arrays give no probability")
        return network


def _strongest_waves(
    rows: Floats, gammas: Floats, alphas: Floats, rng: np.random.RandomState
) -> HiddenLayer:
    """Of many random nodes, those that carry most of a member's output, each in its best phase."""
    count = _CANDIDATES_PER_NODE * _IMITATING_NODES
    weights = HiddenLayer.random(len(gammas), count, gammas[:, None], rng).weights
    spectrum = alphas @ np.exp(-1j * (rows @ weights))
    # Drawn by lot, because the very strongest are too much alike.
    chance = (np.abs(spectrum) + 1e-12) ** 3
    strongest = rng.choice(count, _IMITATING_NODES, replace=False, p=chance / chance.sum())
    return HiddenLayer(weights[:, strongest], np.angle(spectrum[strongest]))


def _shares(knots: int) -> Floats:
    return (np.arange(knots) + 0.5) / knots
