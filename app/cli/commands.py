"""The commands. Each imports what it needs when it runs, so that `--help` answers at once."""

import io
import json
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from app.errors import REFUSALS, ClinicError
from assessment.version import __version__

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of text.")]


class SexOption(StrEnum):
    FEMALE = "female"
    MALE = "male"


@cli.callback(invoke_without_command=True)
def window(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Assess an older person's movement from Kinect v2 recordings.

    With no command, opens the window. A research tool: its results are not a diagnosis.
    """
    if version:
        print(f"kinecog {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        _open_window(demo=False)


@cli.command()
def demo() -> None:
    """Open the window on a separate clinic of simulated patients."""
    _open_window(demo=True)


@cli.command()
def analyze(
    file: Annotated[Path, typer.Argument(help="A Kinecog recording or a skeleton table.")],
    task: Annotated[
        str | None,
        typer.Option(help="One of `kinecog tasks`. A Kinecog recording knows its own."),
    ] = None,
    fps: Annotated[
        float | None, typer.Option(help="Frame rate of a file without times; else 30 is assumed.")
    ] = None,
    pdf: Annotated[Path | None, typer.Option(help="Also write the report to this file.")] = None,
    name: Annotated[str | None, typer.Option(help="The person's name, for the report.")] = None,
    age: Annotated[
        int | None, typer.Option(min=1, max=120, help="In years, for reference values.")
    ] = None,
    sex: Annotated[
        SexOption | None, typer.Option(case_sensitive=False, help="For reference values.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Measure and score one recording."""
    from app.results.visit import Subject
    from app.workflows import export
    from app.workflows.analyse_file import analyse_file

    if pdf is not None and pdf.exists() and file.exists() and pdf.samefile(file):
        raise ClinicError(f"{pdf}: the report would overwrite the recording; choose another name")
    subject = Subject(name, age_years=age, sex=sex.value if sex else None)
    results = analyse_file(file, task, fps, subject)
    if pdf is not None:
        export.export_pdf(results, pdf)
        print(f"Report written to {pdf}", file=sys.stderr)
    if as_json:
        _print_json(export.as_json(results))
    else:
        from app.cli.printing import print_results

        print_results(results)


@cli.command()
def tasks(as_json: AsJson = False) -> None:
    """List the tasks that can be analysed."""
    from assessment.tasks import all_tasks

    if as_json:
        _print_json({"tasks": [{"name": t.name, "title": t.title} for t in all_tasks()]})
    else:
        from app.cli.printing import print_pairs

        print_pairs([(task.name, f"{task.title}. {task.summary}") for task in all_tasks()])


@cli.command()
def models(as_json: AsJson = False) -> None:
    """Show the card of each shipped model."""
    from app.results.scores import reference_models
    from app.results.wording import card_facts

    cards = [model.card for model in reference_models()]
    if as_json:
        _print_json({"models": [card.model_dump() for card in cards]})
    else:
        from app.cli.printing import print_pairs

        for card in cards:
            print_pairs(card_facts(card), card.label)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console's code page may lack a name's letters
    try:
        cli(prog_name="kinecog")
    except REFUSALS as refusal:
        sys.exit(f"kinecog: {refusal}")


def _print_json(content: object) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def _open_window(*, demo: bool) -> None:
    try:
        from app.ui.launch import run_window
    except ImportError as error:
        raise ClinicError(
            f"the window cannot open because Qt does not load ({error}); "
            "`python installer/start.py` installs or names the system libraries that it needs"
        ) from error
    raise typer.Exit(run_window(demo=demo))
