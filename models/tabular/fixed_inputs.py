"""A b-WELM on a few inputs that were chosen beforehand, as the shipped reference models are."""

import numpy as np
from sklearn.model_selection import StratifiedGroupKFold

from models.arrays import Floats
from models.elm.equations import class_weights, output_weights, targets_of
from models.elm.grid import Tuned, smoothest_best
from models.elm.hidden_layer import HiddenLayer
from models.files.card import Validation
from models.tabular.network import Network, Standardising
from models.validation.calibration import PlattScaling
from models.validation.figures import validation_of
from models.validation.folds import Predicted, Split, cross_validate
from models.validation.people import FOLDS, People

_NODES = 100
# Wide kernels only, so that the risk never falls again as an input gets worse.
_GAMMAS_PER_INPUT = [2.0**power for power in range(-6, -1)]
_CS = [2.0**power for power in range(0, 11)]


def fit_fixed(x: Floats, people: People, resamples: int = 0) -> tuple[Network, Tuned]:
    """`resamples` further fits, on resampled people, give the scores their intervals."""
    scaling = Standardising(x.mean(axis=0), np.where(x.std(axis=0) > 0, x.std(axis=0), 1))
    rows, inputs = scaling(x), x.shape[1]
    layer = HiddenLayer.random(inputs, _NODES, 1.0, np.random.RandomState(0))
    gammas = [gamma / inputs for gamma in _GAMMAS_PER_INPUT]
    held_out = [_held_out_outputs(layer.widened(gamma)(rows), people) for gamma in gammas]
    tuned = smoothest_best(np.array(held_out), people.positive, _CS, gammas)
    layer = layer.widened(tuned.gamma)
    hidden, targets = layer(rows), targets_of(people.positive)
    solved = [
        output_weights(hidden, targets, class_weights(people.positive, copies), tuned.c)
        for copies in people.copies(resamples)
    ]
    calibration = PlattScaling.fit(tuned.outputs[:, 0], people, resamples)
    return Network(scaling, layer, calibration.folded_into(np.hstack(solved).T)), tuned


def validate_fixed(x: Floats, people: People, repeats: int = 10) -> Validation:
    def predict(split: Split) -> Predicted:
        network, _ = fit_fixed(x[split.fitting], people.take(split.fitting))
        return Predicted(network.probabilities(x[split.held_out])[:, 0])

    return validation_of(people, cross_validate(predict, people, repeats))


def _held_out_outputs(hidden: Floats, people: People) -> Floats:
    """(Cs, rows, 1)"""
    outputs, targets = np.zeros((len(_CS), len(people), 1)), targets_of(people.positive)
    folds = StratifiedGroupKFold(FOLDS, shuffle=True, random_state=0)
    for fitting, held_out in folds.split(hidden, people.positive, people.person):
        weights = class_weights(people.positive[fitting])
        for index, c in enumerate(_CS):
            output = output_weights(hidden[fitting], targets[fitting], weights, c)
            outputs[index, held_out] = hidden[held_out] @ output[:-1] + output[-1]
    return outputs
