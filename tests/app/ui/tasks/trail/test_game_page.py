from datetime import datetime, timedelta

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.clinic.records import Patient
from app.results.charts import trail_picture
from app.ui.tasks.trail.trail_view import TrailView
from app.ui.visit.visit_page import VisitPage
from app.workflows.visit import export
from assessment.protocols.trail.game import GameStage
from assessment.tasks import get_task
from tests.support.builders import pdf_pages, simulated, values

TRAIL = get_task("trail")


class Table:
    """The game's page on a clock of the test's own, so that a slow computer changes nothing."""

    def __init__(self, user, earlier=None):
        self.user, self.now_s = user, 0.0
        user.settle()
        shell = user.page.shell
        patient = shell.clinic.save_patient(Patient("Test One"))
        if earlier is not None:
            last_year = datetime.now().astimezone() - timedelta(days=365)
            shell.clinic.add_recording(
                shell.clinic.start_visit(patient.id, last_year), "trail", earlier
            )
        self.visit_page = VisitPage(shell, shell.clinic.start_visit(patient.id))
        shell.open_page(self.visit_page)
        user.settle()
        self.visit_page.tasks.select(TRAIL)
        user.press("Record")
        self.page = user.page
        self.page.clock = lambda: self.now_s
        self.said, self.chimes = [], []
        shell.voice.muted = True
        shell.voice.captioned.connect(self.said.append)
        shell.voice.chimed.connect(self.chimes.append)

    @property
    def game(self):
        return self.page.runner.game

    def start(self, device, part_b=False):
        self.page.options.device.setCurrentText(device)
        self.page.options.part_b.setChecked(part_b)
        self.wait(0.1)
        self.user.press("Start")
        self.screen = self.page.patient_window
        assert self.screen.isFullScreen()

    def wait(self, seconds):
        for _ in range(round(30 * seconds)):
            self.now_s += 1.001 / 30
            self.page.poll()

    def pixel(self, point):
        board = self.screen.board
        return (board.topLeft() + board.width() * QPointF(*point)).toPoint()

    def move_to(self, dot):
        goal = self.game.referee.board.centres[dot]
        start = (0.5, 0.3) if self.screen.pointer is None else self.screen.pointer
        for point in np.linspace(start, goal, 13)[1:]:
            self.now_s += 1 / 30
            QTest.mouseMove(self.screen.windowHandle(), self.pixel(point))
            self.page.poll()
        self.wait(1.0 if dot == 0 else 0.3)

    def play_board(self, reach):
        self.wait(1.6)
        for dot in range(len(self.game.referee.board.dots)):
            reach(dot)
        self.wait(3.7)

    def result(self):
        self.user.settle()
        self.user.press("Done")
        return self.visit_page.results.of(TRAIL).analysis


def test_the_whole_game_from_depth_images_with_a_mistake(start, tmp_path):
    table = Table(user := start())
    user.press("Simulated person")
    table.start("Finger in the air")
    amber = None
    while table.game.stage is not GameStage.OVER and table.now_s < 120:
        table.wait(0.1)
        if amber is None and table.chimes[-1:] == ["wrong"]:
            amber = table.screen.grab().toImage().pixelColor(2, 2).name()
    user.settle()
    assert "Saved. The recording is good." in user.reads()
    assert amber == "#fdf1d8" and "Not that one yet. Please go back to 4." in table.said
    analysis = table.result()
    found = values(analysis)
    assert (analysis.device, analysis.simulated, found["dots_reached"]) == ("air", True, 11)
    assert found["TAccuracy"] == pytest.approx(100 * 10 / 11) and 0.5 < found["CTime"] < 3
    assert [event.name for event in analysis.events] == ["part-a", "mistake"]

    export.export_pdf(table.visit_page.results, tmp_path / "report.pdf")
    text = " ".join(pdf_pages(tmp_path / "report.pdf"))
    assert "Accuracy (TAccuracy) 91 %" in text and "Speed, in board widths a second" in text

    user.press("Replay")
    (view,) = user.page.views
    early = view.grab().toImage()
    user.key(Qt.Key.Key_End)
    assert isinstance(view, TrailView) and view.time_s > found["ATime"]
    assert view.grab().toImage() != early


def test_both_parts_with_the_mouse(start):
    table = Table(start())
    table.start("Mouse", part_b=True)
    for _ in ("practice", "A", "practice", "B"):
        table.play_board(table.move_to)
    assert "Number, then letter: 1, A, 2, B…" in table.said
    analysis = table.result()
    found = values(analysis)
    assert (analysis.device, analysis.simulated, found["TAccuracy"]) == ("mouse", False, 100)
    # 0.2 s on dot 1, ten moves of 0.4 s and nine rests of 0.3 s, less the last rim to its centre.
    assert found["ATime"] == pytest.approx(6.9, abs=0.2)
    assert found["M-R-Length"] == pytest.approx(1, abs=0.02)
    assert found["B-minus-A"] == pytest.approx(0, abs=0.15)
    assert "trail.ATime.mouse" in analysis.features and "trail.ATime" not in analysis.features


def test_touch_keeps_the_clock_running_while_the_finger_is_lifted_and_ignores_the_mouse(start):
    table = Table(start())
    table.start("Touch screen")
    glass = QTest.createTouchDevice()
    table.move_to(0)
    assert table.game.referee.round is None

    def tap(dot):
        place = table.pixel(table.game.referee.board.centres[dot])
        QTest.touchEvent(table.screen, glass).press(0, place, table.screen).commit()
        QTest.touchEvent(table.screen, glass).release(0, place, table.screen).commit()
        table.wait(1.0)

    table.play_board(tap)
    table.play_board(tap)
    analysis = table.result()
    assert analysis.device == "touch"
    assert values(analysis)["ATime"] == pytest.approx(9.2, abs=0.15)


def test_a_lost_pointer_pauses_and_a_stopped_game_is_kept(start):
    table = Table(user := start())
    table.start("Mouse")
    table.play_board(table.move_to)
    for dot in range(3):
        table.move_to(dot)
    QApplication.sendEvent(table.screen, QEvent(QEvent.Type.Leave))
    table.wait(2)
    assert "paused, tracking lost" in user.reads() and "clock has stopped" in table.screen.caption
    table.move_to(3)
    user.press("Stop")
    assert not table.screen.isVisible()
    assert "Part A was stopped after 2 s, with 4 of 11 dots reached." in user.reads()
    analysis = table.result()
    assert "tracking-lost" in [event.name for event in analysis.events]
    game, played = analysis.detail, analysis.detail.log.test("A")
    assert all(np.isfinite(run).all() for _, run in trail_picture.strokes(game, played, 99))
    assert len(trail_picture.gaps(game, played, 99)) == 1


def test_leaving_the_page_keeps_the_game_so_far(start):
    table = Table(user := start())
    table.start("Mouse")
    table.play_board(table.move_to)
    table.move_to(0)
    table.move_to(1)
    user.window.go_back()
    user.settle()
    assert values(table.visit_page.results.of(TRAIL).analysis)["dots_reached"] == 2


def test_a_change_of_device_since_the_last_visit_is_pointed_out(start):
    table = Table(user := start(), earlier=simulated("trail"))
    assert "not be comparable" not in user.reads()
    table.page.options.device.setCurrentText("Mouse")
    assert "Last time it was played in the air with the right hand" in user.reads()


def test_the_game_can_be_skipped_from_its_page(start):
    table = Table(user := start())
    user.press("Skip…")
    user.fill("Cannot see the dots")
    user.settle()
    assert table.visit_page.results.of(TRAIL).skip_reason == "Cannot see the dots"
