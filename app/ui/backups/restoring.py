"""Restoring a backup, while no clinic is open."""

from contextlib import ExitStack

from PySide6.QtWidgets import QDialog, QFileDialog, QLayout, QLineEdit, QProgressBar, QWidget

from app.clinic.backup.backup_file import SUFFIX
from app.clinic.security.keyring import Credentials
from app.errors import ClinicError
from app.results.text.backup_wording import damage_in_words, moment
from app.ui.access.panels import password_field
from app.ui.backups.path_field import PathField
from app.ui.widgets.basics import STRETCH, button, column, label, panel, restyle, row
from app.ui.widgets.jobs import Jobs
from app.ui.widgets.language import shown, tr
from app.workflows.admin.clinics import clinic_folder
from app.workflows.admin.restore import (
    Access,
    Restore,
    Restored,
    holds_a_clinic,
    sign_in_to_replace,
)
from assessment.progress import OnProgress
from messages import joined, msg

RESTORE_NEXT = "restore_next"  # a property of a window that closes in order to restore

_FILE, _KEY = msg("Backup file"), msg("Recovery key, only if no password of that day is known")
_OF_BACKUP = (msg("Administrator, on the day of the backup"), msg("Their password then"))
_OF_PRESENT = (msg("Administrator of the present clinic"), msg("Their password now"))
_WITH_KEY = msg("With it, the name and password above become a new administrator's")


class RestoreDialog(QDialog):
    """It verifies the backup first, and restores only once its contents are confirmed."""

    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Restore a backup"))
        self.setFixedWidth(680)
        self._replaces = holds_a_clinic(clinic_folder())
        self._held = ExitStack()
        self._verified: Restore | None = None
        self.file = PathField(self._choose_file)
        self.fields = {_KEY: QLineEdit(placeholderText=_WITH_KEY)}
        rows = [_labelled(_FILE, self.file), self._ask(*_OF_BACKUP)]
        rows.append(_labelled(_KEY, self.fields[_KEY]))
        if self._replaces:
            rows.append(self._ask(*_OF_PRESENT))
        self._form = panel(column(*rows))
        self.outcome = label(role="notice")
        self._progress = QProgressBar(textVisible=False)
        self._progress.setAccessibleName(tr("Progress"))
        self.confirm = button("Verify the backup", self._go_on, role="primary")
        self.confirm.setDefault(True)
        advice = label(tr("Nothing changes until all of the backup is verified, and you confirm."))
        buttons = row(STRETCH, button("Cancel", self.reject), self.confirm)
        heading = label(tr("Restore a backup"), "heading")
        parts = (heading, advice, self._form, self.outcome, self._progress, buttons)
        self.setLayout(column(*parts, margin=24))
        self.outcome.hide()
        self._progress.hide()
        self.file.setFocus()
        self.jobs = Jobs(self)
        self.jobs.progressed.connect(lambda share: self._progress.setValue(round(100 * share)))
        self.jobs.ended.connect(lambda: self._show_working(False))
        self.jobs.failed.connect(lambda text: self._say(text, "unusable"))

    def done(self, result: int) -> None:
        self.jobs.shut_down()
        self._held.close()
        super().done(result)

    def _ask(self, name: str, password: str) -> QLayout:
        self.fields |= {name: QLineEdit(), password: password_field()}
        return row(*(_labelled(title, self.fields[title]) for title in (name, password)))

    def _typed(self, name: str, password: str) -> Credentials:
        return Credentials(self.fields[name].text(), self.fields[password].text())

    def _choose_file(self) -> str:
        kinds = tr("Kinecog backups (*{suffix});;All files (*)", SUFFIX)
        return QFileDialog.getOpenFileName(self, tr("Choose a backup"), "", kinds)[0]

    def _go_on(self) -> None:
        verified, self._verified = self._verified, None
        try:
            if verified is None:
                self._verify()
            else:
                verified.complete()
                self.accept()
        except ClinicError as refusal:
            self._show_working(False)
            self._say(str(refusal), "unusable")

    def _verify(self) -> None:
        folder = clinic_folder()
        restore = self._held.enter_context(Restore(self.file.path(tr("a backup file")), folder))
        access = Access(self._typed(*_OF_BACKUP), self.fields[_KEY].text().strip() or None)
        present = self._typed(*_OF_PRESENT) if self._replaces else None

        def work(on_progress: OnProgress) -> Restored:
            known = sign_in_to_replace(folder, present) if present else []
            return restore.prepare(access, known, on_progress)

        self._show_working(True)
        self.jobs.run(tr("Verifying"), work, lambda restored: self._offer(restore, restored))

    def _offer(self, restore: Restore, restored: Restored) -> None:
        self._verified, findings = restore, restored.findings
        lines = [
            tr(
                "The backup of {moment} is whole, and holds {counts}.",
                moment(restored.made_at),
                findings.counts,
            )
        ]
        if findings.problems:
            lines.append(
                tr(
                    "{damage} The first: {problems}",
                    damage_in_words(findings),
                    findings.problems[0],
                )
            )
        if restored.set_aside:
            lines.append(
                tr(
                    "It takes the present clinic's place, so whatever was saved since is no longer "
                    "shown. The present clinic is kept in {set_aside}.",
                    restored.set_aside,
                )
            )
        self._form.hide()
        self.confirm.setText(tr("Restore"))
        self.confirm.setFocus()
        self._say(joined("\n\n", lines), "doubtful" if len(lines) > 1 else "good")

    def _show_working(self, working: bool) -> None:
        self._form.show()
        self.confirm.setText(tr("Verify the backup"))
        self._progress.setValue(0)
        self._progress.setVisible(working)
        self.outcome.hide()
        for widget in (self._form, self.confirm):
            widget.setEnabled(not working)

    def _say(self, text: str, tone: str) -> None:
        self.outcome.setText(text)
        restyle(self.outcome, tone=tone)
        self.outcome.show()
        if layout := self.layout():
            layout.activate()
            self.resize(self.width(), layout.totalHeightForWidth(self.width()))


def _labelled(title: str, field: QWidget) -> QLayout:
    (field.focusProxy() or field).setAccessibleName(shown(title))
    return column(label(title, "small"), field, spacing=4)
