"""`kinecog train`, `score` and `compare`: models on tables of features."""

import sys
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.progress_bar import progress_bar
from app.cli.root import AsJson, Audience, print_json
from app.errors import ClinicError

if TYPE_CHECKING:
    from app.workflows.training.table_cohort import TableCohort

_CHOICE = "A name, a pattern with *, or FIRST..LAST. Repeat it, or separate with commas."

Table = Annotated[Path, typer.Argument(help="CSV, text or Excel, with a row of column names.")]
Label = Annotated[str, typer.Option(help="The column to predict. Its beginning is enough.")]
Positive = Annotated[
    list[str], typer.Option(help="The label's positive value, or a rule like '<=23'. Repeatable.")
]
Subject = Annotated[str | None, typer.Option(help="The column that says whose row it is.")]
Features = Annotated[list[str] | None, typer.Option(help=f"Use only these columns. {_CHOICE}")]
Exclude = Annotated[list[str] | None, typer.Option(help=f"Leave out these columns. {_CHOICE}")]
Quick = Annotated[bool, typer.Option("--quick", help="Fewer repeats and forests; still nested.")]
Seed = Annotated[int, typer.Option(min=0, max=2**31, help="The same seed gives the same result.")]
Jobs = Annotated[int | None, typer.Option(min=1, help="Cores to use. By default, all.")]
COMMANDS = typer.Typer()


class MethodOption(StrEnum):
    BAGGED = "bagged"
    PAPER = "paper"


@COMMANDS.command(rich_help_panel=Audience.MODELS)
def train(
    table: Table,
    label: Label,
    positive: Positive,
    out: Annotated[Path, typer.Option(help="The model file to write.")],
    subject: Subject = None,
    features: Features = None,
    exclude: Exclude = None,
    age: Annotated[str | None, typer.Option(help="The column of ages, if not named so.")] = None,
    sex: Annotated[str | None, typer.Option(help="The column of sexes, if not named so.")] = None,
    method: Annotated[
        MethodOption, typer.Option(help="`paper` is the pipeline as it was published.")
    ] = MethodOption.BAGGED,
    max_features: Annotated[
        int | None, typer.Option(min=1, help="The most features in one selection.")
    ] = None,
    keep_rows: Annotated[
        bool, typer.Option("--keep-rows", help="Write the kernel form, which holds patients' rows.")
    ] = False,
    quick: Quick = False,
    seed: Seed = 0,
    jobs: Jobs = None,
    as_json: AsJson = False,
) -> None:
    """Train a model on a labelled table, and validate it by person."""
    from app.cli.printing import print_pairs
    from app.results.text.card_wording import card_facts, card_json
    from app.workflows.training.model_exchange import write_model
    from app.workflows.training.table_models import train_on_table
    from models.tabular.recipe import Recipe
    from models.tabular.risk_model import without_rows

    if out.exists() and table.exists() and out.samefile(table):
        raise ClinicError(f"{out}: the model would overwrite the table; choose another name")
    if out.is_dir() or not out.parent.is_dir():
        raise ClinicError(
            f"{out}: the model cannot be written; name a file in a folder that exists"
        )
    cohort = _read(table, label, positive, subject, features, exclude, age, sex)
    recipe = replace(Recipe.of(method.value, quick=quick, seed=seed), max_features=max_features)
    with progress_bar("Training and validating") as on_progress:
        file = train_on_table(cohort, out.stem, recipe, jobs or -1, on_progress)
    file = file if keep_rows else without_rows(file)
    write_model(file, out)
    rows = (
        "holds patients' rows" if file.weights.contains_training_rows else "holds no patient's row"
    )
    print(f"Model written to {out}. It {rows}.", file=sys.stderr)
    if as_json:
        print_json(card_json(file))
    else:
        print_pairs(card_facts(file.card), file.card.label)


@COMMANDS.command(rich_help_panel=Audience.MODELS)
def score(
    model: Annotated[Path, typer.Argument(help="A model file.")],
    table: Table,
    impute: Annotated[
        bool, typer.Option("--impute", help="Take the cohort's median for a missing cell.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Score each row of a table."""
    from app.cli.printing import print_pairs
    from app.results.text import score_wording as words
    from app.results.text.card_wording import verdict
    from app.results.text.wording import DISCLAIMER
    from app.workflows.training.table_models import score_table

    card, rows = score_table(model, table, impute=impute)
    if as_json:
        entries = [
            {"line": row.line, **words.figures_json(row.score), "warnings": row.score.warnings}
            if row.score
            else {"line": row.line, "probability": None, "reason": row.reason}
            for row in rows
        ]
        about = {"model": card.name, "label": card.label, "verdict": verdict(card)[0]}
        print_json({**about, "rows": entries, "notice": DISCLAIMER})
        return
    print_pairs(
        [
            (f"Line {r.line}", words.in_one_line(r.score) if r.score else f"{r.reason}")
            for r in rows
        ],
        card.label,
    )
    print(f"\n{verdict(card)[0]} {DISCLAIMER}")


@COMMANDS.command(rich_help_panel=Audience.MODELS)
def compare(
    table: Table,
    label: Label,
    positive: Positive,
    subject: Subject = None,
    features: Features = None,
    exclude: Exclude = None,
    quick: Quick = False,
    seed: Seed = 0,
    jobs: Jobs = None,
    as_json: AsJson = False,
) -> None:
    """Compare selectors and classifiers on a labelled table, all on the same splits."""
    from app.cli.comparison import comparison_json, print_comparison
    from models.tabular.comparison import compare_methods

    cohort = _read(table, label, positive, subject, features, exclude, None, None)
    with progress_bar("Comparing") as on_progress:
        comparison = compare_methods(
            cohort.x,
            cohort.people,
            quick=quick,
            seed=seed,
            jobs=jobs or -1,
            on_progress=on_progress,
        )
    if as_json:
        print_json(comparison_json(comparison))
    else:
        print_comparison(comparison, cohort.label)


def _read(
    table: Path,
    label: str,
    positive: list[str],
    subject: str | None,
    features: list[str] | None,
    exclude: list[str] | None,
    age: str | None,
    sex: str | None,
) -> "TableCohort":
    from app.results.text.card_wording import left_out
    from app.workflows.training.table_cohort import Columns, read_cohort

    chosen = (tuple(features or ()), tuple(exclude or ()))
    cohort = read_cohort(table, Columns(label, tuple(positive), subject, *chosen, age, sex))
    for line in (*cohort.notes, *cohort.cautions):
        print(line, file=sys.stderr)
    if cohort.left_out:
        print(f"Columns left out. {left_out(cohort.left_out)}", file=sys.stderr)
    return cohort
