"""A sheet's columns as a model's inputs: numbers as they are, and text as categories."""

import math
import re
from collections import Counter

import numpy as np

from app.scoring.own_scores import as_input
from app.workflows.sheet import Sheet, fold, is_unknown
from assessment.errors import InputError
from assessment.features import feature_definitions
from messages import listed, msg
from models.arrays import Flags, Floats
from models.files.card import Input
from models.tabular.screening import COPIES_THE_LABEL, determines

AN_ID = msg("an id")
A_DATE = "a date"

_MAX_CATEGORIES = 10
_MIN_CATEGORY_ROWS = 3
_ID_WORDS = r"id|ids|identifier|uuid|mrn|code|no|nr|num|number|index|idx|row|record|serial"
_WHO = r"person|patient|subject|participant|volunteer|case|subj"
_NAMES_A_PERSON = re.compile(rf"(({_WHO}) ?({_ID_WORDS}|name)?|id|pid|mrn|name)( \(.*\))?")
_NAMES_AN_ID = re.compile(rf"\b({_ID_WORDS}|{_WHO}|unnamed)\b|#")
_SURELY_AN_ID = re.compile(r"\b(id|identifier|uuid|mrn)\b")
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}.*|\d{1,2}:\d\d.*")
_SEXES = {
    **dict.fromkeys(("f", "female", "w", "woman", "women"), 1.0),
    **dict.fromkeys(("m", "male", "man", "men"), 0.0),
}


class Unusable(Exception):
    """Why a column is no input."""


def words_of(name: str) -> str:
    """`PatientID`, `patient_id` and `Patient ID` alike."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])|[_.-]", " ", name))


def names_a_person(name: str) -> bool:
    return bool(_NAMES_A_PERSON.fullmatch(words_of(name)))


def column_inputs(sheet: Sheet, column: int, person: Floats, positive: Flags) -> list[Input]:
    """One input for numbers, and one for each category of text. Raises Unusable."""
    name, parsed = sheet.names[column], sheet.numbers(column)
    values = np.array(parsed, float)
    if name in feature_definitions():
        return [as_input(feature_definitions()[name])]
    if _SURELY_AN_ID.search(words_of(name)) or names_a_person(name):
        raise Unusable(AN_ID)
    if re.search(r"\b(date|timestamp|dob)\b", words_of(name)):
        raise Unusable(A_DATE)
    if np.isfinite(values).sum() >= parsed.count(None):  # a word among numbers is a missing value
        if _numbers_people(name, values, person):
            raise Unusable(AN_ID)
        return [Input(name=name, label=name, unit="")]

    cells = [fold(cell) for cell in sheet.cells(column)]
    counts = Counter(cell for cell in cells if not is_unknown(cell))
    if all(map(_DATE.fullmatch, counts)):
        raise Unusable(A_DATE)
    if len(counts) > _MAX_CATEGORIES:
        is_code = len(counts) >= len(set(person)) and not any(" " in cell for cell in counts)
        raise Unusable(AN_ID if is_code else msg("text with over {most} values", _MAX_CATEGORIES))
    if determines(np.unique(cells, return_inverse=True)[1].astype(float), positive):
        raise Unusable(COPIES_THE_LABEL)
    categories = sorted(each for each, count in counts.items() if count >= _MIN_CATEGORY_ROWS)
    if not categories:
        raise Unusable(msg("text that is nearly all empty or different"))
    return [
        Input(name=f"{name} = {each}", label=f"{name} = {each}", unit="", category=each)
        for each in (categories[-1:] if len(counts) == 2 else categories)
    ]


def words_among_numbers(sheet: Sheet, inputs: list[Input]) -> list[str]:
    """For each numeric input that has any, the first one and where it is."""
    found = []
    for name in (each.name for each in inputs if each.category is None):
        column = sheet.names.index(name)
        if None in (numbers := sheet.numbers(column)):
            row = numbers.index(None)
            found.append(
                msg(
                    "{name}, as on line {lines} ({rows!r})",
                    name,
                    sheet.lines[row],
                    sheet.rows[row][column],
                )
            )
    return found


def column_name(each: Input) -> str:
    return each.name if each.category is None else each.name.removesuffix(f" = {each.category}")


def input_values(sheet: Sheet, inputs: list[Input]) -> Floats:
    """(rows, inputs), NaN where a cell is missing."""
    place = {name: index for index, name in enumerate(sheet.names)}
    columns = {
        name: place[name] if name in place else sheet.find(name)
        for name in map(column_name, inputs)
    }
    if lacking := [name for name, column in columns.items() if column is None]:
        raise InputError(
            "{file_name} lacks columns that the model needs: {lacking}",
            sheet.file_name,
            listed(lacking),
        )
    values = np.empty((len(sheet.rows), len(inputs)))
    for index, each in enumerate(inputs):
        column = columns[column_name(each)] or 0
        if each.category is None:
            values[:, index] = np.array(sheet.numbers(column), float)
        else:
            cells = sheet.cells(column)
            values[:, index] = [
                math.nan if is_unknown(c) else fold(c) == each.category for c in cells
            ]
    return values


def age_and_sex(sheet: Sheet, age: str | None = None, sex: str | None = None) -> Floats:
    """(rows, 2), NaN where unknown. The columns are found by their names, unless given."""

    def column(given: str | None, pattern: str) -> int | None:
        found = (k for k, name in enumerate(sheet.names) if re.fullmatch(pattern, words_of(name)))
        return sheet.column(given) if given else next(found, None)

    values = np.full((len(sheet.rows), 2), np.nan)
    # untranslated: what files say
    if (years := column(age, r"age( ?\(.*\)| (in )?y(ea)?rs?| at visit)?")) is not None:
        values[:, 0] = np.array(sheet.numbers(years), float)
    if (sexes := column(sex, r"(sex|gender)( ?\(.*\))?")) is not None:
        cells = [fold(cell) for cell in sheet.cells(sexes)]
        # Whichever code means female, the figure that sex reaches is the same.
        codes = dict(zip(sorted({c for c in cells if not is_unknown(c)}), (0, 1), strict=False))
        known = _SEXES if any(cell in _SEXES for cell in cells) else codes
        values[:, 1] = [known.get(cell, math.nan) for cell in cells]
    return values


def _numbers_people(name: str, values: Floats, person: Floats) -> bool:
    """Whole numbers, another for each row or person, that run in order or are named as ids are."""
    known = np.isfinite(values)
    distinct = np.unique(values[known])
    if known.mean() < 0.9 or (distinct % 1).any() or len(distinct) < 0.95 * len(set(person[known])):
        return False
    steps = np.diff(values[known])
    in_order = (steps >= 0).all() or (steps <= 0).all() or np.ptp(distinct) < 1.2 * len(distinct)
    return bool(in_order or _NAMES_AN_ID.search(words_of(name)))
