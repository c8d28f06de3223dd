"""Asking for a visit's labels, and for a label of the clinic's own."""

import math
from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from app.clinic.data.labels import Label, add_label, all_labels, set_labels, visit_labels
from app.clinic.records import Visit
from app.errors import ClinicError
from app.ui.page import Shell
from app.ui.widgets.basics import choice
from app.ui.widgets.dialogs import Form
from app.ui.widgets.language import tr
from app.workflows.training.label_import import parse_label
from assessment.tables.numbers import parse_number
from messages import msg

_KINDS = {
    None: msg("Yes or no"),
    "at_most": msg("A number: positive at or below the cut-off"),
    "at_least": msg("A number: positive at or above the cut-off"),
}


def ask_labels(parent: QWidget, shell: Shell, visit: Visit) -> None:
    labels, values = all_labels(shell.clinic).values(), visit_labels(shell.clinic, visit)
    fields = {label: _field(label, values.get(label.name)) for label in labels}

    def submit() -> None:
        entries = [(visit, k.name, parse_label(k, _text(field))) for k, field in fields.items()]
        set_labels(shell.clinic, entries)
        shell.notify(tr("The labels are saved."), "good")

    titled: dict[str, QWidget] = {label.title: field for label, field in fields.items()}
    Form(parent, tr("What is known at this visit"), titled, tr("Save"), submit).open()


def ask_own_label(parent: QWidget, shell: Shell, added: Callable[[Label], object]) -> None:
    title, kind, cut_off = QLineEdit(), choice(_KINDS), QLineEdit()
    title.setPlaceholderText(tr("Such as: Fell within a year"))

    cut_off.setEnabled(False)
    kind.currentIndexChanged.connect(lambda index: cut_off.setEnabled(index > 0))

    def submit() -> None:
        limits = {}
        if side := kind.currentData():
            value = parse_number(cut_off.text(), "." not in cut_off.text())
            if value is None or math.isnan(value):
                raise ClinicError("Enter the cut-off as a number.")
            limits[side] = value
        added(add_label(shell.clinic, title.text(), **limits))

    fields: dict[str, QWidget] = {
        tr("Name of the label"): title,
        tr("Kind"): kind,
        tr("Cut-off"): cut_off,
    }
    Form(parent, tr("A target of the clinic's own"), fields, tr("Add"), submit).open()


def _field(label: Label, value: float | None) -> QComboBox | QLineEdit:
    if label.bounds:
        number = QLineEdit("" if value is None else label.format(value))
        number.setPlaceholderText(tr("Unknown"))
        return number
    answers = {"": tr("Unknown"), "no": tr("No"), "yes": tr("Yes")}
    return choice(answers, "" if value is None else "yes" if value else "no")


def _text(field: QComboBox | QLineEdit) -> str:
    return field.currentData() if isinstance(field, QComboBox) else field.text()
