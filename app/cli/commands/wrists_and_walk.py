"""`kinecog wrists` and `kinecog walk`, and the commands that train their models."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli import wearable_options as flags
from app.cli.progress_bar import progress_bar
from app.cli.root import AsJson, Audience, print_json
from app.errors import ClinicError

if TYPE_CHECKING:
    from app.scoring.target import Target
    from assessment.recording.wearable.mapping import Mapping

Model = Annotated[Path | None, typer.Option(help="Also score it with this model file.")]
Age = Annotated[
    int | None, typer.Option(min=1, max=120, help="In years, to check the cohort's fit.")
]
Pdf = Annotated[Path | None, typer.Option(help="Also write the report to this file.")]
Out = Annotated[Path, typer.Option(help="The file for the best validated model.")]
Quick = Annotated[bool, typer.Option("--quick", help="Fewer repeats and epochs; still nested.")]

_LIST = "A table with the columns file, person and {}. Files lie relative to it."
COMMANDS = typer.Typer()


@COMMANDS.command(rich_help_panel=Audience.RECORDINGS)
def wrists(
    files: Annotated[
        list[Path], typer.Argument(help="One file of both wrists, or the left's and the right's.")
    ],
    model: Model = None,
    age: Age = None,
    pdf: Pdf = None,
    rate: flags.Rate = None,
    unit: flags.Unit = None,
    side: flags.Side = None,
    subject: flags.Who = None,
    columns: flags.Columns = None,
    as_json: AsJson = False,
) -> None:
    """Measure each arm's activity and the use ratio, from both wrists."""
    from app.scoring.targets.wrists import TARGETS

    mapping = flags.mapping_from(rate, unit, None, side, subject, columns)
    _analyse(TARGETS[0], files, mapping, model, age, pdf, as_json)


@COMMANDS.command(rich_help_panel=Audience.RECORDINGS)
def walk(
    files: Annotated[
        list[Path], typer.Argument(help="A lower-back sensor's file, or the force under both feet.")
    ],
    model: Model = None,
    age: Age = None,
    pdf: Pdf = None,
    rate: flags.Rate = None,
    unit: flags.Unit = None,
    subject: flags.Who = None,
    columns: flags.Columns = None,
    as_json: AsJson = False,
) -> None:
    """Measure steps, cadence, regularity and the turn of a 10 m walk."""
    from app.scoring.targets.walk_10m import TARGETS

    mapping = flags.mapping_from(rate, unit, None, None, subject, columns)
    _analyse(TARGETS[0], files, mapping, model, age, pdf, as_json)


@COMMANDS.command(rich_help_panel=Audience.MODELS)
def train_wrists(
    listing: Annotated[Path, typer.Argument(metavar="LIST", help=_LIST.format("stroke"))],
    out: Out,
    method: Annotated[
        list[str] | None,
        typer.Option(help="euclidean, dtw, dtw-mds-svm, lstm or sepconv. Repeatable; else all."),
    ] = None,
    quick: Quick = False,
    rate: flags.Rate = None,
    unit: flags.Unit = None,
    columns: flags.Columns = None,
    as_json: AsJson = False,
) -> None:
    """Train a stroke model on recordings of both wrists, and validate it by person."""
    from app.scoring.targets.wrists import TARGETS

    mapping = flags.mapping_from(rate, unit, columns=columns)
    _train(TARGETS[0], method, listing, mapping, out, quick, as_json)


@COMMANDS.command(rich_help_panel=Audience.MODELS)
def train_walk(
    listing: Annotated[Path, typer.Argument(metavar="LIST", help=_LIST.format("parkinsons"))],
    out: Out,
    method: Annotated[list[str] | None, typer.Option(help="learned or base; else both.")] = None,
    quick: Quick = False,
    rate: flags.Rate = None,
    unit: flags.Unit = None,
    columns: flags.Columns = None,
    as_json: AsJson = False,
) -> None:
    """Train a Parkinson's model on 10 m walks, and validate it by person."""
    from app.scoring.targets.walk_10m import TARGETS

    mapping = flags.mapping_from(rate, unit, columns=columns)
    _train(TARGETS[0], method, listing, mapping, out, quick, as_json)


def _analyse(
    target: "Target",
    files: list[Path],
    mapping: "Mapping",
    model: Path | None,
    age_years: int | None,
    pdf: Path | None,
    as_json: bool,
) -> None:
    from app.cli.printing import print_results
    from app.results.visit import Subject
    from app.workflows.files.worn_files import worn_results
    from app.workflows.visit import export

    if pdf is not None:
        _check_output(pdf, [*files, *([model] if model else [])])
    with progress_bar("Reading") as progress:
        results = worn_results(
            target, files, mapping, model, Subject(age_years=age_years), progress
        )
    if pdf is not None:
        export.export_pdf(results, pdf)
        print(f"Report written to {pdf}", file=sys.stderr)
    if as_json:
        print_json(export.as_json(results))
    else:
        print_results(results)


def _train(
    target: "Target",
    keys: list[str] | None,
    listing: Path,
    mapping: "Mapping",
    out: Path,
    quick: bool,
    as_json: bool,
) -> None:
    from app.cli.printing import print_pairs
    from app.results.text.card_wording import card_facts, card_json
    from app.workflows.training.model_exchange import write_model
    from app.workflows.training.worn_training import train_on_list

    names = [each.name for each in target.methods]
    if unknown := [key for key in keys or () if key not in names]:
        raise ClinicError(f"there is no method {unknown[0]!r}; choose among: {', '.join(names)}")
    _check_output(out, [listing])
    methods = [m for m in target.methods if (m.name in keys if keys else not m.unavailable())]
    with progress_bar("Training and validating") as progress:
        file, notes = train_on_list(
            target, methods, listing, mapping, out.stem, quick=quick, on_progress=progress
        )
    write_model(file, out)
    holds = "holds" if file.weights.contains_training_rows else "holds none of the"
    print(*notes, f"Model written to {out}. It {holds} patients' data.", sep="\n", file=sys.stderr)
    if as_json:
        print_json(card_json(file))
    else:
        print_pairs(card_facts(file.card), file.card.label)


def _check_output(path: Path, inputs: list[Path]) -> None:
    """Before the work, which may be long."""
    if path.is_dir() or not path.parent.is_dir():
        raise ClinicError(f"{path}: it cannot be written; name a file in a folder that exists")
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise ClinicError(f"{path}: that would overwrite an input; choose another name")
