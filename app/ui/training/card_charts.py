"""What a card's pictures show."""

from dataclasses import dataclass

from app.ui.widgets.language import tr
from models.files.card import Validation

Point = tuple[float, float]


@dataclass(frozen=True)
class Chart:
    """Both axes run from 0 to 1, and the diagonal is the line to compare with."""

    title: str
    x_label: str
    y_label: str
    points: tuple[Point, ...]
    dots: tuple[tuple[Point, float], ...]  # each with a size from 0 to 1


def charts(figures: Validation) -> list[Chart]:
    used = (1 - figures.specificity.value, figures.sensitivity.value)
    bins = tuple(((b.predicted, b.observed), b.share**0.5) for b in figures.calibration)
    both = [
        Chart(tr("ROC curve"), "1 − specificity", tr("Sensitivity"), figures.roc, ((used, 0.5),)),
        Chart(
            tr("Calibration"),
            tr("Probability given"),
            tr("Share positive"),
            tuple(p for p, _ in bins),
            bins,
        ),
    ]
    return [chart for chart in both if chart.points]


def confusion_rows(figures: Validation) -> list[tuple[str, str, str]]:
    """With a heading first. The counts are means over the repeats."""
    if (counts := figures.confusion) is None:
        return []
    return [
        ("", tr("Flagged"), tr("Not flagged")),
        (tr("Positive"), f"{counts.true_positives:g}", f"{counts.false_negatives:g}"),
        (tr("Negative"), f"{counts.false_positives:g}", f"{counts.true_negatives:g}"),
    ]
