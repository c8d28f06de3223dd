"""Why a model cannot be read, trained or applied."""


class ModelError(ValueError):
    """The message names the cause, for the user."""
