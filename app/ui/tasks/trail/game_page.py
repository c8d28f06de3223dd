"""The clinician's page for the dot game: set up, start, watch, stop, and the verdict."""

import math

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from app.clinic.records import Visit
from app.results.charts import trail_picture
from app.ui.page import Shell
from app.ui.tasks.runner_page import FeedPage
from app.ui.tasks.trail.game_view import GameView
from app.ui.tasks.trail.hand_view import FingertipPreview
from app.ui.tasks.trail.options import Options
from app.ui.tasks.trail.patient_window import PatientWindow
from app.ui.widgets.basics import (
    STRETCH,
    Scroller,
    card,
    column,
    label,
    row,
)
from app.ui.widgets.language import tr
from app.workflows.running.feeds import Feed
from app.workflows.running.trail import TrailRunner, last_setup
from assessment.protocols.trail.game import GameStage, TrailGame
from assessment.simulation.depth.rendered_player import RenderedPlayer
from assessment.simulation.person import SimulatedPerson
from assessment.skeleton import JOINT_COUNT
from assessment.tasks import Task
from messages import msg

_THANKS_S = 2.5  # for which the patient's window stays, once the game is over


class GamePage(FeedPage[TrailRunner]):
    no_runner = msg("Choose a source, or the mouse")

    def __init__(self, shell: Shell, visit: Visit, task: Task) -> None:
        super().__init__(shell, visit, task)
        self.patient_window: PatientWindow | None = None
        self._closes_s = math.inf
        self.options = Options(last_setup(shell.clinic, visit, task))
        self.options.changed.connect(self.get_ready)
        self.settings.append(self.options)
        self._hand_view, self._mirror = FingertipPreview(), GameView(shell.voice.prompts)
        self._stage = QStackedWidget()
        for view in (self._hand_view, self._mirror):
            self._stage.addWidget(view)
        self.status.setAlignment(Qt.AlignmentFlag.AlignCenter)
        guide = Scroller()
        guide.show_items(
            card(
                self.options,
                self.picker,
                label(tr("Set up"), "strong"),
                self.setup,
                label(tr("Say"), "strong"),
                label(self.shell.voice.prompts[f"instruction.{task.name}"], "speech"),
                label(task.safety, "notice", tone="doubtful"),
                STRETCH,
            )
        )
        guide.setFixedWidth(440)
        controls = row(self.skip, STRETCH, self.redo, self.main)
        stage = column(self.status, self._stage, self.verdict, controls, spacing=12)
        stage.setStretch(1, 1)
        self.setLayout(column(label(task.title, "title"), row(guide, stage, spacing=20), margin=24))

    def entered(self) -> None:
        self.picker.choose_default()
        super().entered()

    def leaving(self) -> None:
        self._close_patient_window()
        super().leaving()

    def simulated_feed(self) -> Feed:
        def player() -> RenderedPlayer:
            person = SimulatedPerson(hesitations=1, tempo=1.4, miss_m=0.005)
            return RenderedPlayer(person, lambda: self._mirror.game, self.clock)

        return Feed(tr("Simulated person"), player, np.copy, np.empty((0, JOINT_COUNT, 3)))

    def open_runner(self) -> TrailRunner | None:
        self._close_patient_window()
        setup, letters = self.options.setup(), self.shell.voice.prompts["trail.letters"]
        self.picker.setVisible(in_air := setup.device == "air")
        self._mirror.game = self._hand_view.feed = None
        self._mirror.caption = tr("The game will fill the patient’s screen.")
        self._stage.setCurrentWidget(self._hand_view if in_air else self._mirror)
        self._stage.update()
        source = self.feed.open() if in_air and self.feed else None
        if in_air and source is None:
            return None
        runner = TrailRunner(self.assignment, source, setup, letters, self.clock)
        self._hand_view.feed = runner.fingertips
        return runner

    def start(self) -> None:
        runner = self.runner
        assert runner is not None
        runner.setup = self.options.setup()
        runner.start()
        self.patient_window = window = PatientWindow(self.shell.voice.prompts, runner.setup.device)
        if runner.fingertips and runner.fingertips.source.origin.simulated:
            window.footnote = tr("Simulated")
        window.pointed.connect(self.poll)
        window.stop_asked.connect(self.stop)
        window.game = self._mirror.game = runner.game
        self._stage.setCurrentWidget(self._mirror)
        window.open_for(self)

    def stop(self) -> None:
        if self.patient_window is not None:
            self.patient_window.hide()
        super().stop()

    def advance(self, runner: TrailRunner) -> None:
        if (game := runner.game) is None or (window := self.patient_window) is None:
            feed = runner.fingertips
            shown = feed and feed.frame
            runner.advance()
            if feed and feed.frame is not shown:
                self._hand_view.update()
            return
        runner.pointer, before_s = window.pointer, game.time_s
        runner.advance()
        if game.time_s != before_s or game.cues or runner.needs_saving:
            self._present(game, (window, self._mirror))
        if runner.needs_saving:
            self._closes_s = self.clock() + _THANKS_S
        elif self.clock() >= self._closes_s:
            window.hide()

    def describe(self, runner: TrailRunner) -> str:
        if runner.game is not None:
            return _progress(runner.game)
        if (feed := runner.fingertips) is None or feed.tip:
            return tr("Ready")
        return (
            tr("No pointing finger in view")
            if feed.frame
            else tr("This source gives no depth images")
        )

    def _present(self, game: TrailGame, views: tuple[GameView, ...]) -> None:
        while game.cues:
            cue = game.cues.popleft()
            if cue.chime:
                self.shell.voice.chime(cue.chime)
            if cue.prompt:
                caption = self.shell.voice.say(f"trail.{cue.prompt}", **cue.values)
                for view in views:
                    view.caption = caption
        for view in views:
            view.update()

    def _close_patient_window(self) -> None:
        if self.patient_window is not None:
            self.patient_window.hide()
            self.patient_window.deleteLater()
        self.patient_window, self._closes_s = None, math.inf


def _progress(game: TrailGame) -> str:
    if game.stage is GameStage.OVER:
        return tr("Finished")
    if game.referee is None:
        return (
            tr("Measuring the reach")
            if game.cursor is not None
            else tr("No pointing finger in view")
        )
    title, played = trail_picture.title(game.referee.board), game.referee.round
    if played is None:
        return tr("{title}: about to start", title)
    if game.cursor is None and game.stage is GameStage.BOARD:
        return tr("{title}: paused, tracking lost", title)
    clock_s = played.clock_s(min(game.time_s, played.end_s))
    return tr(
        "{title}: dot {number} of {count}, {clock:.0f} s",
        title,
        len(played.hits_s),
        len(played.board.dots),
        clock_s,
    )
