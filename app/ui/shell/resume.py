"""At the start: the offer to go on with a visit that a crash or a power cut broke off."""

from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from app.clinic.data import unfinished
from app.results.text.backup_wording import moment
from app.ui.page import Shell
from app.ui.visit.visit_page import VisitPage
from app.ui.widgets.basics import STRETCH, button, column, label, row
from app.ui.widgets.language import tr
from app.workflows.running.recovery import recover
from app.workflows.visit.visits import subject_of


def offer_to_resume(window: QWidget, shell: Shell) -> None:
    """Recovers what was being recorded, and offers the visit that was open last."""
    if not (interrupted := recover(shell.clinic)):
        return
    last = interrupted[0]
    dialog = QDialog(window)
    dialog.setWindowTitle(tr("Resume the visit?"))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setMinimumWidth(520)

    def answer(resume: int) -> None:
        for each in interrupted:
            unfinished.mark_closed(shell.clinic, each.visit.id)
        if resume:
            shell.show_subject(subject_of(last.patient, date.today()))
            shell.open_page(VisitPage(shell, last.visit))

    when = moment(last.visit.started_at)
    lines = [
        tr(
            "Kinecog stopped during the visit of {name} ({code}) on {when}.",
            last.patient.name,
            last.patient.code,
            when,
        )
    ]
    lines += [
        tr(
            "{title}: the first {duration:.0f} s were recovered. Redo it if it was not finished.",
            title,
            duration_s,
        )
        for title, duration_s in last.recovered
    ]
    lines.append(tr("Everything that was finished before is saved."))
    resume = button("Resume the visit", dialog.accept, role="primary")
    buttons = row(STRETCH, button("Not now", dialog.reject), resume)
    heading = label(tr("Resume the visit?"), "heading")
    dialog.setLayout(column(heading, *map(label, lines), buttons, spacing=14, margin=24))
    resume.setDefault(True)
    resume.setFocus()
    dialog.finished.connect(answer)
    dialog.open()
