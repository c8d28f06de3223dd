"""The curves that tasks show beside their measures."""

from assessment.measures.outcome import Plot
from assessment.signals.motion import Motion, Y, Z
from assessment.skeleton import SIDES, sided


def pelvis_height(motion: Motion) -> Plot:
    return Plot("Pelvis height", "m", {"pelvis": motion.pelvis_m[:, Y]})


def distance_walked(motion: Motion) -> Plot:
    return Plot("Distance from the start", "m", {"pelvis": motion.pelvis_m[:, Z]})


def trunk_lean(motion: Motion) -> Plot:
    return Plot("Trunk lean", "°", {"trunk": motion.trunk_lean_deg})


def ankle_positions(motion: Motion) -> Plot:
    curves = {side: motion.smooth(sided("ankle", side), 4.0)[:, Z] for side in SIDES}
    return Plot("Ankles along the walkway", "m", curves)
