"""The two ways in which an assessment says no."""


class InputError(ValueError):
    """A file or an argument cannot be used. The message names the cause, for the user."""


class NotMeasurable(Exception):
    """The recording does not show what a measure needs. The message stands in for the number."""
