"""The curves that tasks show beside their measures."""

from assessment.arrays import Floats, known_quantile
from assessment.measures.outcome import Plot
from assessment.signals.skeleton.motion import Motion, Y, Z
from assessment.skeleton import SIDES, sided
from messages import msg


def pelvis_height(motion: Motion) -> Plot:
    return Plot(msg("Pelvis height"), "m", {"pelvis": motion.pelvis_m[:, Y]})


def distance_walked(motion: Motion) -> Plot:
    return Plot(msg("Distance from the start"), "m", {"pelvis": motion.pelvis_m[:, Z]})


def trunk_lean(motion: Motion) -> Plot:
    return Plot(msg("Trunk lean"), "°", {"trunk": motion.trunk_lean_deg})


def ankle_positions(motion: Motion) -> Plot:
    curves = {side: motion.smooth_joints_m[:, sided("ankle", side), Z] for side in SIDES}
    return Plot(msg("Ankles along the walkway"), "m", curves)


def ankle_heights(motion: Motion) -> Plot:
    curves = {side: motion.smooth_joints_m[:, sided("ankle", side), Y] for side in SIDES}
    return Plot(msg("Ankle height"), "m", curves)


def sway(sway_m: Floats) -> Plot:
    """From the trunk's (forward, sideways) positions."""
    named = zip(("forward", "sideways"), sway_m.T, strict=True)
    return Plot(msg("Sway"), "cm", {name: 100 * (m - known_quantile(m)) for name, m in named})


def trunk_backwards(back_m: Floats) -> Plot:
    return Plot(msg("Trunk, backwards"), "m", {"trunk": back_m})
