"""What opens before the window does: the first start, or signing in."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtWidgets import QApplication, QDialog, QProgressDialog

from app.clinic.security import accounts
from app.clinic.security.keyring import Credentials
from app.clinic.store import Clinic
from app.errors import Cancelled
from app.ui.access.panels import SignIn, first_start_panel
from app.ui.backups.restoring import RestoreDialog
from app.ui.widgets.basics import button, column, label
from app.ui.widgets.language import shown, tr
from app.workflows.admin.clinics import clinic_folder
from assessment.progress import OnProgress
from messages import msg

_ENCRYPTING = msg("Encrypting the recordings that were stored before, once…")


class Gate(QDialog):
    """Once it is accepted, `clinic` is open and signed in."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Kinecog")
        self.clinic: Clinic | None = None
        self._folder = clinic_folder()
        self.setLayout(layout := column())
        self._sign_in = SignIn(
            tr("Sign in to Kinecog"),
            tr("The records are encrypted."),
            self._enter,
            self._recover,
            other_buttons=[button("Restore a backup…", self.restore)],
        )
        self._first_start = first_start_panel(
            self._set_up, [button("Restore a backup…", self.restore)]
        )
        self._restored = label(tr("The backup is restored. Sign in to it."), "notice", tone="good")
        self._restored.hide()
        layout.addWidget(self._restored)
        layout.addWidget(self._sign_in)
        layout.addWidget(self._first_start)
        self.resize(640, 600)
        self._show_what_is_due()

    def restore(self) -> None:
        dialog = RestoreDialog(self)
        dialog.accepted.connect(self._show_restored)
        dialog.open()

    def _show_restored(self) -> None:
        self._restored.show()
        self._show_what_is_due()

    def _show_what_is_due(self) -> None:
        is_set_up = accounts.is_set_up(self._folder)
        # In this order, or the window would grow to hold both.
        self._first_start.setVisible(not is_set_up)
        self._sign_in.setVisible(is_set_up)
        if is_set_up:
            self._sign_in.turn_to(0)
        else:
            self._first_start.focus_first_empty()

    def _set_up(self, credentials: Credentials) -> None:
        if accounts.is_set_up(self._folder):  # an earlier try was cut short after making the keys
            return self._enter(credentials)
        with showing_progress(_ENCRYPTING) as on_progress:
            return self._opened(accounts.set_up(self._folder, credentials, on_progress))

    def _enter(self, credentials: Credentials) -> None:
        with showing_progress(_ENCRYPTING) as on_progress:
            self._opened(accounts.sign_in(self._folder, credentials, on_progress))

    def _recover(self, recovery_key: str, new: Credentials) -> None:
        with showing_progress(_ENCRYPTING) as on_progress:
            self._opened(accounts.recover(self._folder, recovery_key, new, on_progress))

    def _opened(self, clinic: Clinic) -> None:
        self.clinic = clinic
        self.accept()


@contextmanager
def showing_progress(title: str) -> Iterator[OnProgress]:
    """For work before the window is there. If it is cancelled, the next start goes on with it."""
    progress = QProgressDialog(shown(title), tr("Cancel"), 0, 100)
    progress.setWindowTitle("Kinecog")
    progress.reset()  # else it shows itself after a while, even with nothing to report

    def show(share: float) -> None:
        progress.show()
        progress.setValue(min(99, round(100 * share)))
        QApplication.processEvents()
        if progress.wasCanceled():
            raise Cancelled

    try:
        yield show
    finally:
        progress.hide()
