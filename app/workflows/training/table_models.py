"""Training on a table of features, and scoring one, with no store."""

# untranslated: only the shell uses it

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from app.scoring.own_scores import require_same_definitions
from app.workflows.sheet import read_sheet
from app.workflows.training.table_cohort import TableCohort
from app.workflows.training.table_columns import age_and_sex, column_name, input_values
from assessment.progress import OnProgress, unwatched
from messages import listed
from models.errors import ModelError
from models.files.card import Card
from models.files.model_file import ModelFile
from models.files.score import Score
from models.loading import load_model
from models.tabular.recipe import TITLES, Recipe
from models.tabular.risk_model import RiskModel
from models.validation.fitted import Study


@dataclass(frozen=True)
class ScoredRow:
    line: int
    score: Score | None
    reason: str | None = None


def train_on_table(
    cohort: TableCohort, name: str, recipe: Recipe, jobs: int, on_progress: OnProgress = unwatched
) -> ModelFile:
    """In the kernel form, if the cohort is small enough for it."""
    from models.tabular.training import train  # loads numba, which scoring never needs

    fitted = train(
        cohort.x, cohort.people, cohort.inputs, recipe, jobs=jobs, on_progress=on_progress
    )
    study = Study(
        name=name,
        kind="facility",
        target=f"table: {cohort.label}",
        label=cohort.label,
        meaning=f"had {cohort.label}",
        description="people",
        credit=cohort.file_name,
        people=cohort.people,
        age_and_sex=cohort.age_and_sex,
        cautions=(*cohort.cautions, *cohort.notes),
        left_out=cohort.left_out,
    )
    return study.models({TITLES[recipe.method]: fitted})[0]


def score_table(model_path: Path, table: Path, *, impute: bool) -> tuple[Card, list[ScoredRow]]:
    model = load_model(model_path)
    if not isinstance(model, RiskModel):
        raise ModelError(
            f"{model_path.name}: this model does not score rows of numbers: import it on the "
            "window's Models page"
        )
    card = model.card
    require_same_definitions(card)
    if card.kind == "demo":
        raise ModelError(
            f"{model_path.name} is a demo model: it learned from simulated people, "
            "and scores only simulated recordings"
        )
    sheet = read_sheet(table, map(column_name, card.inputs))
    x, ages = input_values(sheet, list(card.inputs)), age_and_sex(sheet)[:, 0]
    rows = []
    for line, numbers, age in zip(sheet.lines, x, ages, strict=True):
        values = {each.name: float(v) for each, v in zip(card.inputs, numbers, strict=True)}
        missing = model.missing(values)
        names = listed([each.label for each in missing])
        if missing and (not impute or len(missing) == len(values)):
            rows.append(ScoredRow(line, None, f"No score without {names}."))
            continue
        values |= {each.name: card.cohort.ranges[each.name].median for each in missing}
        score = model.score(values, age_years=None if np.isnan(age) else age)
        guessed = [f"Missing, and taken as the cohort's median: {names}."] if missing else []
        rows.append(ScoredRow(line, replace(score, warnings=(*guessed, *score.warnings))))
    return card, rows
