"""A simulated walk with accelerometers. It shows that the code runs, never that it is accurate."""

import numpy as np

from assessment.arrays import Floats
from assessment.recording.recording import Origin, Recording
from assessment.recording.wearable.recordings import recording_of
from assessment.recording.wearable.sensors import GRAVITY_M_S2, Placement, Quantity, Sensor, Signal
from assessment.simulation.person import SimulatedPerson
from assessment.tasks import Task

_RATE_HZ = 64.0
_SIZES_G = {Placement.ANKLE: 0.55, Placement.THIGH: 0.35}
# Each harmonic of the stride: its size forwards, upwards and sideways.
_STRIDE = np.array([[1.0, 0.55, 0.2], [0.7, 0.6, 0.15], [0.4, 0.35, 0.1], [0.4, 0.4, 0.15]])
_TREMBLING = np.array([0.5, 0.35, 0.25])

Bout = tuple[str, float]  # "stand", "walk" or "freeze", and for how many seconds


def simulate(task: Task, person: SimulatedPerson) -> Recording:
    """The shorter a person's steps, the more often they freeze."""
    rng = np.random.default_rng(person.seed)
    bouts: list[Bout] = [("stand", 4), ("walk", 14)]
    for _ in range(max(0, round((0.56 - person.step_length_m) / 0.07))):
        bouts += [("freeze", rng.uniform(3, 9)), ("walk", rng.uniform(8, 14))]
    return act([*bouts, ("stand", 6), ("walk", 10), ("stand", 3)], person)


def act(bouts: list[Bout], person: SimulatedPerson, rate_hz: float = _RATE_HZ) -> Recording:
    """With the truth in the label column "freeze"."""
    rng = np.random.default_rng(person.seed)
    ends_s = np.cumsum([duration_s for _, duration_s in bouts])
    times_s = np.arange(int(ends_s[-1] * rate_hz)) / rate_hz
    doing = np.array([name for name, _ in bouts])[np.searchsorted(ends_s, times_s, side="right")]

    def share(name: str) -> Floats:
        ramp = np.hanning(round(rate_hz / 2) | 1)
        return np.convolve(doing == name, ramp / ramp.sum(), "same")[:, None]

    strides = 2 * np.pi * times_s * person.cadence_per_min / 120
    harmonics = np.arange(1, len(_STRIDE) + 1)[:, None]
    phases = rng.uniform(0, 2 * np.pi, _STRIDE.shape)
    striding = (_STRIDE * np.sin(strides[:, None, None] * harmonics + phases)).sum(axis=1)
    trembles = 2 * np.pi * times_s * rng.uniform(4.5, 6.5) + 2 * np.sin(times_s)
    trembling = _TREMBLING * np.sin(trembles[:, None] + phases[0])
    movement = share("walk") * striding + share("freeze") * trembling
    signals = []
    for placement, size_g in _SIZES_G.items():
        values_g = size_g * movement + [0, 1, 0] + rng.normal(0, 0.01, movement.shape)
        sensor = Sensor(Quantity.ACCELERATION, placement)
        signals.append(Signal(sensor, times_s, GRAVITY_M_S2 * values_g))
    labels = {"freeze": (doing == "freeze").astype(float)}
    return recording_of(signals, Origin("simulator", simulated=True), labels)
