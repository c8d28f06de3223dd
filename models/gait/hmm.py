"""A walk of any length becomes a hidden Markov model of fixed size."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.arrays import Floats
from models.errors import ModelError

STATES = 3
RESTARTS = 10

_LEAST_SAMPLES = 10 * STATES
_ITERATIONS = 100
_TOLERANCE_PER_SAMPLE = 1e-4  # of the log-likelihood
_VARIANCE_PRIOR = 0.1  # in samples' worth of the channel's variance: no state may collapse


@dataclass(frozen=True, eq=False)
class WalkModel:
    """The paper's H = {A, C}."""

    transitions: Floats  # (states, states)
    means: Floats  # (states, channels), in the channels' own units


def encode_walk(stretches: Sequence[Floats], restarts: int = RESTARTS, seed: int = 0) -> WalkModel:
    """The likeliest of `restarts` runs of EM. Each stretch is (time, channels), evenly sampled."""
    from hmmlearn.hmm import GaussianHMM

    lengths = [len(each) for each in stretches]
    if sum(lengths) < _LEAST_SAMPLES:
        raise ModelError("a walk needs at least {least} samples", _LEAST_SAMPLES)
    samples = np.concatenate(stretches)
    if not np.isfinite(samples).all():
        raise ModelError("a walk must have no missing samples; split it at its gaps")
    centre, spread = samples.mean(axis=0), samples.std(axis=0)
    if not spread.any():
        raise ModelError("no channel of the walk changes")
    scaled = (samples - centre) / np.where(spread > 0, spread, 1.0)
    # With the prior, the plain likelihood may dip at the very end, which hmmlearn would log.
    logging.getLogger("hmmlearn").setLevel(logging.ERROR)

    runs = []
    rng = np.random.default_rng(seed)
    for _ in range(restarts):
        hmm = GaussianHMM(
            STATES,
            covars_prior=_VARIANCE_PRIOR,
            transmat_prior=1.01,
            n_iter=_ITERATIONS,
            tol=_TOLERANCE_PER_SAMPLE * len(scaled),
            params="tmc",
            init_params="",  # hmmlearn's k-means would start every run from the same means
        )
        hmm.startprob_ = np.full(STATES, 1 / STATES)
        hmm.transmat_ = 0.7 * np.eye(STATES) + 0.3 / STATES
        hmm.means_ = scaled[rng.choice(len(scaled), STATES, replace=False)]
        hmm.covars_ = np.ones((STATES, scaled.shape[1]))
        runs.append((hmm.fit(scaled, lengths).score(scaled, lengths), hmm))
    best = max(runs, key=lambda run: run[0])[1]
    return WalkModel(best.transmat_, best.means_ * spread + centre)
