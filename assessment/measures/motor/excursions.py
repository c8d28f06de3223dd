"""Through what angle the trunk and the limbs move, and how far the arms swing."""

import statistics
from collections.abc import Sequence
from functools import partial

import numpy as np

from assessment.arrays import Floats
from assessment.errors import NotMeasurable
from assessment.measures.outcome import Event, Outcome
from assessment.signals.skeleton.angles import LIMB_JOINTS, PLANES
from assessment.signals.skeleton.motion import GROUND, Motion
from assessment.skeleton import SIDES, sided

_MIN_SEEN_SHARE = 0.9


def measure_trunk(angles_deg: dict[str, Floats], spans: Sequence[slice], outcome: Outcome) -> None:
    for plane in PLANES:
        compute = partial(excursion, angles_deg[f"trunk_{plane}"], spans)
        outcome.measure(f"trunk_{plane}_excursion", compute)


def measure_limbs(angles_deg: dict[str, Floats], spans: Sequence[slice], outcome: Outcome) -> None:
    def of_side(name: str, side: str) -> float:
        return excursion(angles_deg[f"{name}_{side}"], spans)

    for name in (f"{joint}_{plane}" for joint in LIMB_JOINTS for plane in PLANES):
        outcome.sided(f"{name}_excursion", partial(of_side, name))


def measure_arm_swing(
    motion: Motion, heading: Floats, spans: Sequence[slice], outcome: Outcome
) -> None:
    def swing_m(side: str) -> float:
        wrist_m, shoulder_m = (
            motion.smooth_joints_m[:, sided(p, side)] for p in ("wrist", "shoulder")
        )
        return excursion(np.sum((wrist_m - shoulder_m)[:, GROUND] * heading, axis=1), spans)

    outcome.sided("arm_swing", swing_m)
    outcome.measure("arm_swing_asymmetry", lambda: asymmetry_pct(*map(swing_m, SIDES)))


def excursion(signal: Floats, spans: Sequence[slice]) -> float:
    """Highest minus lowest within each span, as the median of the spans that were seen."""
    ranges = []
    for span in spans:
        seen = (values := signal[span])[np.isfinite(values)]
        if len(seen) > 1 and len(seen) >= _MIN_SEEN_SHARE * len(values):
            ranges.append(float(seen.max() - seen.min()))
    if not ranges:
        raise NotMeasurable("This part of the body was not seen through a whole movement.")
    return statistics.median(ranges)


def asymmetry_pct(left: float, right: float) -> float:
    if left + right <= 0:
        raise NotMeasurable("Neither side moved forwards.")
    return 200 * abs(left - right) / (left + right)


def peak_lean_deg(motion: Motion, event: Event) -> float:
    return float(np.fmax.reduce(motion.trunk_lean_deg[event.frames], initial=np.nan))
