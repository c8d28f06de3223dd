"""The two ways in which an assessment says no."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from messages import Refusal, labelled, msg


class InputError(Refusal, ValueError):
    """A file or an argument cannot be used. The message names the cause, for the user."""

    def _of_file(self, name: str) -> "InputError":
        return InputError(labelled(name, str(self)))


class NotMeasurable(Refusal):
    """The recording does not show what a measure needs. The message stands in for the number."""

    def __init__(self, reason: str, *values: object, shown: object = None) -> None:
        super().__init__(reason, *values)
        self.shown = shown  # an Outcome whose curves and events let a clinician see why, or mend it


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Whatever goes wrong with the file becomes an InputError that names it."""
    try:
        yield
    except FileNotFoundError:
        raise InputError("{path}: the file does not exist", path) from None
    except OSError as error:
        cause = msg("this is a folder, not a file") if os.path.isdir(path) else error.strerror  # noqa: PTH112
        raise InputError("{path}: the file cannot be read ({cause})", path, cause) from error
    except InputError as error:
        raise error._of_file(path.name) from error
