"""A visit as one row of the feature bank."""

from collections.abc import Iterable

from app.results.visit import TaskResult, sppb_of
from assessment.features import measure_features


def feature_row(tasks: Iterable[TaskResult]) -> dict[str, float]:
    """By feature name. What was skipped or not measured is missing."""
    results = list(tasks)
    row = measure_features("sppb", sppb_of(results))
    for result in results:
        row |= result.analysis.features if result.analysis else {}
    return row
