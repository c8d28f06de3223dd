"""Importing a list of patients: first a preview of every row, then all of it or nothing."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Literal

from app.clinic.records import Patient
from app.clinic.roles import Act
from app.clinic.store import Clinic, check_details
from app.errors import ClinicError
from app.workflows.exchange import dates
from app.workflows.exchange.dates import Order
from app.workflows.exchange.patient_columns import plain, read_patient_sheet
from app.workflows.sheet import Sheet, is_unknown
from assessment.measures.references import Sex
from assessment.progress import OnProgress, unwatched
from messages import full_stop, joined, labelled, listed, long_date, msg

Status = Literal["new", "known", "similar", "unclear", "problem"]
STATUS_TITLES: dict[Status, str] = {
    "new": msg("New"),
    "known": msg("Already there"),
    "similar": msg("Possible duplicate"),
    "unclear": msg("Date not clear"),
    "problem": msg("Cannot be imported"),
}
PREVIEW_COLUMNS = (
    msg("Line"),
    msg("Name"),
    msg("Patient ID"),
    msg("Date of birth"),
    msg("Sex"),
    msg("Result"),
    msg("Why"),
)

_SEXES: dict[str, Sex] = {
    **dict.fromkeys(("f", "female", "w", "woman", "weiblich", "femme", "mujer", "女"), "female"),
    **dict.fromkeys(("m", "male", "man", "mannlich", "homme", "hombre", "男"), "male"),
}


@dataclass(frozen=True)
class Row:
    line: int
    patient: Patient
    status: Status = "new"
    remark: str = ""

    def cells(self) -> tuple[str, ...]:
        """The month in words, so that a misread date shows."""
        who = self.patient
        details = (
            who.name,
            who.code,
            long_date(who.birth_date) if who.birth_date else "",
            who.sex or "",
        )
        return (str(self.line), *details, STATUS_TITLES[self.status], self.remark)


@dataclass(frozen=True)
class DateQuestion:
    line: int
    text: str
    answers: dates.Readings

    def __str__(self) -> str:
        return msg("Which date is {text}, on line {line}?", self.text, self.line)


@dataclass
class Preview:
    """Nothing is stored yet."""

    file_name: str
    rows: list[Row] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    question: DateQuestion | None = None  # nothing can be imported until it is answered

    def to_add(self, also: Collection[int]) -> list[Patient]:
        """The new ones, and the possible duplicates on the lines `also`."""
        return [
            row.patient
            for row in self.rows
            if row.status == "new" or (row.status == "similar" and row.line in also)
        ]

    def summary(self) -> str:
        counts = Counter(row.status for row in self.rows)
        return joined(
            " ",
            (full_stop(labelled(t, str(counts[s]))) for s, t in STATUS_TITLES.items() if counts[s]),
        )


def preview_list(
    clinic: Clinic, path: Path, order: Order | None = None, on_progress: OnProgress = unwatched
) -> Preview:
    """`order` is the user's answer to the preview's question."""
    clinic.require(Act.CHANGE)
    sheet, columns = read_patient_sheet(path)
    preview = Preview(path.name)
    cells = {name: sheet.cells(column) for name, column in columns.items()}
    blank = [""] * len(sheet.rows)
    births = _births(sheet, cells.get("born", blank), order, preview)
    sexes = _sexes(cells.get("sex", blank), preview)
    names = [cells[part] for part in ("name", "given", "middle", "family") if part in cells]
    has_details = [sum(map(bool, row)) > 1 for row in sheet.rows]
    known = _Register(clinic.all_patients())
    for k, line in enumerate(sheet.lines):
        on_progress(k / len(sheet.lines))
        born, trouble = births[k]
        name = _full_name([part[k] for part in names if part[k]])
        code, notes = (cells.get(each, blank)[k] for each in ("code", "notes"))
        row = Row(line, Patient(name, "" if _is_blank(code) else code, born, sexes[k], notes))
        if not has_details[k] and any(has_details):
            trouble = (
                "problem",
                msg("The line has only one cell, so it may be a title or a total."),
            )
        if trouble := trouble or _refusal(row.patient) or known.match(row.patient):
            row = replace(row, status=trouble[0], remark=trouble[1])
        if row.status in ("new", "similar"):
            known.add(row.patient, msg("line {line}", line))
        preview.rows.append(row)
    preview.remarks += _on_the_file(path, sheet, columns)
    return preview


def import_list(
    clinic: Clinic,
    preview: Preview,
    also: Collection[int] = (),
    on_progress: OnProgress = unwatched,
) -> int:
    """Returns how many patients were added."""
    if preview.question is not None:
        raise ClinicError(
            "{question} Nothing is imported until that is answered.", preview.question
        )
    # Those with an ID first, or the next free number might be one that a later row brings.
    patients = sorted(preview.to_add(also), key=lambda patient: not patient.code)
    with clinic.audited(Act.CHANGE, msg("patient list imported: {count} patients", len(patients))):
        for index, patient in enumerate(patients):
            on_progress(index / len(patients))
            clinic.save_patient(patient)
    return len(patients)


_Trouble = tuple[Status, str] | None


class _Register:
    """The clinic's patients and the rows above, for finding duplicates."""

    def __init__(self, patients: Iterable[Patient]) -> None:
        self._by_code: dict[str, tuple[Patient, str]] = {}
        self._by_name: dict[str, list[tuple[Patient, str]]] = defaultdict(list)
        for patient in patients:
            self.add(patient, msg("patient {code}", patient.code))

    def add(self, patient: Patient, where: str) -> None:
        if patient.code:
            self._by_code[patient.code.casefold()] = patient, where
        self._by_name[_name_key(patient)].append((patient, where))

    def match(self, patient: Patient) -> _Trouble:
        if holder := self._by_code.get(patient.code.casefold()):
            other, where = holder
            if _name_key(other) != _name_key(patient):
                return "problem", msg("This ID is that of {name} ({where}).", other.name, where)
            if _born_apart(patient, other):
                return "problem", msg(
                    "The same ID and name as {where}, but another date of birth.", where
                )
            return "known", msg("The same as {where}.", where)
        alike = [e for e in self._by_name[_name_key(patient)] if not _born_apart(patient, e[0])]
        for other, where in alike:
            if patient.birth_date and other.birth_date and not patient.code:
                return "known", msg("The same name and date of birth as {where}.", where)
        for other, where in alike:
            if patient.birth_date and other.birth_date:
                return "similar", msg(
                    "The same name and date of birth as {where}, but another ID.", where
                )
            if not (patient.code and other.code and not other.id):  # the list tells its own apart
                return "similar", msg("The same name as {where}.", where)
        return None


