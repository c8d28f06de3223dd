"""From sensor to numbers: recordings, tasks and their measures."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from assessment.analysis import Analysis, analyze
    from assessment.errors import InputError
    from assessment.recording.files import read_recording, write_recording
    from assessment.recording.recording import Recording

__all__ = ["Analysis", "InputError", "Recording", "analyze", "read_recording", "write_recording"]

_MODULES = ("errors", "recording.recording", "recording.files", "analysis")


def __getattr__(name: str) -> Any:
    """Imports on first use, so that `kinecog --help` loads no numerics."""
    if name in __all__:
        for module in _MODULES:
            if found := getattr(import_module(f"{__name__}.{module}"), name, None):
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
