"""Failures that the user can do something about."""

from assessment.errors import InputError
from messages import Refusal
from models.errors import ModelError


class ClinicError(Refusal, ValueError):
    """The store, or a file that we write, refuses. The message names the cause."""


class Cancelled(Exception):
    """The user stopped the work."""


REFUSALS = (ClinicError, InputError, ModelError)