def _full_name(parts: list[str]) -> str:
    """Given names first; but in Chinese, Japanese and Korean script, the family's."""
    is_east_asian = all(unicodedata.east_asian_width(letter) == "W" for letter in "".join(parts))
    return "".join(parts[-1:] + parts[:-1]) if is_east_asian else " ".join(parts)


def _name_key(patient: Patient) -> str:
    """The same for "Müller, Anna" and "anna muller"."""
    return " ".join(sorted(re.findall(r"\w+", re.sub(r"['’]", "", plain(patient.name)))))


def _born_apart(first: Patient, second: Patient) -> bool:
    return len({first.birth_date, second.birth_date} - {None}) == 2


def _refusal(patient: Patient) -> _Trouble:
    if re.search(r"[\ufffd\x00-\x1f\x7f-\x9f]", patient.name + patient.code):
        return "problem", msg("Some letters are garbled. Save the list as an Excel workbook.")
    if re.fullmatch(r"\d[.,]\d+e\+\d+", patient.code, re.IGNORECASE):
        return "problem", msg("A spreadsheet has rounded this ID. Format its column as text.")
    try:
        check_details(patient)
    except ClinicError as refusal:
        return "problem", str(refusal)
    return None


def _is_blank(cell: str) -> bool:
    return is_unknown(cell) or cell in ("-", "–", "—")


def _births(
    sheet: Sheet, cells: list[str], order: Order | None, preview: Preview
) -> list[tuple[date | None, _Trouble]]:
    column = [dates.readings_of(cell) for cell in cells]
    fitting = dates.orders_that_fit(column)
    orders = [order] if order else fitting
    births: list[tuple[date | None, _Trouble]] = []
    settled = None
    for line, cell, readings in zip(sheet.lines, cells, column, strict=True):
        meant = dates.meanings(readings, orders)
        if len(meant) == 1:
            births.append((day := meant.pop(), None))
            if len(set(readings.values())) > 1 and settled is None:
                settled = msg("{cell} is read as {day}", cell, long_date(day))
        elif not meant:
            trouble = msg(
                "“{cell}” is no date. Write it as year-month-day, such as 1944-03-27.", cell
            )
            births.append((None, None if _is_blank(cell) else ("problem", trouble)))
        elif fitting and (order is None or order not in readings):
            births.append((None, ("unclear", joined(" or ", map(long_date, sorted(meant))) + "?")))
            answers = {each: readings[each] for each in fitting}
            preview.question = preview.question or DateQuestion(line, cell, answers)
        else:
            trouble = msg(
                "The list mixes orders, so {cell} is not clear. Write it as year-month-day.", cell
            )
            births.append((None, ("problem", trouble)))
    if settled and not order:
        preview.remarks.append(
            msg("{settled}: no other order fits all the dates in the list.", settled)
        )
    if any(dates.has_short_year(cell) for cell in cells):
        preview.remarks.append(msg("A year of two digits is read as that of an adult's birth."))
    return births


def _sexes(cells: list[str], preview: Preview) -> list[Sex | None]:
    words = [plain(cell).rstrip(".") for cell in cells]
    # Beside H for hombre, M is mujer.
    sexes = [None if word == "m" and "h" in words else _SEXES.get(word) for word in words]
    unread = {c for c, sex in zip(cells, sexes, strict=True) if not sex and not _is_blank(c)}
    if unread:
        quoted = listed([f"“{cell}”" for cell in sorted(unread)], 5)
        preview.remarks.append(msg("The sex is left empty where the list has {quoted}.", quoted))
    return sexes


def _on_the_file(path: Path, sheet: Sheet, columns: dict[str, int]) -> list[str]:
    unused = [name for k, name in enumerate(sheet.names) if k not in columns.values()]
    remarks = {
        msg(
            "The file does not say how its letters are coded, so check the names. If one is "
            "garbled, save the list as an Excel workbook or as CSV UTF-8."
        ): _has_a_code_page(path),
        msg("Columns that are not imported: {unused}.", listed(unused, 8)): unused,
        msg("There is no column Patient ID, so each gets the next free number."): "code"
        not in columns,
        msg("There is no column Date of birth; reference values need one."): "born" not in columns,
    }
    return [remark for remark, holds in remarks.items() if holds]


def _has_a_code_page(path: Path) -> bool:
    """Such text is read by a guess, unlike a workbook or Unicode."""
    data = path.read_bytes()
    return b"\0" not in data and "\ufffd" in data.decode(errors="replace")
