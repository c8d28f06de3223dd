"""The time and frequency families of features (Chen 2018), for any signal at 30 Hz."""

from typing import Literal, NamedTuple

import numpy as np

from assessment.arrays import Floats, runs
from assessment.signals.skeleton.motion import frames_in, seconds
from assessment.skeleton import FRAME_RATE_HZ
from messages import msg

_MIN_PIECE_S = 0.5
# One grid for all lengths, so that spectra can be averaged and entropies compared.
_SPECTRUM_SIZE = 512
_FREQUENCIES_HZ = np.fft.rfftfreq(_SPECTRUM_SIZE, 1 / FRAME_RATE_HZ)
_BAND = (_FREQUENCIES_HZ > 0) & (_FREQUENCIES_HZ <= 8)


class Statistic(NamedTuple):
    family: Literal["time", "frequency"]
    label: str
    unit: str | None = None  # where it is not the signal's own


STATISTICS = {
    "mean": Statistic("time", msg("mean")),
    "sd": Statistic("time", msg("standard deviation")),
    "min": Statistic("time", msg("minimum")),
    "max": Statistic("time", msg("maximum")),
    "crossing_rate": Statistic("time", msg("crossings of the mean"), "Hz"),
    "peak_frequency": Statistic("frequency", msg("strongest frequency"), "Hz"),
    "peak_amplitude": Statistic("frequency", msg("amplitude at the strongest frequency")),
    "mean_frequency": Statistic("frequency", msg("mean frequency"), "Hz"),
    "spectral_entropy": Statistic("frequency", msg("spectral entropy"), "ratio"),
}


def statistics_of(stretches: list[Floats]) -> dict[str, float]:
    """Over all stretches together, none across a hole. Empty where too little was seen."""
    pieces = [
        stretch[start:stop]
        for stretch in stretches
        for start, stop in runs(np.isfinite(stretch))
        if stop - start >= frames_in(_MIN_PIECE_S)
    ]
    if not pieces:
        return {}
    values = np.concatenate(pieces)
    crossings = sum(np.count_nonzero(np.diff(piece > values.mean())) for piece in pieces)
    found = {"mean": values.mean(), "sd": values.std(), "min": values.min(), "max": values.max()}
    found["crossing_rate"] = crossings / seconds(len(values))
    windows = [w for p in pieces for w in np.array_split(p, -(-len(p) // _SPECTRUM_SIZE))]
    power = np.average([_power(w) for w in windows], axis=0, weights=[len(w) for w in windows])
    if power.sum() > 0:
        shares = power[power > 0] / power.sum()
        found["peak_frequency"] = _FREQUENCIES_HZ[_BAND][power.argmax()]
        found["peak_amplitude"] = np.sqrt(power.max())
        found["mean_frequency"] = _FREQUENCIES_HZ[_BAND] @ power / power.sum()
        found["spectral_entropy"] = -(shares @ np.log(shares)) / np.log(len(power))
    return {name: float(value) for name, value in found.items()}


def _power(values: Floats) -> Floats:
    """Scaled so that a sine's peak is the square of its amplitude."""
    taper = np.hanning(len(values))
    spectrum = np.fft.rfft((values - values.mean()) * taper, _SPECTRUM_SIZE)
    return np.asarray((2 * np.abs(spectrum[_BAND]) / taper.sum()) ** 2)
