import sys
import threading
from contextlib import closing

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QPushButton

from app.clinic.backup import backups
from app.clinic.backup.backups import Schedule
from app.error_log import log_path
from app.ui.backups.restoring import RESTORE_NEXT, RestoreDialog
from app.ui.families import family_of
from app.ui.shell.gate import Gate
from app.ui.shell.unexpected import UnexpectedErrors
from app.ui.widgets import dialogs
from app.workflows.admin.backup import back_up
from assessment.tasks import get_task
from tests.support.builders import ADMINISTRATOR, first_or_later_start, simulated


@pytest.fixture
def drive(tmp_path):
    (folder := tmp_path / "drive").mkdir()
    return folder


def test_back_up_verify_and_leave_to_restore(start, clinic, visit, drive, monkeypatch):
    attempt = clinic.add_recording(visit, "walk-3m", simulated("walk-3m"))
    monkeypatch.setattr(dialogs, "ask_save_file", lambda *_: drive / "a.kcbackup")
    user = start()
    user.menu("Clinic", "Backups")
    user.press("Back up now…")
    assert "Backed up 1 patient, 1 visit and 1 recording" in user.reads()
    assert f"by hand: {drive / 'a.kcbackup'}" in user.reads()
    user.press("Verify")
    assert "All is sound" in user.reads()
    clinic.recordings.path(attempt.id).unlink()
    user.press("Verify")
    assert "Patient T-1" in user.reads() and "the recording is missing" in user.reads()
    user.press("Restore a backup…")
    assert not user.window.isVisible() and user.window.property(RESTORE_NEXT)


def test_the_schedule_runs_behind_the_window_but_not_in_a_task(start, clinic, visit, drive):
    user = start()
    user.menu("Clinic", "Backups")
    user.press("Set the schedule…")
    user.fill(str(drive / "unplugged"))
    assert "Is its drive connected?" in user.reads()
    shell, task, scheduled = user.page.shell, get_task("tug"), user.window.scheduled_backups
    user.fill(str(drive))
    shell.open_page(family_of(task).record_page(shell, visit, task))
    scheduled.look()
    assert not scheduled.jobs.busy and not list(drive.iterdir())
    shell.go_back()
    user.settle()
    user.qtbot.waitUntil(lambda: scheduled.look() or scheduled.jobs.busy, timeout=30_000)
    assert user.can_press("Verify")
    user.qtbot.waitUntil(lambda: not scheduled.jobs.busy, timeout=30_000)
    assert list(drive.iterdir()) == [backups.last_backup(clinic).path]


def test_a_scheduled_backup_that_fails_says_so(start, clinic, drive):
    backups.set_schedule(clinic, Schedule(drive))
    drive.rmdir()
    user = start()
    look = user.window.scheduled_backups.look
    user.qtbot.waitUntil(lambda: look() or "backup failed" in user.reads(), timeout=30_000)
    assert "Is its drive connected?" in user.reads() and not drive.exists()


def test_restoring_at_the_first_start(qtbot, themed, clinic, visit, drive, tmp_path, monkeypatch):
    path = back_up(clinic, drive).path
    monkeypatch.setenv("KINECOG_HOME", str(tmp_path / "new machine"))
    qtbot.addWidget(gate := Gate())
    gate.show()
    next(
        b for b in gate.findChildren(QPushButton) if b.isVisible() and "Restore" in b.text()
    ).click()
    dialog = gate.findChild(RestoreDialog)
    dialog.file.setText(f'"{path}"')
    _, name, password = dialog.fields.values()
    name.setText(ADMINISTRATOR.name)
    for typed, expected in (("a wrong one", "is wrong"), (ADMINISTRATOR.password, "1 patient")):
        password.setText(typed)
        dialog.confirm.click()
        qtbot.waitUntil(lambda: not dialog.jobs.busy, timeout=30_000)
        assert expected in dialog.outcome.text()
    assert not (tmp_path / "new machine" / "clinic").exists()
    dialog.confirm.click()
    assert any(b.isVisible() and b.text() == "Sign in" for b in gate.findChildren(QPushButton))
    assert gate.height() < 700  # it fits a small laptop's screen
    with closing(first_or_later_start()) as restored:
        assert restored.visits(visit.patient_id) == [visit]


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_keeps_the_visit_and_logs_no_name(start, clinic, visit, monkeypatch):
    def fail():
        raise KeyError(clinic.patient(visit.patient_id).name)

    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    attempt = clinic.add_recording(visit, "walk-3m", simulated("walk-3m"))
    user = start()
    user.choose(user.page.visits, 0)
    page = user.page
    UnexpectedErrors(user.window).window = user.window
    for cause in (
        lambda: QTimer.singleShot(0, fail),
        lambda: threading.Thread(target=fail).start(),
        lambda: user.window.jobs.run("Failing", lambda _: fail(), print),
    ):
        cause()
        user.qtbot.waitUntil(lambda: "went wrong (KeyError)" in user.reads(), timeout=30_000)
        user.press("Dismiss")
        assert user.page is page and page.isEnabled()
    assert clinic.attempts(visit) == {"walk-3m": [attempt]}
    log = log_path().read_text()
    assert log.count("\nKeyError") == 3 and "Test One" not in log
