import shutil
import threading
import time

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from app.clinic.storage.recordings import RecordingFiles
from app.workflows.running import feeds
from app.workflows.visit import visits
from assessment.capture.replay import ReplaySource
from assessment.protocols.guided import Phase
from tests.support.builders import pdf_pages, simulated, write_csv

CONTROL = Qt.KeyboardModifier.ControlModifier
NAME = "<b>Zoë</b> 王"


def answer_file_dialog(monkeypatch, kind, path):
    monkeypatch.setattr(QFileDialog, f"get{kind}FileName", lambda *_: (str(path), ""))


@pytest.fixture
def user(start):
    """At a new patient's first visit."""
    user = start()
    assert "Add your first patient" in user.reads()
    user.press("New patient")
    user.fill(NAME, "K-7", "1944-03-27", "Female")
    user.press("New visit")
    return user


@pytest.fixture
def fast_time(monkeypatch):
    monkeypatch.setattr(
        feeds,
        "ReplaySource",
        lambda recording: ReplaySource(recording, lambda: 8 * time.monotonic()),
    )


def reach(user, phase):
    user.qtbot.waitUntil(lambda: user.page.runner.guided.phase is phase, timeout=60_000)
    user.settle()


def test_new_patient_import_replay_export_restart(user, start, data, tmp_path, monkeypatch):
    trial = shutil.copyfile(data / "skeleton/tug/trial01.csv", tmp_path / "trial.csv")
    answer_file_dialog(monkeypatch, "Open", trial)
    user.press("Import…")
    total_s = user.page.results.tasks[0].analysis.measures["total_time"].value
    assert total_s == pytest.approx(11.667, abs=0.5)
    assert f"{total_s:.1f} s" in user.reads() and "Good recording" in user.reads()

    user.press("Replay")
    replay = user.page
    assert NAME in user.reads() and "ID K-7" in user.reads()
    seated_m = replay.views[0].joints_m[0, 1]
    replay.slider.setValue(120)
    user.press("Frame ›")
    assert [cursor.value() for cursor in replay.plots.cursors] == pytest.approx([121 / 30] * 4)
    assert all(view.joints_m[0, 1] > seated_m + 0.3 for view in replay.views)
    replay.speed.setCurrentText("4×")
    user.press("Play")
    user.qtbot.waitUntil(lambda: replay.slider.value() == replay.slider.maximum(), timeout=30_000)
    user.qtbot.mouseClick(replay.plots.viewport(), Qt.MouseButton.LeftButton)
    assert replay.slider.value() / replay.slider.maximum() == pytest.approx(0.47, abs=0.05)
    user.key(Qt.Key.Key_Home)
    user.qtbot.mouseClick(replay.slider, Qt.MouseButton.LeftButton)
    assert replay.slider.value() / replay.slider.maximum() == pytest.approx(0.5, abs=0.01)
    user.press("Visit")

    user.choose(user.page.tasks, 0)
    summary = user.reads()
    risk = f"{user.page.results.scores[0].score.probability:.0%}"
    assert risk in summary and "Fell in the past year" in summary
    answer_file_dialog(monkeypatch, "Save", tmp_path / "report")
    user.press("Export PDF")
    first_page = pdf_pages(tmp_path / "report.pdf")[0]
    assert all(text in first_page for text in ("<b>Zoë</b>", "王", risk, f"{total_s:.1f} s"))

    user.window.close()
    trial.unlink()
    again = start()
    again.choose(again.page.visits, 0)
    assert sorted(again.reads().split("\n")) == sorted(summary.split("\n"))


def test_a_guided_task_with_redo(user, fast_time):
    user.press("Record")
    assert "When I say go" in user.reads() and not user.can_press("Start")
    user.press("Simulated person")
    user.qtbot.waitUntil(lambda: bool(user.can_press("Start")), timeout=60_000)
    user.key(Qt.Key.Key_Space)
    user.qtbot.waitUntil(lambda: "Ready" not in user.reads(), timeout=30_000)
    reach(user, Phase.RECORDING)
    user.qtbot.waitUntil(lambda: user.page.runner.guided.elapsed_s > 1.5, timeout=60_000)
    assert np.isfinite(user.page.views[1].joints_m).all()
    user.press("Stop")
    assert "The recording is unusable" in user.reads()

    user.press("Redo")
    user.press("Start")
    reach(user, Phase.FINISHED)
    assert "The recording is good" in user.reads()
    user.press("Done")
    assert "Simulated" in user.reads() and "Total time" in user.reads()
    user.press("Earlier attempts…")
    user.fill()
    assert "Unusable recording" in user.reads()


