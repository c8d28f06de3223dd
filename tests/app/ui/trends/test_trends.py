from datetime import date, datetime, timedelta

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from app.clinic.data.reports import notes_of
from app.clinic.records import Patient
from app.ui.visit.visit_page import VisitPage
from app.workflows.visit import visits
from assessment.tasks import get_task
from tests.support.builders import pdf_pages, simulated


@pytest.fixture
def user(start):
    """At the second of two visits, in which the patient is slower and has a stick."""
    user = start()
    clinic = user.page.shell.clinic
    patient = clinic.save_patient(Patient("Test One", "T-1", date(1948, 1, 1), "female"))
    late = ["seated", "wait 2", *get_task("tug").simulation[1:]]
    for days, recording in ((200, simulated()), (1, simulated(moves=late, step_length_m=0.35))):
        visit = clinic.start_visit(patient.id, datetime.now().astimezone() - timedelta(days))
        attempt = clinic.add_recording(visit, "tug", recording)
    visits.note_conditions(clinic, attempt, "Stick", "")
    user.window.open_page(VisitPage(user.page.shell, visit))
    user.settle()
    return user


def choose(user, choice, text):
    choice.setCurrentIndex(index := choice.findText(text))
    choice.activated.emit(index)
    user.settle()


def test_trends_lead_to_two_visits_replayed_from_the_same_event(user):
    user.press("Trends")
    for expected in ("Possibly worse", "Walking aid changed: none, then Stick.", "Not judged"):
        assert expected in user.reads()
    user.press("Replay side by side")
    page = user.page
    assert "Walking aid changed" in user.reads()
    choose(user, page.moment, "Turn")
    turns_s = [next(e.start_s for e in p.analysis.events if e.name == "turn") for p in page.panes]
    assert turns_s[1] - turns_s[0] > 2
    for _ in range(3):
        user.key(Qt.Key.Key_Right)
    choose(user, page.shown, "Pelvis height")
    assert [pane.time_s for pane in page.panes] == pytest.approx([t + 0.1 for t in turns_s])
    left, right = (pane.rows()[1].viewRange() for pane in page.panes)
    assert left[1] == pytest.approx(right[1])
    assert left[0][0] - turns_s[0] == pytest.approx(right[0][0] - turns_s[1])
    user.key(Qt.Key.Key_Home)
    assert [pane.time_s for pane in page.panes] == pytest.approx([0, 0], abs=0.02)
    assert user.window.height() <= 700


def test_notes_are_kept_and_signing_fixes_the_report(user, tmp_path, monkeypatch):
    path, visit = tmp_path / "report.pdf", user.page.visit
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    user.press("Notes and signing")
    user.page.notes.setPlainText("Walks <b>with</b> a stick now.")
    user.press("Sign…")
    user.press("Sign")
    assert "Signed" in user.reads().splitlines()
    user.press("Visit")
    assert "Walks <b>with</b> a stick now." in user.reads()
    user.press("Export PDF")
    assert "Signed by" in pdf_pages(path)[0] and "a stick now." in pdf_pages(path)[0]

    user.press("Notes and signing")
    user.page.notes.setPlainText("Changed my mind.")
    user.press("Save the patient's page…")
    assert "cannot be compared fairly" in pdf_pages(path)[0]
    assert "Visit changed since" in user.reads()
    assert notes_of(user.page.shell.clinic, visit).for_report == "Changed my mind."
