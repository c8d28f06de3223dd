"""Showing a new recovery key, to be printed and put away."""

import html
from datetime import date
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, Qt
from PySide6.QtGui import QFontDatabase, QPdfWriter, QTextDocument
from PySide6.QtWidgets import QDialog, QWidget

from app.clinic.security import accounts
from app.clinic.store import Clinic
from app.ui.widgets import dialogs, language
from app.ui.widgets.basics import STRETCH, button, check_box, column, label, row
from app.ui.widgets.language import tr
from assessment.recording.files import replacing
from messages import long_date, msg

_WHY = msg(
    "If every administrator forgets their password, only this key opens the records and their "
    "backups. Nobody else can, not even Kinecog's makers. Whoever has it can read everything, so "
    "keep it locked away, and not on this computer."
)
_HOW = msg(
    "To use it, start Kinecog and choose “Forgot the password?”. It replaces any earlier key, "
    "except for the backups that were made before it."
)


class RecoveryKeyDialog(QDialog):
    """Makes the key. Unless somebody confirms having it, the next start makes another."""

    def __init__(self, parent: QWidget, clinic: Clinic) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("The recovery key"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setFixedWidth(640)
        self.key = accounts.new_recovery_key(clinic)
        shown = label(self.key, "notice", wrap=False, tone="neutral")
        family = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        shown.setStyleSheet(f"font-family: '{family}'; font-size: 21px; padding: 18px 0")
        shown.setAlignment(Qt.AlignmentFlag.AlignCenter)
        shown.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._outcome = label(role="small")
        self.kept = check_box("I have printed it, or written it down", False)
        done = button("Continue", self.accept, role="primary")
        done.setEnabled(False)
        self.kept.toggled.connect(done.setEnabled)
        self.accepted.connect(lambda: accounts.confirm_recovery_key(clinic))
        buttons = row(
            button("Print…", self._print), button("Save as PDF…", self.save_as_pdf), STRETCH, done
        )
        parts = (label(tr("Keep this recovery key"), "heading"), label(_WHY), shown, self._outcome)
        self.setLayout(column(*parts, self.kept, buttons, spacing=14, margin=24))

    def _sheet(self) -> QTextDocument:
        sheet = QTextDocument(self)
        made = tr("Made on {day}", long_date(date.today()))
        texts = tr("Kinecog recovery key"), made, self.key, _WHY, _HOW
        # untranslated: markup
        page = '<h1>{}</h1><p>{}</p><p style="font-size: 18pt"><br>{}<br></p><p>{}</p><p>{}</p>'
        sheet.setHtml(page.format(*(html.escape(language.shown(text)) for text in texts)))
        return sheet

    def _print(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter  # finding printers is slow

        printer = QPrinter()
        if QPrintDialog(printer, self).exec():
            self._sheet().print_(printer)

    def save_as_pdf(self) -> None:
        if path := dialogs.ask_save_file(self, tr("Save the key"), "kinecog-recovery-key.pdf"):
            self._outcome.setText(self._write(path))

    def _write(self, path: Path) -> str:
        pdf = QBuffer()  # Qt's writer does not report a file that it cannot write
        pdf.open(QIODevice.OpenModeFlag.WriteOnly)
        self._sheet().print_(QPdfWriter(pdf))
        try:
            with replacing(path) as stream:
                stream.write(pdf.data().data())
        except OSError as error:
            return tr("{path} cannot be written ({cause}).", path, error.strerror)
        return tr("Saved as {path}. Print it, and then delete the file.", path)
