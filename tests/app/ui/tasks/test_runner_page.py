"""What every family of tasks gets from the one runner, as a clinician meets it."""

import re
import shutil
import threading
import time
from dataclasses import replace
from functools import partial

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from app.clinic.records import Patient
from app.clinic.storage.recordings import RecordingFiles
from app.ui.tasks.dual.keys import ROLES, save_keys
from app.ui.tasks.motor import narrator
from app.ui.tasks.runner_page import RunnerPage
from app.ui.tasks.wearable import monitor_page
from app.ui.visit.visit_page import VisitPage
from app.workflows.running import feeds
from app.workflows.running.recorder import AttemptRecorder
from app.workflows.running.runner import RunState
from assessment.recording.logs.dual_task_log import DualMark
from assessment.recording.mcap.streaming import COMMIT_S
from assessment.tasks import get_task
from tests.support.dual_task import whole_session

Key = Qt.Key
FAMILIES = pytest.mark.parametrize("name", ["tandem-stand", "trail", "dual-task", "freezing"])


class Room:
    """A visit with a simulated patient, on a clock that the test turns."""

    def __init__(self, user, name, monkeypatch):
        self.user, self.task, self.now_s = user, get_task(name), 0.0
        clock = lambda: self.now_s  # noqa: E731
        monkeypatch.setattr(RunnerPage, "clock", staticmethod(clock))
        monkeypatch.setattr(feeds, "ReplaySource", partial(feeds.ReplaySource, clock=clock))
        monkeypatch.setattr(monitor_page, "Replay", partial(monitor_page.Replay, clock=clock))
        monkeypatch.setattr(narrator, "_LISTENING_S", 1e9)
        self.shell = replace(user.page.shell, demo=True)  # whose sources are simulated
        self.shell.voice.muted = True
        self.clinic = self.shell.clinic
        self.visit = self.clinic.start_visit(self.clinic.save_patient(Patient("Test One")).id)

    def enter(self):
        self.shell.open_page(VisitPage(self.shell, self.visit))
        self.user.settle()
        self.user.page.tasks.select(self.task)
        self.user.key(Key.Key_R, Qt.KeyboardModifier.ControlModifier)
        self.page = self.user.page
        self.until(lambda: self.page.main.isEnabled())

    def until(self, condition):
        limit_s = self.now_s + 200
        while not condition():
            assert self.now_s < limit_s
            self.now_s += 1 / 30 if self.task.name == "trail" else 0.1  # one image to a poll
            self.page.poll()
            QApplication.processEvents()

    def key(self, key):
        """It goes to the window in front, which in the dot game is the patient's."""
        window = getattr(self.page, "patient_window", None)
        if window is None or not window.isVisible():
            self.user.key(key)
            return
        self.user.qtbot.waitUntil(window.isActiveWindow)
        self.user.qtbot.keyClick(window, key)
        self.user.settle()

    def record(self):
        """From the presenter's forward key, until some seconds are under way."""
        self.until(lambda: self.page.state is RunState.READY)
        self.key(Key.Key_PageDown)
        assert self.page.state is RunState.RUNNING and not self.user.can_press("Skip…")
        self.until(lambda: self.page.runner.recorder and self.page.runner.recorder.started)
        end_s = self.now_s + 4
        self.until(lambda: self.now_s > end_s)

    def finish(self):
        if self.task.name == "dual-task":  # which a stop only interrupts
            self.key(Key.Key_B)
            assert "was interrupted" in self.user.reads()
            self.key(Key.Key_PageDown)
            self.until(lambda: self.page.state is RunState.FINISHED)
            self.user.settle()
        else:
            self.key(Key.Key_PageDown)

    def attempts(self):
        return self.clinic.attempts(self.visit).get(self.task.name, [])


@pytest.fixture
def room(start, name, monkeypatch):
    room = Room(start(), name, monkeypatch)
    if name == "dual-task":  # one short trial is left to do
        recording = whole_session().recording
        last = [m.time_s for m in recording.markers if m.name == DualMark.TRIAL][-1]
        markers = tuple(m for m in recording.markers if m.time_s < last)
        room.clinic.add_recording(room.visit, name, replace(recording, markers=markers))
    return room


@FAMILIES
def test_every_family_has_keys_saving_redo_recovery_and_skip(
    room, start, home, tmp_path, monkeypatch
):
    user, before, threads = room.user, len(room.attempts()), []
    finish = AttemptRecorder.finish
    monkeypatch.setattr(
        AttemptRecorder,
        "finish",
        lambda self: threads.append(threading.current_thread()) or finish(self),
    )
    room.enter()
    room.record()
    room.finish()
    assert "Saved. The recording is" in user.reads() and user.can_press("Done")
    assert len(threads) == 1 and threads[0] is not threading.main_thread()
    assert len(room.attempts()) == before + 1

    room.key(Key.Key_PageUp)
    assert "Saved." not in user.reads() and not user.can_press("Done")
    room.record()
    # A crash leaves the folder as it is at this moment, once the recorder has caught up.
    recorder = room.page.runner.recorder
    user.qtbot.waitUntil(lambda: not recorder.waiting, timeout=30_000)
    time.sleep(3 * COMMIT_S)
    shutil.copytree(home, tmp_path / "crashed", ignore=shutil.ignore_patterns("*.lock"))
    crashed_id = room.attempts()[0].id

    room.key(Key.Key_B)
    assert room.page.state is not RunState.RUNNING
    user.press("Skip…")
    user.fill("Pain")
    user.settle()
    assert user.page.results.of(room.task).skip_reason == "Pain"

    monkeypatch.setenv("KINECOG_HOME", str(tmp_path / "crashed"))
    again = start()
    seconds = re.search(rf"{re.escape(room.task.title)}: the first (\d+) s were", again.reads())
    assert int(seconds[1]) >= 3
    again.press("Resume the visit")
    result = again.page.results.of(room.task)
    assert result.attempt.id == crashed_id and result.analysis.simulated


@FAMILIES
def test_a_save_that_fails_says_so_and_costs_no_earlier_attempt(room, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    before = room.attempts()
    monkeypatch.setattr(RecordingFiles, "create", full_disk)
    room.enter()
    room.record()
    room.finish()
    assert "could not be saved. The disk is full" in room.user.reads()
    assert room.page.redo.isEnabled() and room.attempts() == before


@pytest.mark.parametrize("name", ["dual-task"])
@pytest.mark.parametrize(
    "keys",
    [
        (Key.Key_Left, Key.Key_Right, Key.Key_B, Key.Key_Period),
        (Key.Key_PageUp, Key.Key_PageDown, Key.Key_Space, Key.Key_F5),
    ],
)
def test_an_answer_never_starts_stops_or_restarts_the_dual_task(room, keys):
    save_keys(room.clinic, {role: key.value for role, key in zip(ROLES, keys, strict=True)})
    room.enter()
    runner = room.page.runner

    def answers_leave(state):
        for key in keys:
            room.key(key)
            assert (room.user.page, room.page.runner, runner.state) == (room.page, runner, state)

    answers_leave(RunState.READY)
    room.user.press("Go on")
    room.until(lambda: runner.session.question)
    answers_leave(RunState.RUNNING)
    room.until(lambda: runner.state is RunState.FINISHED)
    room.user.settle()
    answers_leave(RunState.FINISHED)
