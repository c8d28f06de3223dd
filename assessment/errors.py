"""The two ways in which an assessment says no."""

from assessment.language.messages import msg


class Refusal(Exception):
    """An error for the user to read. Its message is marked and filled as `msg` does it."""

    def __init__(self, message: object = "", /, *more: object, **values: object) -> None:
        super().__init__(msg(message, **values) if isinstance(message, str) else message, *more)


class InputError(Refusal, ValueError):
    """A file or an argument cannot be used. The message names the cause, for the user."""


class NotMeasurable(Refusal):
    """The recording does not show what a measure needs. The message stands in for the number."""

    def __init__(self, reason: str, /, shown: object = None, **values: object) -> None:
        super().__init__(reason, **values)
        self.shown = shown  # an Outcome whose curves and events let a clinician see why, or mend it
