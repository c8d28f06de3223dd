"""Hiding the records while nobody is there. Work under way goes on behind it."""

from collections.abc import Callable

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QGuiApplication, QWindow
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QStackedWidget, QWidget
from shiboken6 import isValid

from app.clinic.data import unfinished
from app.clinic.security import accounts
from app.clinic.security.keyring import Credentials
from app.clinic.store import Clinic
from app.ui.access.idle import IdleClock
from app.ui.access.panels import SignIn
from app.ui.widgets.language import tr

FORGOTTEN_TASK_S = 3600  # a task's page on which nothing has been done or recorded for so long
_CHECK_MS = 1000


class ScreenLock(QStackedWidget):
    """Shows `content`, or else the sign-in. The demo never locks."""

    operator_changed = Signal()

    def __init__(self, clinic: Clinic, content: QWidget, in_task: Callable[[], bool]) -> None:
        super().__init__()
        self._clinic, self._in_task = clinic, in_task
        self.addWidget(content)
        self.clock = IdleClock(self)
        self._hidden: list[QDialog] = []
        self._operator_id = ""
        if clinic.key is not None:
            application = QGuiApplication.instance()
            assert isinstance(application, QGuiApplication)
            application.focusWindowChanged.connect(self._follow)
            timer = QTimer(self, interval=_CHECK_MS)
            timer.timeout.connect(self.check)
            timer.start()

    @property
    def locked(self) -> bool:
        return self.count() > 1

    def check(self) -> None:
        if self.locked:
            self._hide_dialogs()
        elif not self.isVisible() or self.clock.idle_s < 60 * min(accounts.LOCK_MINUTES):
            return
        elif not self._in_task():
            if self.clock.idle_s >= 60 * accounts.lock_minutes(self._clinic):
                self.lock()
        elif unfinished.unfinished_attempts(self._clinic):
            self.clock.restart()
        elif self.clock.idle_s >= FORGOTTEN_TASK_S:
            self.lock()

    def lock(self) -> None:
        if self.locked or self._clinic.key is None:
            return
        operator = self._clinic.operator
        self._operator_id = operator.id
        advice = tr("Sign in to go on where you were. A colleague can sign in too.")
        sign_in = SignIn(tr("Kinecog is locked"), advice, self._enter, self._recover, operator.name)
        self.setCurrentIndex(self.addWidget(sign_in))
        self._hide_dialogs()
        sign_in.turn_to(0)

    def _follow(self, window: QWindow | None) -> None:
        self.clock.watch(window)
        if self.locked:  # work that ends behind the lock may open a dialog
            self._hide_dialogs()

    def _hide_dialogs(self) -> None:
        if (menu := QApplication.activePopupWidget()) is not None:
            menu.close()
        for dialog in self.window().findChildren(QDialog):
            if dialog.isVisible() and isinstance(dialog, QFileDialog):
                dialog.reject()
            elif dialog.isVisible():
                self._hidden.append(dialog)
                dialog.hide()

    def _enter(self, credentials: Credentials) -> None:
        accounts.switch_operator(self._clinic, credentials)
        self._unlock()

    def _recover(self, recovery_key: str, new: Credentials) -> None:
        accounts.recover_open(self._clinic, recovery_key, new)
        self._unlock()

    def _unlock(self) -> None:
        sign_in = self.currentWidget()
        assert sign_in is not None
        self.removeWidget(sign_in)
        sign_in.deleteLater()
        self.clock.restart()
        is_same = self._clinic.operator.id == self._operator_id
        hidden, self._hidden = self._hidden, []
        for dialog in filter(isValid, hidden):
            if is_same:
                dialog.show()
            else:
                dialog.reject()
        if not is_same:
            self.operator_changed.emit()
