"""Labels as people type them, and from a spreadsheet."""

import math
import re
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from app.clinic.data.labels import Label, all_labels, recorded_visits, visit_labels
from app.clinic.records import Visit
from app.clinic.store import Clinic
from app.errors import ClinicError
from app.workflows.sheet import Sheet, fold, is_unknown, read_sheet
from app.workflows.training.table_columns import names_a_person, words_of
from assessment.tables.numbers import parse_number
from messages import joined, listed, msg

MAX_DAYS_APART = 90

_YES = {"yes", "y", "true", "positive", "pos", "+", "1", "1.0", "是"}
_NO = {"no", "n", "false", "negative", "neg", "0", "0.0", "否"}
# untranslated: what files say
_HEALTHY = {"control", "healthy", "normal", "none", "hc", "healthy control"}
_DIAGNOSES = ("svd", "stroke", "parkinsons")
_DATE = re.compile(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})([ T].*)?")


@dataclass
class LabelImport:
    """What a spreadsheet would change. Nothing is stored yet."""

    entries: list[tuple[Visit, str, float | None]] = field(default_factory=list)
    replaced: int = 0
    unmatched: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def summary(self) -> str:
        visits = len({visit for visit, _, _ in self.entries})
        lines = [
            msg("Labels found: {count}. Visits that get one: {visits}.", len(self.entries), visits),
            *self.remarks,
        ]
        if self.replaced:
            lines.append(msg("Labels that replace a different one: {replaced}.", self.replaced))
        if self.unmatched:
            lines.append(msg("Not imported: {unmatched}.", listed(self.unmatched, 6)))
        return joined("\n", lines)


def parse_label(label: Label, text: str) -> float | None:
    """None for an empty cell."""
    word = fold(text)
    if is_unknown(word) or word == "-":
        return None
    if label.bounds is None:
        value = 1.0 if word in _YES else 0.0 if word in _NO else math.nan
    else:
        number = parse_number(word.removesuffix(f"/{label.bounds[1]:g}"), "." not in word)
        value = math.nan if number is None else number
    label.check(value)
    return value


def read_labels(clinic: Clinic, path: Path) -> LabelImport:
    labels = all_labels(clinic)
    titles = {fold(title): label for label in labels.values() for title in label.titles}
    # untranslated: what files say
    sheet = read_sheet(path, [*titles, "patient id", "id", "diagnosis", "date"])
    names = [fold(re.sub(r"\s*\((yes|y|0)\b.*\)$", "", name, flags=re.I)) for name in sheet.names]
    by_column = {k: titles[name] for k, name in enumerate(names) if name in titles}
    diagnosis = names.index("diagnosis") if "diagnosis" in names else None
    if not by_column and diagnosis is None:
        known = joined(", ", (label.title for label in labels.values()))
        raise ClinicError(
            "{name} has no column of labels. Name one Diagnosis, or: {known}.", path.name, known
        )

    visits: dict[str, list[Visit]] = {}
    for visit, code, _name in recorded_visits(clinic):
        visits.setdefault(fold(code), []).append(visit)
    codes, days = _codes(sheet, set(visits)), _days(sheet)
    found, given = LabelImport(), dict[tuple[Visit, str], float]()
    for line, cells, code, day in zip(sheet.lines, sheet.rows, codes, days, strict=True):
        values = {} if diagnosis is None else _diagnosed(cells[diagnosis], titles)
        if diagnosis is not None and not values and not is_unknown(cells[diagnosis]):
            found.unmatched.append(
                msg("line {line} (the diagnosis {cells!r} is no label)", line, cells[diagnosis])
            )
        try:
            typed = {label.name: parse_label(label, cells[k]) for k, label in by_column.items()}
        except ClinicError as refusal:
            raise ClinicError(
                "{name}, line {line}: {refusal}", path.name, line, refusal
            ) from refusal
        values |= {name: value for name, value in typed.items() if value is not None}
        if values and (meant := _visit_meant(visits.get(code, []), day)):
            for name, value in values.items():
                if given.setdefault((meant, name), value) != value:
                    raise ClinicError(
                        "{name}, line {line}: an earlier line gives the same visit another value "
                        "for {title}. Delete one, or add a Date column.",
                        path.name,
                        line,
                        labels[name].title,
                    )
        elif values:
            near = (
                msg("visit within {most} days", MAX_DAYS_APART)
                if code in visits
                else msg("recorded visit")
            )
            found.unmatched.append(
                msg("line {line} ({code}: no {near})", line, code or msg("no ID"), near)
            )

    found.entries = [(visit, name, value) for (visit, name), value in given.items()]
    found.replaced = sum(
        visit_labels(clinic, visit).get(name, value) != value
        for visit, name, value in found.entries
    )
    if any(day is None and len(visits.get(c, ())) > 1 for c, day in zip(codes, days, strict=True)):
        found.remarks.append(msg("A row with no date labels the patient's latest visit."))
    return found


