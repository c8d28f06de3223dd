from datetime import date

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QWidget

from app.clinic.records import Patient
from app.ui.replay.replay_page import ReplayPage
from app.ui.tasks import runner_page
from app.ui.tasks.dual import task_page
from app.ui.tasks.dual.question_view import QuestionView
from app.ui.tasks.dual.results import result_widgets
from app.workflows.running.dual_task import earlier_analysis
from tests.support.dual_task import TASK, whole_session


class Room:
    """The task's page, on a clock that the test turns."""

    def __init__(self, user, monkeypatch):
        self.user, self.now_s, self.shell = user, 0.0, user.page.shell
        monkeypatch.setattr(task_page.DualTaskPage, "clock", staticmethod(lambda: self.now_s))
        patient = self.shell.clinic.save_patient(Patient("Test", "T-1", date(1944, 1, 1)))
        self.visit = self.shell.clinic.start_visit(patient.id)
        self.spoken = []
        self.shell.voice.muted = True
        self.shell.voice.captioned.connect(self.spoken.append)

    def enter(self):
        self.page = task_page.DualTaskPage(self.shell, self.visit, TASK)
        self.shell.open_page(self.page)
        self.user.settle()
        self.user.press("Simulated person")
        self.wait(0.5)

    def wait(self, seconds):
        for _ in range(round(2 * seconds)):
            self.now_s += 0.5
            self.page.poll()
            QApplication.processEvents()

    def send(self, kind, key, repeat=False):
        event = QKeyEvent(kind, key, Qt.KeyboardModifier.NoModifier, "", repeat)
        QApplication.sendEvent(self.user.page, event)

    def tap(self, key):
        self.user.key(key)
        self.wait(2)

    def saved(self):
        return earlier_analysis(self.shell.clinic, self.visit, TASK)


@pytest.fixture
def room(start, monkeypatch):
    return Room(start(), monkeypatch)


def test_buttons_touch_and_the_clinician_answer_and_leaving_keeps_the_trial(room):
    room.enter()
    room.page.trials.buttons[1].click()
    room.wait(8)
    assert room.spoken == ["Stand still and answer the sums."]
    first = room.page.view.scene.question
    room.send(QEvent.Type.KeyPress, Qt.Key.Key_Left)
    for _ in range(4):  # held down, past the next question
        room.wait(0.5)
        room.send(QEvent.Type.KeyPress, Qt.Key.Key_Left, repeat=True)
    room.send(QEvent.Type.KeyRelease, Qt.Key.Key_Left)
    room.tap(Qt.Key.Key_2)
    option = room.page.view.option_area("left").center().toPoint()
    room.user.qtbot.mouseClick(room.page.view, Qt.MouseButton.LeftButton, pos=option)
    room.user.press("Stop")
    room.wait(0.5)
    assert "Trial 1 was interrupted" in room.user.reads() and room.user.can_press("Redo trial 1")
    room.shell.go_back()

    (run,) = room.saved().detail.runs
    assert run.interruption == "The clinician stopped it."
    assert run.phases[0].asked[0].question == first
    answers = [(a.answer.side, a.answer.by) for a in run.phases[0].asked if a.answer]
    assert answers == [("left", "button"), ("right", "clinician"), ("left", "touch")]


def test_practice_alone_leaves_no_attempt(room):
    room.enter()
    room.user.press("Start")
    room.wait(2)
    assert room.page.view.scene.heading == "Practice"
    room.shell.go_back()
    assert room.saved() is None


def test_one_trial_of_a_saved_task_is_redone_alone(room):
    before = whole_session()
    room.shell.clinic.add_recording(room.visit, TASK.name, before.recording)
    room.enter()
    room.page.trials.buttons[3].click()
    room.wait(103)
    room.user.settle()
    assert "Saved. The recording is good." in room.user.reads()
    assert [run.number for run in room.saved().detail.runs] == [0, 1, 2, 3, 3]


def test_a_mapped_button_is_tested_kept_and_outranks_a_shortcut(room):
    room.enter()
    room.user.press("Answer buttons…")
    room.user.press("Change")
    room.user.key(Qt.Key.Key_Space)
    for _ in range(3):  # a bounce
        room.send(QEvent.Type.KeyPress, Qt.Key.Key_Right)
        room.send(QEvent.Type.KeyRelease, Qt.Key.Key_Right)
    assert "Right: 1" in room.user.reads() and "0 left, 2 right" in room.user.reads()
    room.shell.go_back()
    assert "answers with the keys Space and Right" in room.user.reads()

    room.wait(0.5)
    room.page.trials.buttons[1].click()
    room.wait(8)
    room.user.key(Qt.Key.Key_Space)
    assert (room.page.runner.session.chosen, room.page.runner.state.name) == ("left", "RUNNING")


def test_the_patients_own_screen_shows_the_question(room, monkeypatch):
    monkeypatch.setattr(runner_page, "other_screen", QWidget.screen)
    room.enter()
    room.page.trials.buttons[1].click()
    room.wait(8)
    near, far = sorted(room.page.findChildren(QuestionView), key=QWidget.isWindow)
    assert far.isWindow() and far.scene.question is near.scene.question is not None
    far.touched.emit("right")
    assert room.page.runner.session.chosen == "right"


def test_replay_shows_each_question_with_its_answer_and_results_show_the_costs(room):
    analysis = whole_session()
    page = ReplayPage(room.shell, analysis)
    room.shell.open_page(page)
    asked = analysis.detail.counted[2].phases[2].asked[3]
    page.slider.setValue(round(30 * asked.start_s) + 5)
    scene = page.findChild(QuestionView).scene
    assert (scene.question, scene.chosen) == (asked.question, asked.answer.side)
    assert scene.heading.startswith("Trial 2, both")

    costs, _ = result_widgets(analysis)
    plot = next(each for each in costs.findChildren(QWidget) if hasattr(each, "listDataItems"))
    overall = [axis[0] for axis in plot.listDataItems()[0].getData()]
    assert overall == [analysis.measures[f"{each}_cost"].value for each in ("stepping", "thinking")]
