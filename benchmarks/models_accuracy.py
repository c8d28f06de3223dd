"""Kinecog's default against the paper's pipeline and three rivals, on real cohorts.

python -m benchmarks.models_accuracy
"""

from dataclasses import replace

import numpy as np

from app.workflows.training.table_cohort import Columns, TableCohort, read_cohort
from models.tabular.comparison import DEFAULT, PAPER, compare_methods
from models.tabular.pipeline import fit_pipeline
from models.tabular.recipe import Recipe
from tests.support.real_data import DATA

SEED = 100  # the default was designed on the splits of seeds 0 to 3
REPEATS = 5
FALLS = Columns("Falls during", ("yes",))
COHORTS = {
    "parkinson.csv": ("parkinson.csv", Columns("diagnosis", ("parkinson",), "person")),
    "stroke.csv": ("stroke.csv", Columns("diagnosis", ("stroke",), "person")),
    "GSTRIDE falls, foot sensor": (
        "gstride.csv",
        replace(FALLS, features=("Distance..Clearance - STD",)),
    ),
    "GSTRIDE falls, all columns": ("gstride.csv", FALLS),
}


def export_error(cohort: TableCohort) -> str:
    """How far the hidden-layer form is from the kernel form, on people whom neither has seen."""
    fitting, held_out = cohort.people.splits(SEED)[0]
    fit = fit_pipeline(cohort.x[fitting], cohort.people.take(fitting), Recipe.of(quick=True))
    rows = cohort.x[held_out][:, fit.features]
    rows = rows[np.isfinite(rows).all(axis=1)]
    forms = (fit.network, fit.network.without_rows())
    errors = np.abs(np.subtract(*(form.probabilities(rows)[:, 0] for form in forms)))
    return f"median {np.median(errors):.4f}, largest {errors.max():.4f}"


def main() -> None:
    for title, (file, columns) in COHORTS.items():
        cohort = read_cohort(DATA / "cohorts" / file, columns)
        people = cohort.people
        print(
            f"\n{title}: {people.positives} of {people.count} people, {len(people)} rows, "
            f"{len(cohort.inputs)} features"
        )
        table = compare_methods(
            cohort.x, people, quick=True, repeats=REPEATS, seed=SEED, papers_tables=False
        ).pipelines
        for name, each in table.items():
            figures = f"AUC {each.auc.value:.3f}  G-mean {each.g_mean.value:.3f}"
            print(f"  {name:24}{figures}  intervals: {each.auc}, {each.g_mean}")
        ours, rivals = table[DEFAULT], [v for k, v in table.items() if k not in (DEFAULT, PAPER)]
        auc = ours.auc.value - max(each.auc.value for each in rivals)
        g_mean = ours.g_mean.value - max(each.g_mean.value for each in rivals)
        print(f"  Against the best rival: AUC {auc:+.3f}, G-mean {g_mean:+.3f}")
        print(f"  Export changes a probability by: {export_error(cohort)}", flush=True)


if __name__ == "__main__":
    main()
