import time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPlainTextEdit

from app.clinic import audit
from app.clinic.data import consents, unfinished
from app.clinic.records import Patient
from app.clinic.roles import Role
from app.clinic.security import accounts
from app.clinic.security.keyring import Credentials, Keyring
from app.clinic.store import new_attempt
from app.ui.access.panels import Panel
from app.ui.access.recovery_key import RecoveryKeyDialog
from app.ui.families import family_of
from app.ui.patients.patient_actions import OtherPatient
from app.ui.shell.gate import Gate
from app.ui.widgets import dialogs
from app.ui.widgets.dialogs import Form
from assessment.tasks import get_task
from tests.support.builders import ADMINISTRATOR, pdf_pages

COLLEAGUE = Credentials("Test Researcher", "words of a colleague")


def shown(parent, kind):
    (one,) = (each for each in parent.findChildren(kind) if each.isVisible())
    return one


def submit(parent, *texts):
    panel = shown(parent, Panel)
    for field, text in zip(panel.fields.values(), texts, strict=True):
        field.setText(text)
    QTest.keyClick(field, Qt.Key.Key_Return)
    return panel.problem.text()


@pytest.fixture
def wait_minutes(monkeypatch):
    real, ahead_s = time.time, [0]
    monkeypatch.setattr(time, "time", lambda: real() + ahead_s[0])

    def wait(user, minutes):
        ahead_s[0] += 60 * minutes
        user.window.screen_lock.check()
        return user.window.screen_lock.locked

    return wait


def test_first_start_then_a_forgotten_password(qtbot, themed, tmp_path, monkeypatch):
    name, password = ADMINISTRATOR.name, ADMINISTRATOR.password
    qtbot.addWidget(gate := Gate())
    gate.show()
    assert "differ" in submit(gate, name, password, password + "!")
    submit(gate, name, password, password)
    dialog = RecoveryKeyDialog(gate, gate.clinic)
    monkeypatch.setattr(dialogs, "ask_save_file", lambda *_: tmp_path / "key.pdf")
    dialog.save_as_pdf()
    key = dialog.key
    assert key in pdf_pages(tmp_path / "key.pdf")[0] and accounts.needs_recovery_key(gate.clinic)
    dialog.accept()
    assert not accounts.needs_recovery_key(gate.clinic)
    gate.clinic.close()

    qtbot.addWidget(gate := Gate())
    gate.show()
    assert "wrong" in submit(gate, name, "not the password") and gate.clinic is None
    shown(gate, Panel).parent().turn_to(1)
    submit(gate, key, name, COLLEAGUE.password, COLLEAGUE.password)
    assert Keyring(gate.clinic.folder).unlock(Credentials(name, COLLEAGUE.password))
    gate.clinic.close()


def test_an_idle_screen_hides_all_and_gives_it_back(start, visit, wait_minutes):
    user = start()
    user.window.activateWindow()
    user.qtbot.waitUntil(user.window.isActiveWindow, timeout=30_000)
    assert not wait_minutes(user, 9)
    QTest.keyClick(user.window.windowHandle(), Qt.Key.Key_Shift)
    assert not wait_minutes(user, 9)
    user.press("Edit")
    shown(user.window, Form).fields["Name"].setText("Half typed")
    assert wait_minutes(user, 2)
    assert "Test One" not in user.reads() and not user.can_press("Save")
    user.key(Qt.Key.Key_Return, Qt.KeyboardModifier.ControlModifier)  # would start a visit
    assert user.page.shell.clinic.visits(visit.patient_id) == [visit]

    assert "wrong" in submit(user.window, ADMINISTRATOR.name, "not the password")
    submit(user.window, ADMINISTRATOR.name, ADMINISTRATOR.password)
    form = shown(user.window, Form)
    assert form.fields["Name"].text() == "Half typed" and form.isModal()


def test_it_never_locks_during_a_task(start, visit, wait_minutes):
    user, task = start(), get_task("tug")
    shell = user.page.shell
    shell.open_page(family_of(task).record_page(shell, visit, task))
    user.settle()
    user.menu(ADMINISTRATOR.name, "Lock")
    assert not wait_minutes(user, 30)
    unfinished.begin_attempt(shell.clinic, attempt := new_attempt(visit, "tug"))
    assert not wait_minutes(user, 600)
    unfinished.end_attempt(shell.clinic, attempt.id, keep=False)
    assert not wait_minutes(user, 59) and wait_minutes(user, 2)  # left open, and forgotten


def test_a_colleague_takes_over_with_their_own_role(start, visit):
    user = start()
    user.menu("Clinic", "Operators")
    user.press("Add an operator…")
    shown(user.window, Form).fields["Role"].setCurrentIndex(1)
    user.fill(COLLEAGUE.name, "", COLLEAGUE.password, COLLEAGUE.password)
    user.menu(ADMINISTRATOR.name, "Lock")
    submit(user.window, COLLEAGUE.name, COLLEAGUE.password)
    assert user.page.shell.clinic.operator.role == Role.RESEARCHER
    user.press("New visit")
    assert "A researcher may not change records" in user.reads()
    user.menu("Clinic", "Audit log")
    assert "may not manage" in user.reads()


def test_consent_moving_merging_and_erasing(start, clinic, visit):
    def choose_other(text):
        other = shown(user.window, OtherPatient)
        other.search.setText(text)
        user.choose(other.found, 0)
        user.fill()

    second, third = (clinic.save_patient(Patient(f"Test {name}")) for name in ("Two", "Zero"))
    user = start()
    user.qtbot.waitUntil(
        lambda: audit.entries(clinic, visit.patient_id)[0].act == "view", timeout=30_000
    )
    user.menu("More", "Consent")
    user.fill("Given", "Not asked", "Refused or withdrawn", "Her son")
    assert "assessment yes · video not asked · research no" in user.reads()
    assert consents.consent_of(clinic, visit.patient_id, "assessment").given_by == "Her son"

    user.menu("More", "Move")
    user.fill()
    assert "Choose the other patient" in user.reads()
    choose_other("two")
    assert [each.id for each in clinic.visits(second.id)] == [visit.id]
    user.menu("More", "Merge")
    choose_other("zero")
    assert [each.id for each in clinic.visits(third.id)] == [visit.id]

    user.menu("More", "Erase")
    user.fill("T-1")
    assert "not this patient's ID" in user.reads()
    user.fill(third.code)
    assert "No backup" in shown(user.window, QPlainTextEdit).toPlainText()
    user.press("Close")
    assert [patient.name for patient in clinic.all_patients()] == ["Test One"]
    user.menu("Clinic", "Audit log")
    assert "The log is intact" in user.reads()
    rows = [user.page.table.topLevelItem(index) for index in range(3)]
    assert "patient erased" in [row.text(5) for row in rows]
