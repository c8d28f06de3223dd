"""A visit's notes, its reports, and signing."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QFrame, QPlainTextEdit, QVBoxLayout, QWidget

from app.clinic.data import reports as stored
from app.clinic.data.reports import Notes, SignedReport
from app.clinic.records import Visit
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import REFUSALS
from app.report.stationery import PAPERS
from app.results.text import wording
from app.results.visit import VisitResults
from app.ui.page import Page, Shell
from app.ui.visit.letterhead_dialog import ask_letterhead
from app.ui.widgets import dialogs
from app.ui.widgets.basics import (
    STRETCH,
    Item,
    Scroller,
    button,
    card,
    choice,
    column,
    label,
    pill,
    row,
)
from app.ui.widgets.language import tr
from app.workflows.visit import export, guidance, letterhead, reports
from app.workflows.visit.letterhead import Printing
from assessment.language import catalogues
from assessment.progress import OnProgress
from messages import long_date, msg

_SAVE_AFTER_MS = 4000  # without typing


class ReportPage(Page):
    back_label = msg("Visit")

    def __init__(self, shell: Shell, visit: Visit, results: VisitResults) -> None:
        super().__init__(shell)
        self._clinic, self._visit, self._results = shell.clinic, visit, results
        self._saving = QTimer(self, singleShot=True, interval=_SAVE_AFTER_MS)
        self._saving.timeout.connect(self._save)
        notes, printing = stored.notes_of(self._clinic, visit), letterhead.printing_of(self._clinic)
        self.notes = self._editor(tr("Notes for the report"), notes.for_report)
        self.message = self._editor(tr("Message to the patient"), notes.for_patient)
        self._language_problem = ""
        languages = self._languages()
        self.language = self._choice(tr("Language of the report"), languages, printing.language)
        self.patient_language = self._choice(
            tr("Language of the patient's page"), languages, printing.patient_language
        )
        self.paper = self._choice(tr("Paper"), {paper: paper for paper in PAPERS}, printing.paper)
        self._signed = Scroller()
        self._signed.setFixedWidth(340)
        self.setLayout(self._layout())

    def entered(self) -> None:
        self._show_signed()
        self.notes.setFocus()
        if self._language_problem:
            self.shell.notify(self._language_problem, "doubtful")

    def leaving(self) -> None:
        self._store()

    def _layout(self) -> QVBoxLayout:
        may = self._clinic.operator.may
        draft = partial(self._export, "draft", reports.export_draft)
        plain = partial(self._export, "patient", reports.export_patient_page)
        sign = button("Sign…", self._ask_to_sign, role="primary")
        sign.setEnabled(may(Act.CHANGE))
        heading = button("Clinic's name and logo…", lambda: ask_letterhead(self, self._clinic))
        heading.setEnabled(may(Act.MANAGE))
        report = card(
            label(tr("Notes for the report"), "heading"),
            self.notes,
            row(self.language, STRETCH, button("Save a draft…", draft, "Ctrl+P"), sign),
        )
        room = tr("Up to {most} characters, printed above the results.", stored.MAX_MESSAGE_LENGTH)
        patient = card(
            row(label(tr("Message to the patient"), "heading"), label(room, "small", wrap=False)),
            self.message,
            row(self.patient_language, STRETCH, button("Save the patient's page…", plain)),
        )
        writing = column(report, patient, spacing=14)
        writing.setStretch(0, 3)
        writing.setStretch(1, 2)
        title = tr("Report of {day}", long_date(self._visit.started_at))
        top = row(label(title, "title", wrap=False), STRETCH, heading, self.paper)
        return column(top, row(writing, self._signed, spacing=20), spacing=14, margin=24)

    def _editor(self, name: str, text: str) -> QPlainTextEdit:
        editor = QPlainTextEdit()
        editor.setPlainText(text)
        editor.setAccessibleName(name)
        editor.setTabChangesFocus(True)
        editor.setReadOnly(not self._clinic.operator.may(Act.CHANGE))
        editor.textChanged.connect(self._saving.start)
        return editor

    def _languages(self) -> dict[str, str]:
        try:
            return guidance.languages(self._clinic)
        except REFUSALS as refusal:
            self._language_problem = str(refusal)
            return catalogues.languages()

    def _choice(self, name: str, titles: dict[str, str], chosen: str) -> QComboBox:
        field = choice(titles, chosen, name)
        field.setToolTip(name)
        field.setMinimumWidth(130)
        return field

    def _store(self) -> None:
        self._saving.stop()
        choices = (self.language, self.patient_language, self.paper)
        letterhead.set_printing(self._clinic, Printing(*(each.currentData() for each in choices)))
        if not self.notes.isReadOnly():
            notes = Notes(self.notes.toPlainText(), self.message.toPlainText())
            stored.set_notes(self._clinic, self._visit, notes)

    def _save(self) -> bool:
        try:
            self._store()
        except REFUSALS as refusal:
            self.shell.notify(str(refusal), "unusable")
            return False
        self._show_signed()
        return True

    def _show_signed(self) -> None:
        items: list[Item] = [label(tr("Signed reports"), "heading")]
        signed = stored.signed_reports(self._clinic, self._visit)
        if not signed:
            advice = tr("None yet. A signed report is kept as it is, whatever changes later.")
            items.append(label(advice, "muted"))
        for report in signed:
            language = self.language.itemText(self.language.findData(report.language))
            details = label(f"{language or report.language}, {report.paper}", "small")
            save = button("Save…", partial(self._export_signed, report))
            items.append(card(*_signature(report), row(details, STRETCH, save)))
        self._signed.show_items(*items, STRETCH)

    def _ask_to_sign(self) -> None:
        def sign() -> None:
            work = partial(reports.sign_report, self._clinic, self._visit, self._results)
            self.shell.jobs.run(tr("Signing the report"), work, lambda _: self._show_signed())

        if self._save():
            terms = label(
                tr(
                    "You sign as {name}. The report is then kept exactly as it is. After a "
                    "correction you can sign again, and both are kept.",
                    self._clinic.operator.name,
                )
            )
            fields: dict[str, QWidget] = {tr("Read the draft first"): terms}
            dialogs.Form(self, tr("Sign the report"), fields, tr("Sign"), sign).open()

    def _export(self, kind: str, write: Callable[..., None]) -> None:
        if self._save():
            self._write(kind, partial(write, self._clinic, self._visit, self._results))

    def _export_signed(self, report: SignedReport) -> None:
        self._write(
            "signed", lambda path, _: reports.export_signed(self._clinic, self._visit, report, path)
        )

    def _write(self, kind: str, write: Callable[[Path, OnProgress], None]) -> None:
        if path := dialogs.ask_report_file(self, export.report_file_name(self._results, kind)):
            self.shell.jobs.run(
                tr("Writing the report"),
                partial(write, path),
                lambda _: self.shell.notify(tr("The report is saved as {path}", path), "good"),
            )


def report_cards(clinic: Clinic, visit: Visit) -> list[QFrame]:
    """For the visit's summary: its notes and its signature, if it has either."""
    signed = reports.current_signature(clinic, visit) or next(
        iter(stored.signed_reports(clinic, visit)), None
    )
    items = _signature(signed) if signed else []
    if notes := stored.notes_of(clinic, visit).for_report:
        items += [label(tr("Clinician's notes"), "heading"), label(notes)]
    return [card(*items)] if items else []


def _signature(report: SignedReport) -> list[Item]:
    state = (tr("Signed"), "good") if report.current else (tr("Visit changed since"), "doubtful")
    signed = f"{report.signature.name} · " + wording.date_and_time(report.signature.signed_at)
    return [row(pill(*state), STRETCH), label(signed)]
