"""What the user is told of an error, and the log of the unexpected ones.

An error's text, its variables and a file's path can all hold a name. So the log takes none of
them: only the kind of error and the places in the code.
"""

import errno
import platform
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path

from app.data_folder import data_folder
from app.errors import REFUSALS
from assessment.version import __version__
from messages import msg

MAX_LOG_BYTES = 500_000  # then it replaces the one earlier log
_MAX_FRAMES, _MAX_CAUSES = 60, 10
_SAFE = msg("What was already saved is safe.")


def log_path() -> Path:
    return data_folder() / "errors.log"


def explain(error: BaseException) -> str:
    """A refusal speaks for itself. Anything else is logged."""
    if isinstance(error, REFUSALS):
        return str(error)
    if sys.flags.dev_mode:
        traceback.print_exception(error)
    is_logged = _log(error)
    if isinstance(error, MemoryError):
        return msg("The computer ran out of memory.") + " " + _SAFE
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return msg("The disk is full.") + " " + _SAFE
    text = msg("Something went wrong ({kind}).", type(error).__name__) + " " + _SAFE
    if is_logged:
        text += " " + msg(
            "To report it, send {log_path}, which holds no personal data.", log_path()
        )
    return text


def report_uncaught(show: Callable[[str], None]) -> None:
    """`show` is called on whichever thread the error arose."""
    sys.excepthook = lambda _kind, error, _trace: show(explain(error))
    threading.excepthook = lambda caught: show(explain(caught.exc_value or caught.exc_type()))


def _log(error: BaseException) -> bool:
    details = "".join(f"{line}\n" for line in _describe(error))
    # untranslated: the log
    system = f"Python {platform.python_version()}, {platform.system()} {platform.release()}"
    # untranslated: the log
    entry = f"\n{datetime.now():%Y-%m-%d %H:%M} Kinecog {__version__}, {system}\n{details}".encode()
    try:
        path = log_path()
        path.parent.mkdir(parents=True, exist_ok=True)
        earlier = path.read_bytes() if path.exists() else b""
        if len(earlier) > MAX_LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
        if not earlier.endswith(entry):  # an error in each frame must not flush out the rest
            with path.open("ab") as log:
                log.write(entry)
    except (OSError, RuntimeError):  # the latter: there is no home folder
        return False
    return True


def _describe(error: BaseException | None) -> Iterator[str]:
    """The error, then each of its causes; the innermost call comes last."""
    for depth in range(_MAX_CAUSES):
        if error is None:
            return
        kind = f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins.")
        code = errno.errorcode.get(error.errno or 0, "") if isinstance(error, OSError) else ""
        yield f"{'after ' if depth else ''}{kind} {code}".rstrip()
        for frame, line in list(traceback.walk_tb(error.__traceback__))[-_MAX_FRAMES:]:
            yield f"  {frame.f_globals.get('__name__')}:{line} {frame.f_code.co_qualname}"
        error = error.__cause__ or error.__context__
