"""The tables of `kinecog compare`, as text and as JSON."""

from typing import Any

from rich.console import Console
from rich.table import Table

from models.files.card import Validation
from models.tabular.comparison import MethodComparison

_HEADINGS = ("Accuracy", "Sensitivity", "Specificity", "G-mean", "AUC")


def comparison_json(comparison: MethodComparison) -> dict[str, Any]:
    def entries(table: dict[str, Validation]) -> dict[str, Any]:
        return {name: _figures(each) for name, each in table.items()}

    return {
        "people": comparison.people.count,
        "positives": comparison.people.positives,
        "features_selected": comparison.features_selected,
        "pipelines": entries(comparison.pipelines),
        "classifiers": entries(comparison.classifiers),
        "selectors": {name: entries(table) for name, table in comparison.selectors.items()},
    }


def print_comparison(comparison: MethodComparison, title: str) -> None:
    console, people = Console(markup=False, highlight=False, emoji=False), comparison.people
    method = next(iter(comparison.pipelines.values())).method
    console.print(f"{title}: {people.positives} of {people.count} people", style="bold")
    console.print(f"{method} All methods meet the same splits. Brackets hold 95% intervals.")
    selected = (
        f"the features that IRFFS-O selected ({comparison.features_selected:g} at the median)"
    )
    by_selector = {
        name: [text for each in table.values() for text in (_cells(each)[0], _cells(each)[3])]
        for name, table in comparison.selectors.items()
    }
    judges = next(iter(comparison.selectors.values()))
    tables = [
        ("Whole pipelines, from all features", _HEADINGS, _rows(comparison.pipelines)),
        (f"Classifiers, on {selected}", _HEADINGS, _rows(comparison.classifiers)),
        (
            "Selectors, each keeping as many features as IRFFS-O",
            [text for judge in judges for text in (f"{judge}\naccuracy", "\nG-mean")],
            by_selector,
        ),
    ]
    for heading, columns, rows in tables:
        table = Table("", *columns, box=None, padding=(0, 1, 0, 0), header_style="dim")
        for name, cells in rows.items():
            table.add_row(name, *cells)
        console.print(f"\n{heading}", style="bold")
        console.print(table)


def _figures(validation: Validation) -> dict[str, float]:
    assert validation.confusion is not None
    names = ("sensitivity", "specificity", "g_mean", "auc")
    figures = {name: getattr(validation, name).value for name in names}
    return {"accuracy": round(validation.confusion.accuracy, 4), **figures}


def _cells(validation: Validation) -> list[str]:
    plain = [f"{value:.2f}" for value in _figures(validation).values()]
    return [*plain[:4], str(validation.auc)]


def _rows(table: dict[str, Validation]) -> dict[str, list[str]]:
    return {name: _cells(each) for name, each in table.items()}
