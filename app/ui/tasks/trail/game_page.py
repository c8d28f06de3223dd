"""The clinician's page for the dot game: set up, start, watch, stop, and the verdict."""

import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QStackedWidget

from app.clinic.records import Attempt, Visit
from app.errors import ClinicError
from app.results.charts import trail_picture
from app.results.text import wording
from app.ui.page import Page, Shell
from app.ui.sensor.source_picker import SourcePicker
from app.ui.tasks import task_dialogs
from app.ui.tasks.trail.game_view import GameView
from app.ui.tasks.trail.hand_view import FingertipPreview
from app.ui.tasks.trail.options import Options
from app.ui.tasks.trail.play import Play
from app.ui.widgets.basics import (
    STRETCH,
    Scroller,
    button,
    card,
    column,
    label,
    restyle,
    row,
    shortcut,
)
from app.workflows.running.feeds import Feed
from app.workflows.running.recorder import AttemptRecorder
from app.workflows.running.trail import last_setup
from app.workflows.visit.visits import attempt_result, skip_task
from assessment.protocols.trail.fingertips import FingertipFeed
from assessment.protocols.trail.game import GameStage, TrailGame
from assessment.recording.recording import Calibration, Origin
from assessment.simulation.depth.rendered_player import RenderedPlayer
from assessment.simulation.person import SimulatedPerson
from assessment.skeleton import JOINT_COUNT
from assessment.tasks import Task

_TICK_MS = 14


