"""`kinecog` and `kinecog demo`."""

from typing import Annotated

import typer

from app.cli.root import Audience
from app.errors import ClinicError
from assessment.version import __version__

COMMANDS = typer.Typer()


def window(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Assess an older person's movement and thinking, with a Kinect v2 or wearables.

    With no command, opens the window. A research tool: its results are not a diagnosis.
    """
    if version:
        print(f"kinecog {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        _open_window(demo=False)


@COMMANDS.command(rich_help_panel=Audience.CLINIC)
def demo() -> None:
    """Open the window on a separate clinic of simulated patients."""
    _open_window(demo=True)


def _open_window(*, demo: bool) -> None:
    try:
        from app.ui.shell.launch import run_window
    except ImportError as error:
        raise ClinicError(
            f"the window cannot open because Qt does not load ({error}); "
            "`python installer/start.py` installs or names the system libraries that it needs"
        ) from error
    raise typer.Exit(run_window(demo=demo))
