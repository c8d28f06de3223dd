"""A simulated person standing: swaying, stepping out of a stance, and recovering from a push."""

import numpy as np

from assessment.arrays import Floats, length
from assessment.simulation.body.figure import forward_of, left_of
from assessment.simulation.body.timeline import Timeline, ease, progress_over
from assessment.simulation.body.walking_moves import step

# Between the ankles: across, and along.
_STANCES_M = {"together": (0.10, 0.0), "semi-tandem": (0.08, 0.13), "tandem": (0.01, 0.27)}
_STEP_OUT_M = 0.2
_SWAY_HZ = (0.2, 0.3, 0.5)
PUSHED_BACK_M = {"pull": 0.10, "nudge": 0.05}  # the mid-trunk, before any step
PUSH_S, RECOVERY_STEP_S, _SETTLING_S = 0.3, 0.4, 0.8


def place_feet(acting: Timeline, stance: str) -> None:
    width_m, along_m = _STANCES_M[stance]
    ahead_m = along_m * forward_of(acting.heading_rad)
    acting.now["ankles_m"] = np.array(
        [acting.beside((0.5 - side) * ahead_m, side, width_m) for side in (0, 1)]
    )


def hold(acting: Timeline, duration_s: float) -> None:
    held_s = min(duration_s, acting.person.hold_s)
    progress = progress_over(held_s)
    acting.add(progress, sway_m=_sway_m(acting, progress * held_s))
    if held_s < duration_s:
        aside_m = acting.now["ankles_m"][0] + _STEP_OUT_M * left_of(acting.heading_rad)
        step(acting, 0, aside_m, progress_over(RECOVERY_STEP_S))
        acting.add(progress_over(max(1.0, duration_s - held_s)))


def recover(acting: Timeline, push: str) -> None:
    back = -forward_of(acting.heading_rad)
    progress = progress_over(PUSH_S)
    acting.add(progress, sway_m=np.outer(ease(progress), PUSHED_BACK_M[push] * back))
    start_m = acting.now["ankles_m"].copy()
    for index in range(acting.person.recovery_steps - (push == "nudge")):
        target_m = start_m[index % 2] + (index + 1) * acting.person.recovery_step_m * back
        step(acting, index % 2, target_m, progress_over(RECOVERY_STEP_S))
    progress = progress_over(_SETTLING_S)
    acting.add(progress, sway_m=acting.towards("sway_m", 0.0, progress))


def _sway_m(acting: Timeline, times_s: Floats) -> Floats:
    phases = acting.rng.uniform(0, 2 * np.pi, (len(_SWAY_HZ), 3))
    waves = np.sin(2 * np.pi * np.multiply.outer(times_s, _SWAY_HZ)[:, :, None] + phases)
    sway = waves.sum(axis=1) * [1, 0, 1]
    size = np.sqrt(np.mean(length(sway - sway.mean(axis=0)) ** 2))
    return np.asarray(acting.person.sway_m * sway / max(size, 1.0))
