"""Opening the window."""

import os
import sys

from PySide6.QtWidgets import QApplication, QMessageBox

from app.errors import ClinicError
from app.ui.jobs import explain
from app.ui.main_window import MainWindow
from app.ui.theme import apply_theme
from app.workflows.clinics import open_clinic

_DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def run_window(*, demo: bool) -> int:
    # Qt would abort the process, with a message that names no remedy.
    if sys.platform == "linux" and not any(map(os.environ.get, _DISPLAY_VARIABLES)):
        raise ClinicError("there is no display to open the window on; `kinecog analyze` needs none")
    application = QApplication(["kinecog"])
    apply_theme(application)
    try:
        clinic = open_clinic(demo=demo)
    except ClinicError as refusal:
        if not sys.stderr.isatty() and application.platformName() != "offscreen":
            QMessageBox.critical(None, "Kinecog", str(refusal))  # started from an icon
        raise
    window = MainWindow(clinic, demo=demo)
    sys.excepthook = lambda _kind, error, _trace: window.notify(explain(error), "unusable")
    window.show()
    try:
        return application.exec()
    finally:
        clinic.close()
