"""Running the schedule behind the window, which stays in use."""

import time
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QWidget

from app.errors import ClinicError
from app.results.text.backup_wording import damage_in_words, reminder
from app.ui.page import Shell
from app.ui.widgets.jobs import Jobs
from app.ui.widgets.language import tr
from app.workflows.admin.backup import AlreadyBackingUp, Backup, back_up_if_due, is_due
from assessment.progress import OnProgress

_LOOK_EVERY_MS = 5000
_WATCH_EVERY_MS = 200
_RETRY_AFTER_S = 3600


class ScheduledBackups(QObject):
    """It pauses, and says nothing, during a task: the disk and the screen are the task's."""

    def __init__(self, window: QWidget, shell: Shell, in_task: Callable[[], bool]) -> None:
        super().__init__(window)
        self._shell, self._in_task = shell, in_task
        self._paused = self._reminded = False
        self._not_before_s = 0.0
        self._unsaid: tuple[str, str] | None = None
        self.jobs = Jobs(self)
        self.jobs.failed.connect(self._failed)
        self._timer = QTimer(self, interval=_LOOK_EVERY_MS)
        self._timer.timeout.connect(self.look)
        self._timer.start()
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Close:
            self.jobs.shut_down()  # it is still due at the next start
        return False

    def look(self) -> None:
        self._paused = self._in_task()
        if not (self._paused or self.jobs.busy or self._shell.jobs.busy or self._shell.demo):
            with suppress(ClinicError):  # the pages report a store that fails
                self._act()
        self._timer.setInterval(_WATCH_EVERY_MS if self.jobs.busy else _LOOK_EVERY_MS)

    def _act(self) -> None:
        clinic = self._shell.clinic
        if self._unsaid:
            self._shell.notify(*self._unsaid)
            self._unsaid, self._reminded = None, True
        elif time.monotonic() >= self._not_before_s and is_due(clinic):
            self.jobs.run(tr("Backing up"), self._back_up, self._done)
        elif not self._reminded:
            self._reminded = True
            if text := reminder(clinic):
                self._shell.notify(text, "doubtful")

    def _back_up(self, on_progress: OnProgress) -> Backup | None:
        def giving_way(share: float) -> None:
            on_progress(share)
            while self._paused:
                time.sleep(_WATCH_EVERY_MS / 1000)
                on_progress(share)  # it raises once the window closes

        with suppress(AlreadyBackingUp):
            return back_up_if_due(self._shell.clinic, giving_way)
        return None

    def _done(self, backup: Backup | None) -> None:
        if backup and backup.findings.problems:
            advice = tr("Clinic, Backups, Verify says where.")
            self._unsaid = damage_in_words(backup.findings) + " " + advice, "unusable"

    def _failed(self, cause: str) -> None:
        self._not_before_s = time.monotonic() + _RETRY_AFTER_S
        text = tr("The scheduled backup failed, and is tried again in an hour. {cause}", cause)
        self._unsaid = text, "unusable"
