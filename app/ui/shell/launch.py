"""Opening the window."""

import os
import sys
from contextlib import closing

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from app.clinic.roles import Act
from app.clinic.security.accounts import needs_recovery_key
from app.clinic.store import Clinic
from app.error_log import explain
from app.errors import Cancelled, ClinicError
from app.ui.access.recovery_key import RecoveryKeyDialog
from app.ui.backups.restoring import RESTORE_NEXT
from app.ui.shell.gate import Gate, showing_progress
from app.ui.shell.main_window import MainWindow
from app.ui.shell.unexpected import UnexpectedErrors
from app.ui.widgets.language import shown, speak_as_chosen, tr
from app.ui.widgets.theme import apply_theme
from app.workflows.admin.clinics import open_clinic

_DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def run_window(*, demo: bool) -> int:
    # Qt would abort the process, with a message that names no remedy.
    if sys.platform == "linux" and not any(map(os.environ.get, _DISPLAY_VARIABLES)):
        raise ClinicError("there is no display to open the window on; `kinecog analyze` needs none")
    application = QApplication(["kinecog"])
    apply_theme(application)
    errors = UnexpectedErrors(application)
    try:
        speak_as_chosen(application)
        restore_first = False
        while True:
            with closing(_open(demo, restore_first)) as clinic:
                restore_first = _show_until_closed(clinic, demo, errors)
            if not restore_first:
                return 0
    except Cancelled:
        return 0
    except Exception as error:
        text = explain(error)
        is_seen = sys.stderr is not None and sys.stderr.isatty()
        if not is_seen and application.platformName() != "offscreen":
            QMessageBox.critical(None, "Kinecog", shown(text))  # started from an icon
        raise ClinicError(text) from error


def _show_until_closed(clinic: Clinic, demo: bool, errors: UnexpectedErrors) -> bool:
    """True if it was closed in order to restore a backup."""
    window = errors.window = MainWindow(clinic, demo=demo)
    window.show()
    if needs_recovery_key(clinic) and clinic.operator.may(Act.MANAGE):
        RecoveryKeyDialog(window, clinic).open()
    QApplication.exec()
    errors.window = None
    window.deleteLater()
    return bool(window.property(RESTORE_NEXT))


def _open(demo: bool, restore_first: bool) -> Clinic:
    if demo:
        with showing_progress(tr("Simulating the demo's patients, once…")) as on_progress:
            return open_clinic(demo=True, on_progress=on_progress)
    gate = Gate()
    if restore_first:
        QTimer.singleShot(0, gate, gate.restore)
    gate.exec()
    if gate.clinic is None:
        raise Cancelled
    return gate.clinic
