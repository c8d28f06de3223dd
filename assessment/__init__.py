"""From sensor to numbers: recordings, tasks and their measures."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from assessment.analysis import Analysis, analyze
    from assessment.errors import InputError
    from assessment.recording.files import read_recording, write_recording
    from assessment.recording.recording import Recording

__all__ = ["Analysis", "InputError", "Recording", "analyze", "read_recording", "write_recording"]

_HOMES = {
    "Analysis": "analysis",
    "InputError": "errors",
    "Recording": "recording.recording",
    "analyze": "analysis",
    "read_recording": "recording.files",
    "write_recording": "recording.files",
}


def __getattr__(name: str) -> Any:
    """Imports on first use, so that `kinecog --help` loads no numerics."""
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
