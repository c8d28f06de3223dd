"""How the sensor sees the person during a task, which decides how far it can be believed."""

from typing import Literal

# roaming: walks and turns, so left and right need repair.
# facing: faces the sensor throughout, so they need none, even in a step backwards.
# hands: the same, but so near that the feet may be out of view.
View = Literal["roaming", "facing", "hands"]
