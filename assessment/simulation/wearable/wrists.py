"""Simulated accelerometers on both wrists. Shows that code runs, not that it is accurate."""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from assessment.arrays import Floats
from assessment.recording.recording import Origin, Recording
from assessment.recording.wearable.recordings import recording_of
from assessment.recording.wearable.sensors import GRAVITY_M_S2, Placement, Quantity, Sensor, Signal
from assessment.simulation.person import SimulatedPerson
from assessment.skeleton import SIDES
from assessment.tasks import Task

_RATE_HZ = 20
_CHORES, _CHORE_S = 40, 5


def simulate_wrists(task: Task, person: SimulatedPerson) -> Recording:
    """Short chores and rests. The weaker arm joins in fewer of them, and moves less."""
    rng = np.random.default_rng(person.seed)
    count = _CHORES * _CHORE_S * _RATE_HZ
    asymmetry = person.arm_swing_asymmetry
    weaker = ((2 - abs(asymmetry)) / (2 + abs(asymmetry))) ** 2
    efforts = rng.uniform(0.5, 1.5, _CHORES) * (rng.random(_CHORES) < 0.8)

    def wander(smooth_s: float) -> Floats:
        smooth = gaussian_filter1d(rng.normal(size=(count, 3)), smooth_s * _RATE_HZ, axis=0)
        return np.asarray(smooth / smooth.std())

    signals = []
    for side, weak in zip(SIDES, (asymmetry < 0, asymmetry > 0), strict=True):
        strength = weaker if weak else 1.0
        joined = efforts * (rng.random(_CHORES) < 0.9 * strength) * np.sqrt(strength)
        effort = gaussian_filter1d(np.repeat(joined, _CHORE_S * _RATE_HZ), _RATE_HZ / 4)[:, None]
        posture = Rotation.from_rotvec(rng.normal(0, 1, 3)) * Rotation.from_rotvec(
            0.35 * effort * wander(0.8)
        )
        felt_m_s2 = posture.apply([0, 0, GRAVITY_M_S2]) + 1.3 * effort * wander(0.08)
        felt_m_s2 += rng.normal(0, 0.07, felt_m_s2.shape)
        sensor = Sensor(Quantity.ACCELERATION, Placement.WRIST, side)
        signals.append(Signal(sensor, np.arange(count) / _RATE_HZ, felt_m_s2.round(2)))
    return recording_of(signals, Origin("simulator", simulated=True))
