"""The `kinecog` command."""

import io
import os
import pkgutil
import sys
from importlib import import_module

from app.cli import commands
from app.cli.root import cli
from app.error_log import explain

__all__ = ["main"]


def main() -> None:
    """Runs `kinecog` with `sys.argv`. A refusal exits with one message, and no traceback."""
    # On images this small, OpenCV's workers gain nothing, and spin on the core that capture needs.
    os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console's code page may lack a name's letters
    try:
        for module in pkgutil.iter_modules(commands.__path__):
            import_module(f"{commands.__name__}.{module.name}")  # it adds itself to `cli`
        cli(prog_name="kinecog")
    except Exception as error:
        sys.exit(f"kinecog: {explain(error)}")
