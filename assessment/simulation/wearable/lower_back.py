"""A simulated sensor on the lower back. Shows that code runs, not that it is accurate."""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from assessment.recording.recording import Origin, Recording
from assessment.recording.wearable.recordings import recording_of
from assessment.recording.wearable.sensors import GRAVITY_M_S2, Placement, Quantity, Sensor, Signal
from assessment.simulation.person import SimulatedPerson
from assessment.tasks import Task

_RATE_HZ = 50.0
_WALKWAY_M, _STANDING_S = 10.0, 2.0


def simulate_lower_back(task: Task, person: SimulatedPerson) -> Recording:
    """Stands, walks out, turns, walks back and stands. Shorter steps bounce and swing less."""
    rng = np.random.default_rng(person.seed)
    step_s = 60 / person.cadence_per_min
    one_way_s = round(_WALKWAY_M / person.step_length_m) * step_s
    walk_s = 2 * one_way_s + person.turn_time_s
    times_s = np.arange(0, walk_s + 2 * _STANDING_S, 1 / _RATE_HZ)
    since_go_s = times_s - _STANDING_S
    walking = gaussian_filter1d(1.0 * ((since_go_s > 0) & (since_go_s < walk_s)), 0.1 * _RATE_HZ)
    turned = np.clip((since_go_s - one_way_s) / person.turn_time_s, 0, 1)
    turning = gaussian_filter1d(np.gradient(turned, times_s), 0.05 * _RATE_HZ)

    phase = 2 * np.pi * since_go_s / step_s
    vigour = walking * (person.step_length_m / 0.55) ** 2
    limp = 1 + 2 * person.step_length_asymmetry * np.cos(phase / 2)
    # Up, right and forward. The trunk vaults over each leg, and sways once a stride.
    push = [
        1.6 * limp * (np.cos(phase) + 0.3 * np.cos(2 * phase + 1)),
        0.7 * np.sin(phase / 2),
        -1.0 * limp * np.sin(phase),
    ]
    swing = [0.35 * np.cos(phase / 2), 0.15 * np.sin(phase), 0.2 * np.sin(phase / 2)]
    acceleration_m_s2 = (vigour * np.array(push)).T + np.array([GRAVITY_M_S2, 0, 0])
    rotation_rad_s = (vigour * np.array(swing)).T + np.outer(np.pi * turning, [1, 0, 0])

    strapped = Rotation.from_rotvec(rng.normal(0, 0.3, 3))
    signals = [
        Signal(
            Sensor(quantity, Placement.LOWER_BACK),
            times_s,
            (strapped.apply(values) + rng.normal(0, noise, values.shape)).round(3),
        )
        for quantity, values, noise in (
            (Quantity.ACCELERATION, acceleration_m_s2, 0.15),
            (Quantity.ANGULAR_VELOCITY, rotation_rad_s, 0.02),
        )
    ]
    return recording_of(signals, Origin("simulator", simulated=True))
