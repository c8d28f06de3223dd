"""The `kinecog` command."""

import io
import os
import sys

import typer

from app.cli.commands.window import window
from app.cli.root import ByAudience
from app.error_log import explain
from assessment.registry import Registry

__all__ = ["main"]


def command_line() -> typer.Typer:
    """Every command of app/cli/commands, and the window where none is named."""
    cli = typer.Typer(
        cls=ByAudience, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    cli.callback(invoke_without_command=True)(window)
    for commands in Registry[typer.Typer]("app.cli.commands", "COMMANDS").all().values():
        cli.registered_commands += commands.registered_commands
    return cli


def main() -> None:
    """Runs `kinecog` on `sys.argv`. A refusal exits with 1 and one line that names the cause."""
    # On images this small, OpenCV's workers gain nothing, and spin on the core that capture needs.
    os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console's code page may lack a name's letters
    try:
        command_line()(prog_name="kinecog")
    except Exception as error:
        sys.exit(f"kinecog: {explain(error)}")
