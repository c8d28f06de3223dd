"""The audit log, of the clinic or of one patient."""

from datetime import datetime

from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from app import palette
from app.clinic.records import Patient
from app.clinic.roles import Act
from app.ui.page import Page, Shell
from app.ui.widgets.basics import column, label, restyle
from app.ui.widgets.language import shown, tr
from app.workflows.admin.audit_review import AuditReview, review_log
from messages import joined, long_date, msg, recalled

_SHOWN = 2000
_COLUMNS = (msg("Entry"), msg("When"), msg("Operator"), msg("Act"), msg("Patient ID"), msg("What"))
# untranslated: a style sheet
_STYLE = f"""
QTreeView {{ background: {palette.PAPER}; border: 1px solid {palette.LINE}; }}
QTreeView::item {{ padding: 5px 18px 5px 5px; }}
QHeaderView::section {{ background: {palette.CANVAS}; border: none; padding: 8px;
    font-weight: bold; }}
"""


class AuditPage(Page):
    back_label = msg("Patients")

    def __init__(self, shell: Shell, patient: Patient | None) -> None:
        super().__init__(shell)
        self._patient = patient
        self._verdict = label(tr("Not checked yet."), "notice", tone="neutral")
        self.table = QTreeWidget()
        self.table.setRootIsDecorated(False)
        self.table.setUniformRowHeights(True)
        self.table.setAccessibleName(tr("Audit log"))
        self.table.setHeaderLabels([shown(each) for each in _COLUMNS])
        self.table.setStyleSheet(_STYLE)
        title = label(tr("Audit log of this patient") if patient else tr("Audit log"), "title")
        hint = tr("The newest first, and at most {count}. “kinecog audit” prints them all.", _SHOWN)
        parts = (title, self._verdict, self.table, label(hint, "small"))
        self.setLayout(column(*parts, spacing=14, margin=24))

    def entered(self) -> None:
        if self._patient is None:
            self.shell.show_subject(None)
        self.shell.jobs.run(
            tr("Checking the audit log"),
            lambda _: review_log(self.shell.clinic, self._patient, _SHOWN),
            self._show,
        )

    def _show(self, review: AuditReview) -> None:
        intact = tr(
            "The log is intact. Its seal is {seal}: note it down now and then, and “kinecog audit "
            "--seal” shows later that nothing before it was rewritten.",
            review.seal,
        )
        self._verdict.setText(joined(" ", review.problems[:5]) or intact)
        restyle(self._verdict, tone="unusable" if review.problems else "good")
        self.table.clear()
        for entry in review.entries:
            act = msg(str(entry.act).replace("_", " "))
            cells = (
                entry.number,
                _when(entry.at),
                entry.operator,
                act,
                entry.patient,
                recalled(entry.what),
            )
            QTreeWidgetItem(self.table, [shown(str(cell)) for cell in cells])
        for index in range(len(_COLUMNS) - 1):
            self.table.resizeColumnToContents(index)
        self.table.setFocus()


def open_audit_log(shell: Shell, patient: Patient | None = None) -> None:
    if shell.allows(Act.MANAGE):
        shell.open_page(AuditPage(shell, patient))


def _when(text: str) -> str:
    try:
        at = datetime.fromisoformat(text)
    except (TypeError, ValueError):  # a log that was tampered with must still show
        return text
    return long_date(at.date()) + f", {at:%H:%M:%S}"
