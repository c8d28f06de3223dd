"""Numbers as people and spreadsheets spell them."""

import math
import re
import unicodedata
from collections.abc import Iterable

_MISSING = {"", "-", "--", "?", "na", "n/a", "nan", "-nan", "-nan(ind)", "none", "null"}
_INFINITE = {"inf", "infinity", "∞"}
_POINT = re.compile(r"[-+]?(\d*\.?\d+|\d+\.|[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?)(e[-+]?\d+)?")
_PLAIN = re.compile(r"-?\d+([.,]\d+)?")
_SWAP_MARKS = str.maketrans(",.", ".,")


def parse_number(cell: str, decimal_comma: bool = False) -> float | None:
    """The cell's value; NaN if it marks a missing value; None if it is other text."""
    text = unicodedata.normalize("NFKC", cell).strip().lower().replace("−", "-")
    if text in _MISSING or text.lstrip("+-") in _INFINITE or re.fullmatch(r"#\S+[!?a]", text):
        return math.nan
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    if decimal_comma:
        text = text.translate(_SWAP_MARKS)
    if not _POINT.fullmatch(text):
        return None
    value = float(re.sub(r"[, ']", "", text))
    return value if math.isfinite(value) else math.nan


def is_number(cell: str) -> bool:
    """Whether the cell holds a value, with either decimal mark."""
    if _PLAIN.fullmatch(cell):
        return True
    values = (parse_number(cell, comma) for comma in (False, True))
    return any(value is not None and not math.isnan(value) for value in values)


def is_word(cell: str) -> bool:
    """Whether the cell is text: neither a number nor the mark of a missing one."""
    return not is_number(cell) and parse_number(cell) is None


def uses_decimal_comma(cells: Iterable[str]) -> bool:
    """Decided by the cells that can be read only one way: "0,5" and "1.25", but not "1,250"."""
    marked = [cell for cell in cells if "," in cell or "." in cell]
    if not any("," in cell for cell in marked):
        return False
    votes = ((parse_number(c, False) is None) - (parse_number(c, True) is None) for c in marked)
    return sum(votes) > 0
