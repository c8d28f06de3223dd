"""`kinecog features`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from app.cli.progress_bar import progress_bar
from app.cli.root import AsJson, Audience, print_json
from app.cli.sign_in import Demo, signed_in

COMMANDS = typer.Typer()


@COMMANDS.command(rich_help_panel=Audience.RECORDINGS)
def features(
    out: Annotated[
        Path | None,
        typer.Option(help="Write the clinic's visits, one row each, to this .csv or .xlsx file."),
    ] = None,
    names: Annotated[bool, typer.Option("--names", help="Add the patients' names.")] = False,
    demo: Demo = False,
    as_json: AsJson = False,
) -> None:
    """List the feature bank, or export the cohort with its data dictionary."""
    if out is None:
        _list_features(as_json)
        return
    from app.workflows.exchange.feature_table import export_features

    with signed_in(demo=demo) as clinic, progress_bar("Measuring every visit") as on_progress:
        done = export_features(clinic, out, on_progress, names=names)
    print(done.summary(out), file=sys.stderr)
    if as_json:
        dictionary = str(done.dictionary or out)
        print_json({"visits": done.visits, "refused": done.refused, "dictionary": dictionary})


def _list_features(as_json: bool) -> None:
    from assessment.features import feature_definitions

    keys = ("name", "tasks", "family", "label", "unit", "revision")
    listed = [{key: getattr(each, key) for key in keys} for each in feature_definitions().values()]
    if as_json:
        print_json({"features": listed})
    else:
        print("\n".join("{name}\t{family}\t{unit}\t{label}".format(**each) for each in listed))
