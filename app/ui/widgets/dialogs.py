"""The questions that the window asks."""

from collections.abc import Callable
from datetime import date
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from app.clinic.records import Patient
from app.data_folder import data_folder
from app.errors import REFUSALS, ClinicError
from app.ui.widgets.basics import STRETCH, button, choice, column, label, row
from app.ui.widgets.language import shown, tr
from app.workflows.admin.window_language import set_window_language, window_language
from assessment.language.catalogues import languages
from messages import msg


class Form(QDialog):
    """Labelled fields. It stays open, with the cause shown, for as long as `submit` refuses."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        fields: dict[str, QWidget],
        verb: str,
        submit: Callable[[], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(shown(title))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(480)
        self.fields = fields
        self.problem = label(role="notice", tone="unusable")
        self.problem.hide()
        self._submit = submit
        self.confirm = button(verb, self._try, role="primary")
        self.confirm.setDefault(True)
        rows = []
        for name, field in fields.items():
            field.setAccessibleName(shown(name))
            rows.append(column(label(name, "small"), field, spacing=4))
        self.cancel = button("Cancel", self.reject)
        buttons = row(STRETCH, self.cancel, self.confirm)
        self.setLayout(column(label(title, "heading"), *rows, self.problem, buttons, margin=24))
        next(iter(fields.values())).setFocus()

    def _try(self) -> None:
        try:
            self._submit()
        except REFUSALS as refusal:
            self.problem.setText(str(refusal))
            self.problem.show()
            self.adjustSize()
        else:
            self.accept()


def ask_patient(parent: QWidget, patient: Patient, save: Callable[[Patient], object]) -> None:
    name, code, born = (
        QLineEdit(patient.name),
        QLineEdit(patient.code),
        _date_field(patient.birth_date),
    )
    code.setPlaceholderText(tr("Leave empty for the next free number"))
    sex = choice({None: tr("Not given"), "female": tr("Female"), "male": tr("Male")}, patient.sex)
    notes = QPlainTextEdit()
    notes.setPlainText(patient.notes)
    notes.setTabChangesFocus(True)
    notes.setFixedHeight(76)

    def submit() -> None:
        birth_date = _parse_date(born.text()) if born.text().strip() else None
        details = (name.text(), code.text(), birth_date, sex.currentData(), notes.toPlainText())
        save(Patient(*details, id=patient.id))

    fields = {
        tr("Name"): name,
        tr("Patient ID"): code,
        tr("Date of birth"): born,
        tr("Sex"): sex,
        tr("Notes"): notes,
    }
    Form(
        parent, tr("Edit patient") if patient.id else tr("New patient"), fields, tr("Save"), submit
    ).open()


def ask_date(parent: QWidget, day: date, save: Callable[[date], object]) -> None:
    field = _date_field(day)
    Form(
        parent,
        tr("Date of the visit"),
        {tr("Date"): field},
        tr("Save"),
        lambda: save(_parse_date(field.text())),
    ).open()


def ask_choice(
    parent: QWidget, title: str, options: list[str], verb: str, choose: Callable[[int], object]
) -> None:
    field = choice(dict(enumerate(options)))
    Form(parent, title, {tr("Choose one"): field}, verb, lambda: choose(field.currentData())).open()


def ask_language(parent: QWidget, notify: Callable[[str, str], None]) -> None:
    field = choice(languages(data_folder()), window_language())

    def save() -> None:
        say = set_window_language(field.currentData())
        notify(say(msg("The language changes when Kinecog is next started.")), "neutral")

    Form(parent, tr("Language"), {tr("Of this computer's window"): field}, tr("Save"), save).open()


def ask_recording_file(parent: QWidget) -> Path | None:
    kinds = tr("Recordings (*.mcap *.skeleton *.csv *.tsv *.txt *.xlsx *.xls);;All files (*)")
    name, _ = QFileDialog.getOpenFileName(parent, tr("Choose a recording"), "", kinds)
    return Path(name) if name else None


def ask_report_file(parent: QWidget, suggestion: str) -> Path | None:
    return ask_save_file(parent, tr("Save the report"), suggestion)


def ask_save_file(parent: QWidget, title: str, suggestion: str) -> Path | None:
    """A file of the same kind as the suggested name."""
    suffix = Path(suggestion).suffix
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    start = str(Path(documents) / suggestion)
    name, _ = QFileDialog.getSaveFileName(
        parent, shown(title), start, f"{suffix[1:].upper()} (*{suffix})"
    )
    if not name:
        return None
    # The dialog has asked about replacing the name as typed, and no other.
    completed = Path(name + suffix)
    return Path(name) if Path(name).suffix or completed.exists() else completed


def _date_field(day: date | None) -> QLineEdit:
    field = QLineEdit(day.isoformat() if day else "")
    field.setPlaceholderText(tr("YYYY-MM-DD"))
    return field


def _parse_date(text: str) -> date:
    """Year first only: 03/04/1941 is March to some and April to others."""
    parts = text.strip().replace("/", "-").replace(".", "-").split("-")
    try:
        year, month, day = map(int, parts)
        if len(parts[0]) == 4:
            return date(year, month, day)
    except (ValueError, OverflowError):
        pass
    raise ClinicError("Write the date as year-month-day, such as 1944-03-27.")
