"""The two ways in which an assessment says no."""

from messages import Refusal


class InputError(Refusal, ValueError):
    """A file or an argument cannot be used. The message names the cause, for the user."""


class NotMeasurable(Refusal):
    """The recording does not show what a measure needs. The message stands in for the number."""

    def __init__(self, reason: str, *values: object, shown: object = None) -> None:
        super().__init__(reason, *values)
        self.shown = shown  # an Outcome whose curves and events let a clinician see why, or mend it
