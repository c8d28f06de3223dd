"""What the pages of all task families share: controls, keys, Skip, Redo, saving and the verdict."""

import time
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QScreen
from PySide6.QtWidgets import QWidget

from app.clinic.records import Visit
from app.ui.page import Page, Shell
from app.ui.sensor.source_picker import SourcePicker
from app.ui.tasks import presenter, task_dialogs
from app.ui.widgets.basics import button, label, restyle
from app.ui.widgets.language import shown, tr
from app.ui.widgets.patient_screen import other_screen
from app.workflows.running.feeds import Feed
from app.workflows.running.runner import Assignment, RunState, TaskRunner
from app.workflows.visit.guidance import guidance_of
from assessment.tasks import Task
from messages import msg

Runner = TypeVar("Runner", bound=TaskRunner)

_POLL_MS = 14  # within one refresh of the screen, for the dot game's cursor
_ACTIONS = {RunState.RUNNING: msg("Stop"), RunState.FINISHED: msg("Done")}


class RunnerPage(Page, Generic[Runner]):
    """A family lays out these controls among its own, and supplies the first three methods."""

    back_label = msg("Visit")
    in_task = True
    no_runner = msg("Choose a source")
    # Not `monotonic`, which ticks only every 16 ms on Windows.
    clock = staticmethod(time.perf_counter)

    def __init__(self, shell: Shell, visit: Visit, task: Task) -> None:
        super().__init__(shell)
        self.visit, self.task = visit, task
        self.assignment = Assignment(shell.clinic, visit, task)
        self.runner: Runner | None = None
        self.settings: list[QWidget] = []  # locked from the start until the attempt is saved
        self.status, self.verdict = label(role="figure"), label(role="notice")
        self.verdict.hide()
        self.main = button("Start", self.press_main, "Space", "primary")
        self.main.setMinimumWidth(180)
        self.redo = button("Redo", self.go_again, "Ctrl+R")
        self.skip = button("Skip…", self._ask_skip, "Ctrl+K")
        presenter.bind_keys(self, presenter.FORWARD_KEYS, self.main.click)
        presenter.bind_keys(self, presenter.BACK_KEYS, self._press_back)
        presenter.bind_keys(self, presenter.PAUSE_KEYS, self.stop)
        presenter.bind_keys(self, presenter.REPEAT_KEYS, self.instruct)
        self._timer = QTimer(self, interval=_POLL_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.poll)

    def open_runner(self) -> Runner | None:
        """Clears the views for a new go, and gives its runner; None while there is no source."""
        raise NotImplementedError

    def advance(self, runner: Runner) -> None:
        """Advances the runner, and shows and sounds what that brings."""
        raise NotImplementedError

    def describe(self, runner: Runner) -> str:
        """Where the task stands, in a line for the clinician."""
        raise NotImplementedError

    @property
    def state(self) -> RunState:
        return self.runner.state if self.runner else RunState.WAITING

    def main_action(self) -> str:
        return _ACTIONS.get(self.state, tr("Start"))

    def entered(self) -> None:
        self.show_state()
        self.main.setFocus()
        self._timer.start()

    def leaving(self) -> None:
        self.shell.voice.hush()
        self._close_runner()

    def get_ready(self) -> None:
        self._close_runner()
        self.verdict.hide()
        self.runner = self.open_runner()
        self.show_state()

    def go_again(self) -> None:
        self.get_ready()

    def instruct(self) -> None:
        if self.state is not RunState.RUNNING:
            self.shell.voice.say(f"instruction.{self.task.name}")

    def press_main(self) -> None:
        if self.state is RunState.FINISHED:
            self.shell.go_back()
        elif self.state is RunState.RUNNING:
            self.stop()
        elif self.state is RunState.READY:
            self.start()
            self.show_state()

    def start(self) -> None:
        if self.runner is not None:
            self.runner.start()

    def stop(self) -> None:
        if self.runner is not None:
            self.runner.stop()
            self.poll()

    def poll(self) -> None:
        if self.shell.jobs.busy:  # the runner may be in the job's hands
            return
        if (runner := self.runner) is not None:
            self.advance(runner)
        self.show_state()
        if runner is not None and runner.needs_saving:
            self.shell.jobs.run(tr("Saving the recording"), lambda _: runner.save(), self._saved)

    def show_state(self) -> None:
        runner, state = self.runner, self.state
        self.status.setText(self.describe(runner) if runner else self.no_runner)
        self.main.setText(shown(self.main_action()))
        self.main.setEnabled(state is not RunState.WAITING)
        self.redo.setEnabled(runner is not None and runner.can_redo)
        self.skip.setEnabled(state is not RunState.RUNNING)
        for each in self.settings:
            each.setEnabled(state is not RunState.RUNNING and not (runner and runner.recorder))
        if runner is not None and runner.problem:
            self.tell(runner.problem, "unusable")

    def tell(self, text: str, tone: str) -> None:
        self.verdict.setText(text)
        restyle(self.verdict, tone=tone)
        self.verdict.show()

    def _saved(self, verdict: tuple[str, str]) -> None:
        self.tell(*verdict)
        self.show_state()
        self.main.setFocus()

    def _close_runner(self) -> None:
        runner, self.runner = self.runner, None
        if runner is not None:
            runner.close()

    def _press_back(self) -> None:
        if self.redo.isEnabled():
            self.go_again()
        else:
            self.stop()

    def _ask_skip(self) -> None:
        self.stop()  # so that nothing starts by itself behind the form
        # We go back once the form, our child, has closed.
        go_back = partial(QTimer.singleShot, 0, self.shell.go_back)
        task_dialogs.ask_skip(self, self.assignment, go_back)


class FeedPage(RunnerPage[Runner]):
    """For a task in front of a camera: the choice of its source, and the patient's screen."""

    def __init__(self, shell: Shell, visit: Visit, task: Task) -> None:
        super().__init__(shell, visit, task)
        self.feed: Feed | None = None
        self.picker = SourcePicker(shell, task, visit, self.simulated_feed)
        self.picker.chosen.connect(self._use)
        self.settings.append(self.picker)
        self.setup = label(task.setup, "muted")

    def simulated_feed(self) -> Feed:
        raise NotImplementedError

    def patient_screen(self) -> QScreen | None:
        return other_screen(self) if guidance_of(self.shell.clinic).patient_screen else None

    def file_dropped(self, path: Path) -> None:
        self.picker.open_file(path)

    def _use(self, feed: Feed | None) -> None:
        self.feed = feed
        if feed is not None and feed.live is not None:
            self.setup.setText(self.task.setup_before(feed.live.profile))
        self.get_ready()
