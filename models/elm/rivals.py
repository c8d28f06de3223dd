"""The classifiers that Chen et al. 2018 compare b-WELM with, where scikit-learn has none."""

from models.elm.bwelm import BWELMClassifier


class _KernelOnly(BWELMClassifier):
    n_hidden = random_state = None

    def __init__(self, C: float = 64.0, gamma: float | None = None) -> None:
        self.C = C
        self.gamma = gamma


class BCOELMClassifier(_KernelOnly):
    """b-WELM without the class weights."""

    weighted = False


class WeightedELMClassifier(_KernelOnly):
    """b-WELM without the bias."""

    bias = 0.0