def test_closing_the_window_mid_task_keeps_what_was_recorded(user, start, fast_time, tmp_path):
    user.press("Record")
    user.drop(write_csv(tmp_path / "tug.csv", simulated()))
    user.press("Start")
    user.qtbot.waitUntil(lambda: user.page.runner.guided.elapsed_s > 3, timeout=60_000)
    user.window.close()
    again = start()
    again.choose(again.page.visits, 0)
    assert again.page.results.tasks[0].analysis.duration_s > 3


def test_a_recording_that_cannot_be_saved_says_so_and_can_be_redone(user, fast_time, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    user.press("Record")
    user.press("Simulated person")
    with monkeypatch.context() as patch:
        patch.setattr(RecordingFiles, "create", full_disk)
        user.press("Start")
        reach(user, Phase.FINISHED)
        assert "could not be saved" in user.reads()
    user.press("Redo")
    user.press("Start")
    reach(user, Phase.FINISHED)
    assert "The recording is good" in user.reads()


@pytest.mark.parametrize("from_the_guided_task", [False, True])
def test_skipping_needs_a_reason(user, from_the_guided_task):
    if from_the_guided_task:
        user.press("Record")
    user.press("Skip…")
    user.fill("")
    assert "Give the reason" in user.reads()
    user.fill("Dizzy today")
    user.settle()
    assert "Skipped" in user.reads() and "Dizzy today" in user.reads()


def test_a_file_dropped_on_the_summary_asks_for_its_task(user, tmp_path):
    user.choose(user.page.tasks, 0)
    user.drop(write_csv(tmp_path / "walk.csv", simulated("natural-walk")))
    user.fill("Natural walk")
    assert "Step length\n0.55 m" in user.reads()


def test_a_wrong_file_is_named_and_leaves_no_visit_behind(user, tmp_path):
    (tmp_path / "empty.csv").touch()
    user.drop(tmp_path / "empty.csv")
    assert "empty.csv: the file is empty" in user.reads()
    user.key(Qt.Key.Key_Escape)
    assert "No visit yet" in user.reads()


def test_long_work_runs_off_the_windows_thread_and_can_be_cancelled(user, tmp_path, monkeypatch):
    threads = []

    def slow_read(task, path, on_progress):
        threads.append(threading.current_thread())
        for _ in range(1000):
            on_progress(0.3)
            time.sleep(0.01)

    monkeypatch.setattr(visits, "read_for_task", slow_read)
    answer_file_dialog(monkeypatch, "Open", tmp_path / "long.csv")
    user.press("Import…", wait=False)
    user.qtbot.waitUntil(lambda: bool(threads), timeout=30_000)
    assert "Importing long.csv" in user.reads() and not user.can_press("Record")
    user.press("Cancel")
    assert threads != [threading.main_thread()]
    assert "Cancelled" in user.reads() and "Not done yet" in user.reads()


def test_redating_a_visit_changes_the_age_that_counts(user, tmp_path):
    user.drop(write_csv(tmp_path / "tug.csv", simulated()))
    user.menu("More", "Change date")
    user.fill("03/04/2020")
    assert "year-month-day" in user.reads()
    user.fill("2020-04-03")
    assert "Visit of 3 April 2020" in user.reads() and "for ages 70–79" in user.reads()


def test_search_and_edit_by_keyboard(start):
    user = start(demo=True)
    user.key(Qt.Key.Key_F, CONTROL)
    user.qtbot.keyClicks(user.page.search, "frail")
    assert user.page.patients.count() == 1 and "ID DEMO-4" in user.reads()
    user.key(Qt.Key.Key_E, CONTROL)
    user.fill("Renamed")
    assert user.window.subject_name.text() == "Renamed"
    user.qtbot.keyClicks(user.page.search, "zzz")
    assert "Nobody matches" in user.reads() and "DEMO-4" not in user.reads()


def test_the_demo_is_labelled_apart_and_fits_a_small_screen(start):
    user = start(demo=True)
    user.choose(user.page.visits, 0)
    assert "all patients are simulated" in user.reads()
    assert {score.simulated for score in user.page.results.scores if score.score} == {True}
    assert "of at least 30 labelled patients" in user.reads()
    user.choose(user.page.tasks, 1)
    for action in ("Replay", "Redo"):
        user.press(action)
        smallest = user.window.minimumSizeHint()
        assert smallest.width() <= 1280 and smallest.height() <= 680
        user.press("Visit")
    assert start().page.patients.count() == 0
