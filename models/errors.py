"""Why a model cannot be read, trained or applied."""

from messages import Refusal


class ModelError(Refusal, ValueError):
    """A model cannot be read, trained or applied. The message names the cause, for the user."""