def _diagnosed(cell: str, titles: dict[str, Label]) -> dict[str, float]:
    """A control has none of the diseases. Having one says nothing about the others."""
    if fold(cell) in _HEALTHY:
        return dict.fromkeys(_DIAGNOSES, 0.0)
    named = [titles.get(fold(part)) for part in re.split(r"[,;+]", cell)]
    return {label.name: 1.0 for label in named if label and label.bounds is None}


def _codes(sheet: Sheet, known: set[str]) -> list[str]:
    """Of the columns that may hold patient IDs, the one with most that the clinic knows."""
    columns = [
        [fold(cell) if fold(cell) in known else fold(cell).removesuffix(".0") for cell in cells]
        for k, name in enumerate(sheet.names)
        if (names_a_person(name) or words_of(name) == "code") and (cells := sheet.cells(k))
    ]
    if not columns:
        raise ClinicError("{file_name} has no column Patient ID.", sheet.file_name)
    return max(columns, key=lambda codes: len(known.intersection(codes)))


def _days(sheet: Sheet) -> list[date | None]:
    dated = (k for k, name in enumerate(sheet.names) if re.search(r"\bdate\b", words_of(name)))
    column = next((k for k in dated if "birth" not in fold(sheet.names[k])), None)
    if column is None:
        return [None] * len(sheet.rows)
    cells = sheet.cells(column)
    readings = [[_day(cell, day_first) for cell in cells] for day_first in (True, False)]
    unread = [[k for k, d in enumerate(r) if not d and not is_unknown(cells[k])] for r in readings]
    differing = [k for k, (a, b) in enumerate(zip(*readings, strict=True)) if a != b]
    # Wrong if neither order reads every date, or if both do and they disagree.
    for row in min(unread, key=len) or ([] if any(unread) else differing):
        raise ClinicError(
            "{file_name}, line {lines}: the date {cells!r} is not clear. Write dates as "
            "year-month-day, such as 2024-03-27.",
            sheet.file_name,
            sheet.lines[row],
            cells[row],
        )
    return readings[bool(unread[0])]


def _day(cell: str, day_first: bool) -> date | None:
    if not (parts := _DATE.fullmatch(cell)):
        return None
    a, b, c = map(int, parts.groups()[:3])
    year, month, day = (a, b, c) if len(parts[1]) == 4 else (c, b, a) if day_first else (c, a, b)
    try:
        return date(year, month, day) if year >= 1900 else None
    except ValueError:
        return None


def _visit_meant(visits: list[Visit], day: date | None) -> Visit | None:
    if day is None:
        return max(visits, key=lambda visit: visit.started_at, default=None)
    apart = {visit: abs((visit.started_at.date() - day).days) for visit in visits}
    return min(
        (v for v in visits if apart[v] <= MAX_DAYS_APART), key=apart.__getitem__, default=None
    )