class GamePage(Page):
    back_label = "Visit"
    in_task = True

    def __init__(self, shell: Shell, visit: Visit, task: Task) -> None:
        super().__init__(shell)
        self.clock = time.perf_counter  # `monotonic` moves in steps of 16 ms on Windows
        self.play: Play | None = None
        self._visit, self._task = visit, task
        self._feed: Feed | None = None
        self._fingertips: FingertipFeed | None = None
        self._recorder: AttemptRecorder | None = None
        self._timer = QTimer(self, interval=_TICK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.tick)

        self.options = Options(last_setup(shell.clinic, visit, task))
        self.options.changed.connect(self._get_ready)
        self._picker = SourcePicker(shell, task, visit, self._simulated_feed)
        self._picker.chosen.connect(self._use)
        self._hand_view, self._mirror = FingertipPreview(), GameView(shell.voice.prompts)
        self._stage = QStackedWidget()
        for view in (self._hand_view, self._mirror):
            self._stage.addWidget(view)
        self.state = label(role="figure")
        self.state.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.verdict = label(role="notice")
        self._main = button("Start", self._press_main, "Space", "primary")
        self._main.setMinimumWidth(180)
        shortcut(self._main, "PgDown", self._main.click)  # a presenter remote's forward key
        self._redo = button("Redo", self._get_ready, "Ctrl+R")
        self._skip = button("Skip…", self._ask_skip, "Ctrl+K")
        self._lay_out()

    def _lay_out(self) -> None:
        task = self._task
        guide = Scroller()
        guide.show_items(
            card(
                self.options,
                self._picker,
                label("Set up", "strong"),
                label(task.setup, "muted"),
                label("Say", "strong"),
                label(self.shell.voice.prompts[f"instruction.{task.name}"], "speech"),
                label(task.safety, "notice", tone="doubtful"),
                STRETCH,
            )
        )
        guide.setFixedWidth(440)
        controls = row(self._skip, STRETCH, self._redo, self._main)
        stage = column(self.state, self._stage, self.verdict, controls, spacing=12)
        stage.setStretch(1, 1)
        self.setLayout(column(label(task.title, "title"), row(guide, stage, spacing=20), margin=24))

    def entered(self) -> None:
        self._picker.choose_default()
        self._main.setFocus()
        self._timer.start()

    def leaving(self) -> None:
        self._timer.stop()
        if self.play is not None:
            self.play.stop()
        self._release()
        self.shell.voice.hush()

    def file_dropped(self, path: Path) -> None:
        self._picker.open_file(path)

    def tick(self) -> None:
        if self.play is not None:
            self.play.advance()
        elif self._fingertips is not None and self._fingertips.poll(
            self.options.hand.currentData()
        ):
            self._hand_view.update()
        self._show_state()

    @property
    def _in_air(self) -> bool:
        return bool(self.options.device.currentData() == "air")

    def _simulated_feed(self) -> Feed:
        def player() -> RenderedPlayer:
            person = SimulatedPerson(hesitations=1, tempo=1.4, miss_m=0.005)
            return RenderedPlayer(person, lambda: self.play.game if self.play else None, self.clock)

        return Feed("Simulated person", player, np.copy, np.empty((0, JOINT_COUNT, 3)))

    def _use(self, feed: Feed | None) -> None:
        self._feed = feed
        self._get_ready()

    def _get_ready(self) -> None:
        self._release()
        self.verdict.hide()
        self._picker.setVisible(self._in_air)
        self._mirror.game = None
        self._mirror.caption = "The game will fill the patient’s screen."
        self._stage.setCurrentWidget(self._hand_view if self._in_air else self._mirror)
        if self._in_air and self._feed is not None:
            self._fingertips = self._hand_view.feed = FingertipFeed(self._feed.open())
        self._stage.update()
        self._show_state()

    def _release(self) -> None:
        if self.play is not None:
            self.play.close()
        if self._fingertips is not None:
            self._fingertips.source.close()
        self.play = self._fingertips = self._hand_view.feed = None

    def _press_main(self) -> None:
        if self.play is None:
            self._start()
        elif self.play.game.stage is GameStage.OVER:
            self.shell.go_back()
            return
        else:
            self.play.stop()
        self._show_state()

    def _start(self) -> None:
        setup, feed, voice = self.options.setup(), self._fingertips, self.shell.voice
        origin, calibration = Origin(setup.device), Calibration()
        if feed is not None:
            origin, calibration = feed.source.origin, feed.source.calibration
            feed.source.cue()
        self._recorder = AttemptRecorder(
            self.shell.clinic, self._visit, self._task, origin, calibration
        )
        letters = voice.prompts["trail.letters"]
        game = TrailGame(setup, self._task.time_limit_s, self._recorder, letters)
        self._stage.setCurrentWidget(self._mirror)
        self.play = Play(self, game, feed, self._mirror, voice, self.clock)
        self.play.over.connect(self._save)

    def _save(self) -> None:
        recorder, self._recorder = self._recorder, None
        assert recorder is not None
        try:
            text, tone = self._verdict(recorder.finish())
        except ClinicError as refusal:
            text, tone = str(refusal), "unusable"
        else:
            if recorder.problem:
                text, tone = f"{text} {recorder.problem}", "doubtful"
        self.verdict.setText(text)
        restyle(self.verdict, tone=tone)
        self.verdict.show()

    def _verdict(self, attempt: Attempt | None) -> tuple[str, str]:
        if attempt is None:
            return "The game ended before the test began, so nothing was saved.", "neutral"
        result = attempt_result(self.shell.clinic, attempt)
        word, tone = wording.status(result)
        remarks = [] if tone == "good" else wording.reasons(result)[:2]
        return " ".join([f"Saved. The recording is {word.lower()}.", *remarks]), tone

    def _show_state(self) -> None:
        game = self.play.game if self.play else None
        over = game is not None and game.stage is GameStage.OVER
        feed = self._fingertips
        self.state.setText(_progress(game) if game else self._readiness())
        self._main.setText("Start" if game is None else "Done" if over else "Stop")
        self._main.setEnabled(not self._in_air or (feed is not None and feed.frame is not None))
        self._redo.setEnabled(over)
        for each in (self._skip, self._picker, self.options):
            each.setEnabled(game is None or over)

    def _readiness(self) -> str:
        if not self._in_air:
            return "Ready"
        if (feed := self._fingertips) is None:
            return "Choose a source, or the mouse"
        if feed.frame is None:
            return "This source gives no depth images"
        return "Ready" if feed.tip else "No pointing finger in view"

    def _ask_skip(self) -> None:
        def skip(reason: str) -> None:
            skip_task(self.shell.clinic, self._visit, self._task, reason)
            QTimer.singleShot(0, self.shell.go_back)  # once the form, our child, has closed

        task_dialogs.ask_skip_reason(self, self._task.title, skip)


def _progress(game: TrailGame) -> str:
    if game.stage is GameStage.OVER:
        return "Finished"
    if game.referee is None:
        return "Measuring the reach" if game.cursor is not None else "No pointing finger in view"
    title, played = trail_picture.title(game.referee.board), game.referee.round
    if played is None:
        return f"{title}: about to start"
    if game.cursor is None and game.stage is GameStage.BOARD:
        return f"{title}: paused, tracking lost"
    clock_s = played.clock_s(min(game.time_s, played.end_s))
    return f"{title}: dot {len(played.hits_s)} of {len(played.board.dots)}, {clock_s:.0f} s"
