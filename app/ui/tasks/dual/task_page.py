"""The dual task: once started it runs by itself, and the clinician only has to watch."""

from functools import partial

from PySide6.QtGui import QHideEvent, QShowEvent

from app.clinic.records import Visit
from app.ui.page import Shell
from app.ui.replay.skeleton_view import FRONT, SkeletonView
from app.ui.tasks.dual.buttons_page import ButtonsPage
from app.ui.tasks.dual.keys import ROLES, AnswerKeys, key_name, saved_keys
from app.ui.tasks.dual.question_view import QuestionView
from app.ui.tasks.dual.scenes import patient_scene, progress_line
from app.ui.tasks.dual.trial_list import TrialList
from app.ui.tasks.runner_page import FeedPage
from app.ui.widgets.basics import STRETCH, Scroller, button, card, column, label, restyle, row
from app.ui.widgets.language import tr
from app.ui.widgets.patient_screen import show_to_patient
from app.workflows.running import dual_task
from app.workflows.running.dual_task import DualTaskRunner
from app.workflows.running.feeds import Feed
from app.workflows.running.runner import RunState
from assessment.analysis import Analysis
from assessment.protocols.dual.session import SessionState
from assessment.recording.logs.dual_task_log import Means, Question, Side, trial_title
from assessment.tasks import Task


class DualTaskPage(FeedPage[DualTaskRunner]):
    """A key that answers does nothing else here, even if it is one of the presenter's."""

    def __init__(self, shell: Shell, visit: Visit, task: Task) -> None:
        super().__init__(shell, visit, task)
        self._earlier: Analysis | None = None
        self._prepared = False
        self._keys = AnswerKeys(self, self.clock)
        self._keys.pressed.connect(lambda role: self._answer(role.side, role.by))

        self.view = QuestionView()
        self.view.touched.connect(
            lambda side: self._answer(side, "clinician" if self._far else "touch")
        )
        self.view.painted.connect(self._painted)
        self._far: QuestionView | None = None  # on the patient's own screen
        self._skeleton = SkeletonView(FRONT)
        self._skeleton.setFixedSize(280, 150)
        self._key_help = label(role="small")
        self.trials = TrialList()
        self.trials.chosen.connect(self._start_trial)
        self._buttons = button("Answer buttons…", lambda: shell.open_page(ButtonsPage(shell)))
        self._rest = button("Rest longer", self.stop)
        self.redo.setText(tr("Redo all"))
        restyle(self.status, role="heading")

        safety = label(task.safety, "notice", tone="doubtful")
        guide = Scroller()
        guide.setFixedWidth(420)
        guide.show_items(card(safety, self.setup, self.trials, STRETCH, self.picker))
        controls = row(self.skip, STRETCH, self._rest, self.redo, self.main)
        desk = row(
            self._skeleton, column(self.status, self._key_help, STRETCH, controls), spacing=14
        )
        stage = column(self.view, self.verdict, desk, spacing=12)
        stage.setStretch(0, 1)
        heading = row(label(task.title, "title", wrap=False), STRETCH, self._buttons)
        self.setLayout(column(heading, row(guide, stage, spacing=20), margin=24))

    def entered(self) -> None:
        super().entered()
        if not self._prepared:
            self._prepared = True
            find = partial(dual_task.earlier_analysis, self.shell.clinic, self.visit, self.task)
            self.shell.jobs.run(tr("Looking for earlier trials"), lambda _: find(), self._prepare)

    def showEvent(self, event: QShowEvent) -> None:
        keys = saved_keys(self.shell.clinic)
        self._keys.listen(keys)
        self._key_help.setText(
            tr(
                "The patient answers with the keys {left} and {right}, or by touch. For a spoken "
                "answer, press {left_key} for the left, {right_key} for the right.",
                *(key_name(keys[role]) for role in ROLES),
            )
        )

    def hideEvent(self, event: QHideEvent) -> None:
        self._keys.stop()
        if self.runner is not None:
            self.runner.stop(tr("The window was hidden."))

    def simulated_feed(self) -> Feed:
        return dual_task.simulated_feed(self.task, self.clock)

    def open_runner(self) -> DualTaskRunner | None:
        self._skeleton.show_joints(None, tr("No source"))
        if self.feed is None:
            return None
        self._skeleton.frame_all(self.feed.extent_m)
        return DualTaskRunner(self.assignment, self.feed.open(), self._earlier, self.clock)

    def get_ready(self, *, afresh: bool = False) -> None:
        if self.runner is not None and self.runner.result is not None:
            self._earlier = self.runner.earlier
        self._earlier = None if afresh else self._earlier
        super().get_ready()

    def go_again(self) -> None:
        self.get_ready(afresh=True)

    def advance(self, runner: DualTaskRunner) -> None:
        runner.advance()
        if runner.latest is not None and self.feed is not None:
            self._skeleton.show_joints(self.feed.level(runner.latest.positions_m))
        for cue in runner.session.take_cues() if runner.session else ():
            if cue.chime is not None:
                self.shell.voice.chime(cue.chime)
            if cue.prompt is not None:
                self.shell.voice.say(cue.prompt)

    def describe(self, runner: DualTaskRunner) -> str:
        if runner.session is not None:
            return progress_line(runner.session)
        if runner.latest is None or not runner.can_start:
            return tr("Waiting for the sensor")
        return tr("Ready") if runner.latest.shows_person else tr("Nobody in view")

    def main_action(self) -> str:
        if (runner := self.runner) is None or self.state in (RunState.RUNNING, RunState.FINISHED):
            return super().main_action()
        if runner.session_state is SessionState.RESTING:
            return tr("Go on now")
        if runner.session is not None and runner.session.trial in runner.session.interruptions:
            return tr("Redo {trial}", trial_title(runner.session.trial).lower())
        return tr("Go on") if any(runner.progress()) else tr("Start")

    def show_state(self) -> None:
        super().show_state()
        runner = self.runner
        session = runner.session if runner else None
        scene = patient_scene(session, self.shell.voice.prompts)
        for view in filter(None, (self.view, self._far)):
            view.show_scene(scene)
        running = session.trial if session and self.state is RunState.RUNNING else None
        resting = session is not None and session.state is SessionState.RESTING
        completed, interrupted = runner.progress() if runner else (set(), set())
        self.trials.show_trials(completed, interrupted, running)
        self.trials.setEnabled(runner is not None and runner.can_start)
        self._rest.setVisible(resting)
        self._buttons.setEnabled(running is None and not resting)

    def _prepare(self, earlier: Analysis | None) -> None:
        self._earlier = earlier
        if screen := self.patient_screen():
            self._far = QuestionView()
            self._far.touched.connect(lambda side: self._answer(side, "touch"))
            self.view.painted.disconnect(self._painted)
            self._far.painted.connect(self._painted)
            show_to_patient(self._far, self, screen)
        self.picker.choose_default()

    def _painted(self, question: Question) -> None:
        if self.runner is not None:
            self.runner.painted(question)

    def _answer(self, side: Side, by: Means) -> None:
        if self.runner is not None:
            self.runner.press(side, by)

    def _start_trial(self, trial: int) -> None:
        if self.runner is not None:
            self.verdict.hide()
            self.runner.start(trial)
