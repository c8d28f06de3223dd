"""The signals whose statistics join the feature bank, in the groups that a task can name."""

from collections.abc import Iterable

from assessment.arrays import Floats, length
from assessment.signals.filters import rate_of_change
from assessment.signals.skeleton.angles import heading_of, joint_angles_deg
from assessment.signals.skeleton.motion import GROUND, STEP_CUTOFF_HZ, Motion, Y
from assessment.skeleton import SIDES, sided
from messages import msg


def _each_side(name: str, label: str, unit: str) -> dict[str, tuple[str, str]]:
    return {f"{name}_{side}": (msg("the {side} {thing}", msg(side), label), unit) for side in SIDES}


# Group -> signal -> its label and unit.
_GROUPS = {
    "trunk": {
        "trunk_sagittal": (msg("the trunk's forward lean"), "°"),
        "trunk_coronal": (msg("the trunk's sideways lean"), "°"),
        "trunk_speed": (msg("the trunk's speed over the floor"), "m/s"),
    },
    "climb": {"trunk_climb": (msg("the trunk's upward speed"), "m/s")},
    "hips": _each_side("hip_sagittal", msg("hip's angle"), "°"),
    "knees": _each_side("knee_sagittal", msg("knee's angle"), "°"),
    "shoulders": _each_side("shoulder_sagittal", msg("shoulder's angle"), "°"),
    "hands": _each_side("hand_speed", msg("hand's speed"), "m/s"),
    # The signal in which an agility task's repetitions are found.
    "reach": _each_side("movement", msg("side's movement"), "m"),
    "rotation": _each_side("movement", msg("hand's rotation"), "°"),
}


def signal_names(groups: Iterable[str]) -> dict[str, tuple[str, str]]:
    return {name: about for group in groups for name, about in _GROUPS[group].items()}


def signals_of(motion: Motion) -> dict[str, Floats]:
    trunk_m_s = rate_of_change(motion.trunk_centre_m(STEP_CUTOFF_HZ))
    hands_m = {side: motion.smooth_joints_m[:, sided("hand", side)] for side in SIDES}
    return {
        **joint_angles_deg(motion, heading_of(motion)),
        "trunk_speed": length(trunk_m_s[:, GROUND]),
        "trunk_climb": trunk_m_s[:, Y],
        **{f"hand_speed_{side}": length(rate_of_change(m)) for side, m in hands_m.items()},
    }
