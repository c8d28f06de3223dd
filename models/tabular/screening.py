"""Columns that no model should see: the empty, the constant, and those that give the label away."""

from dataclasses import dataclass

import numpy as np

from messages import listed, msg
from models.arrays import Flags, Floats, Integers

COPIES_THE_LABEL = msg("a copy of the label")
MISSING_BY_LABEL = msg("missing in one class only")

_MAX_SHARE_MISSING = 0.2
_MAX_LEVELS = 10
_ROWS_PER_LEVEL = 5
_SHARE_OF_SLIPS = 0.05  # of the rarer class: a copy that was typed by hand may hold a few
_COPY_CORRELATION = 0.98


@dataclass(frozen=True)
class Screened:
    rows: Integers  # those that have at least half of the columns
    columns: list[int]
    reasons: dict[int, str]  # why a column is left out
    # Kept, since a few patients can differ that much from all others; but so would a leak.
    separating: list[int]

    def cautions(self, labels: list[str]) -> tuple[str, ...]:
        """For the card's limits, from each column's label."""
        if not self.separating:
            return ()
        names = listed([labels[k] for k in self.separating])
        return (
            msg(
                "This alone separates the classes, so check that it is no leak of the label: "
                "{names}.",
                names,
            ),
        )


def screen(x: Floats, positive: Flags) -> Screened:
    present = ~np.isnan(x)
    usual = present.mean(axis=0) >= 0.5 if len(x) else np.zeros(x.shape[1], bool)
    rows = np.flatnonzero(present.any(axis=1) & (2 * present[:, usual].sum(axis=1) >= usual.sum()))
    x, positive = x[rows], positive[rows]
    if positive.all() or not positive.any():
        return Screened(rows, [], {}, [])
    reasons, separating = {}, []
    for index, column in enumerate(x.T):
        known = ~np.isnan(column)
        values, labels = column[known], positive[known]
        if not known.all() and determines(known.astype(float), positive):
            reasons[index] = MISSING_BY_LABEL
        elif 1 - known.mean() > _MAX_SHARE_MISSING:
            reasons[index] = msg("missing in over a fifth of the rows")
        elif values.min() == values.max():
            reasons[index] = msg("the same in every row")
        elif labels.all() or not labels.any():
            reasons[index] = MISSING_BY_LABEL
        elif determines(values, labels) or _correlation(values, labels) > _COPY_CORRELATION:
            reasons[index] = COPIES_THE_LABEL
        elif _apart(values[labels], values[~labels]):
            separating.append(index)
    return Screened(rows, [k for k in range(x.shape[1]) if k not in reasons], reasons, separating)


def determines(values: Floats, positive: Flags) -> bool:
    """Whether a column of a few codes tells the label of nearly every row."""
    levels, level = np.unique(values, return_inverse=True)
    if len(levels) > min(_MAX_LEVELS, len(values) / _ROWS_PER_LEVEL):
        return False
    slips = np.minimum(np.bincount(level, positive), np.bincount(level, ~positive)).sum()
    return bool(slips <= _SHARE_OF_SLIPS * min(positive.sum(), (~positive).sum()))


def _correlation(values: Floats, positive: Flags) -> float:
    return float(abs(np.corrcoef(values / np.abs(values).max(), positive)[0, 1]))


def _apart(first: Floats, second: Floats) -> bool:
    return bool(first.min() > second.max() or second.min() > first.max())
