"""Why a model cannot be read, trained or applied."""


class ModelError(ValueError):
    """A model cannot be read, trained or applied. The message names the cause, for the user."""
