"""At the start: the offer to go on with a visit that a crash or a power cut broke off."""

from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from app.clinic.data import unfinished
from app.results.text.wording import long_date
from app.ui.page import Shell
from app.ui.visit.visit_page import VisitPage
from app.ui.widgets.basics import STRETCH, button, column, label, row
from app.workflows.running.recovery import recover
from app.workflows.visit.visits import subject_of


def offer_to_resume(window: QWidget, shell: Shell) -> None:
    """Recovers what was being recorded, and offers the visit that was open last."""
    if not (interrupted := recover(shell.clinic)):
        return
    last = interrupted[0]
    dialog = QDialog(window)
    dialog.setWindowTitle("Resume the visit?")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setMinimumWidth(520)

    def answer(resume: int) -> None:
        for each in interrupted:
            unfinished.mark_closed(shell.clinic, each.visit.id)
        if resume:
            shell.show_subject(subject_of(last.patient, date.today()))
            shell.open_page(VisitPage(shell, last.visit))

    when = f"{long_date(last.visit.started_at)}, {last.visit.started_at:%H:%M}"
    lines = [
        f"Kinecog stopped during the visit of {last.patient.name} ({last.patient.code}) on {when}."
    ]
    lines += [
        f"{title}: the first {duration_s:.0f} s were recovered. Redo it if it was not finished."
        for title, duration_s in last.recovered
    ]
    lines.append("Everything that was finished before is saved.")
    resume = button("Resume the visit", dialog.accept, role="primary")
    buttons = row(STRETCH, button("Not now", dialog.reject), resume)
    heading = label("Resume the visit?", "heading")
    dialog.setLayout(column(heading, *map(label, lines), buttons, spacing=14, margin=24))
    resume.setDefault(True)
    resume.setFocus()
    dialog.finished.connect(answer)
    dialog.open()
