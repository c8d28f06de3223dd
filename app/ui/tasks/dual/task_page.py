"""The dual task: once started it runs by itself, and the clinician only has to watch."""

import time
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent

from app.clinic.records import Visit
from app.ui.page import Page, Shell
from app.ui.replay.skeleton_view import SkeletonView
from app.ui.sensor.source_picker import SourcePicker
from app.ui.tasks.dual.buttons_page import ButtonsPage
from app.ui.tasks.dual.keys import ROLES, AnswerKeys, key_name, saved_keys
from app.ui.tasks.dual.question_view import QuestionView
from app.ui.tasks.dual.scenes import patient_scene, progress_line
from app.ui.tasks.dual.trial_list import TrialList
from app.ui.widgets.basics import STRETCH, Scroller, button, card, column, label, restyle, row
from app.ui.widgets.patient_screen import other_screen, show_to_patient
from app.workflows.running import dual_task
from app.workflows.running.feeds import Feed
from app.workflows.visit.guidance import guidance_of
from assessment.analysis import Analysis
from assessment.protocols.dual.session import SessionState
from assessment.quality import Verdict
from assessment.recording.logs.dual_task_log import TRIALS, Means, Question, Side, trial_title
from assessment.tasks import Task

_POLL_MS = 15


class DualTaskPage(Page):
    back_label = "Visit"
    in_task = True
    # Not `monotonic`, which ticks only every 16 ms on Windows.
    clock = staticmethod(time.perf_counter)

    def __init__(self, shell: Shell, visit: Visit, task: Task) -> None:
        super().__init__(shell)
        self._visit, self._task = visit, task
        self._feed: Feed | None = None
        self._earlier: Analysis | None = None
        self._prepared = False
        self.sitting: dual_task.Sitting | None = None
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.poll)
        self._keys = AnswerKeys(self, self.clock)
        self._keys.pressed.connect(lambda role: self._answer(role.side, role.by))

        self.view = QuestionView()
        self.view.touched.connect(
            lambda side: self._answer(side, "clinician" if self._far else "touch")
        )
        self.view.painted.connect(self._painted)
        self._far: QuestionView | None = None  # on the patient's own screen
        self._skeleton = SkeletonView("Front")
        self._skeleton.setFixedSize(280, 150)
        self.status = label(role="heading")
        self._key_help = label(role="small")
        self.verdict = label(role="notice")
        self.verdict.hide()
        self.trials = TrialList()
        self.trials.chosen.connect(self._start)
        simulated = partial(dual_task.simulated_feed, task, self.clock)
        self._picker = SourcePicker(shell, task, visit, simulated)
        self._picker.chosen.connect(self._use)
        self._buttons = button("Answer buttons…", lambda: shell.open_page(ButtonsPage(shell)))
        self._second = button("", self._press_second)
        self._main = button("Start", self._press_main, "Space", "primary")
        self._main.setMinimumWidth(160)

        safety = label(task.safety, "notice", tone="doubtful")
        guide = Scroller()
        guide.setFixedWidth(420)
        guide.show_items(
            card(safety, label(task.setup, "muted"), self.trials, STRETCH, self._picker)
        )
        controls = row(self._buttons, STRETCH, self._second, self._main)
        desk = row(
            self._skeleton, column(self.status, self._key_help, STRETCH, controls), spacing=14
        )
        stage = column(self.view, self.verdict, desk, spacing=12)
        stage.setStretch(0, 1)
        self.setLayout(column(label(task.title, "title"), row(guide, stage, spacing=20), margin=24))
        self._show()

    def entered(self) -> None:
        if not self._prepared:
            self._prepared = True
            find = partial(dual_task.earlier_analysis, self.shell.clinic, self._visit, self._task)
            self.shell.jobs.run("Looking for earlier trials", lambda _: find(), self._prepare)

    def leaving(self) -> None:
        self._close_sitting()
        self.shell.voice.hush()

    def file_dropped(self, path: Path) -> None:
        self._picker.open_file(path)

    def showEvent(self, event: QShowEvent) -> None:
        keys = saved_keys(self.shell.clinic)
        self._keys.listen(keys)
        self._key_help.setText(
            "The patient answers with the keys {} and {}, or by touch. For a spoken answer, press "
            "{} for the left, {} for the right.".format(*(key_name(keys[role]) for role in ROLES))
        )

    def hideEvent(self, event: QHideEvent) -> None:
        self._keys.stop()
        if self.sitting is not None and self.sitting.session is not None:
            self.sitting.session.interrupt("The window was hidden.")

    def poll(self) -> None:
        if self.sitting is None or self._feed is None or self.shell.jobs.busy:
            return
        before = self.sitting.state
        self.sitting.advance()
        if (frame := self.sitting.latest) is not None:
            self._skeleton.show_joints(self._feed.level(frame.positions_m))
        for cue in self.sitting.session.take_cues() if self.sitting.session else ():
            if cue.chime is not None:
                self.shell.voice.chime(cue.chime)
            if cue.prompt is not None:
                self.shell.voice.say(cue.prompt)
        self._show()
        if self.sitting.state is SessionState.FINISHED and before is not SessionState.FINISHED:
            self._save(self.sitting)

    def _prepare(self, earlier: Analysis | None) -> None:
        self._earlier = earlier
        if guidance_of(self.shell.clinic).patient_screen and (screen := other_screen(self)):
            self._far = QuestionView()
            self._far.touched.connect(lambda side: self._answer(side, "touch"))
            self.view.painted.disconnect(self._painted)
            self._far.painted.connect(self._painted)
            show_to_patient(self._far, self, screen)
        self._picker.choose_default()

    def _use(self, feed: Feed | None) -> None:
        self._close_sitting()
        self._feed = feed
        self._skeleton.show_joints(None, "No source")
        if feed is not None:
            self._skeleton.frame_all(feed.extent_m)
            place = self.shell.clinic, self._visit, self._task
            self.sitting = dual_task.Sitting(*place, feed.open(), self._earlier, self.clock)
            self._timer.start()
        self._show()

    def _close_sitting(self) -> None:
        if self.sitting is not None:
            self.sitting.close()
        self._timer.stop()
        self.sitting = None

    def _painted(self, question: Question) -> None:
        if self.sitting is not None:
            self.sitting.painted(question)

    def _answer(self, side: Side, by: Means) -> None:
        if self.sitting is not None:
            self.sitting.press(side, by)

    def _start(self, trial: int | None = None, *, afresh: bool = False) -> None:
        if self.sitting is not None:
            self.verdict.hide()
            self.sitting.start(trial, afresh=afresh)

    def _press_main(self) -> None:
        if (sitting := self.sitting) is None:
            return
        if sitting.session is not None and sitting.state is SessionState.RUNNING:
            sitting.session.interrupt("The clinician stopped it.")
        elif self._is_whole(sitting):
            self.shell.go_back()
        else:
            self._start()

    def _press_second(self) -> None:
        if self.sitting and self.sitting.session and self.sitting.state is SessionState.RESTING:
            self.sitting.session.interrupt("A longer rest.")
        else:
            self._start(afresh=True)

    def _save(self, sitting: dual_task.Sitting) -> None:
        self.shell.jobs.run("Saving the recording", lambda _: sitting.save(), self._show_verdict)

    def _show_verdict(self, analysis: Analysis | None) -> None:
        self._earlier = analysis
        if analysis is not None:
            verdict = analysis.quality.verdict
            remarks = () if verdict is Verdict.GOOD else analysis.quality.reasons[:2]
            self.verdict.setText(" ".join([f"Saved. The recording is {verdict}.", *remarks]))
            restyle(self.verdict, tone=verdict.value)
            self.verdict.show()

    def _show(self) -> None:
        sitting = self.sitting
        session = sitting.session if sitting else None
        scene = patient_scene(session, self.shell.voice.prompts)
        for view in filter(None, (self.view, self._far)):
            view.show_scene(scene)
        state = sitting.state if sitting else SessionState.WAITING
        running = session.trial if session and state is SessionState.RUNNING else None
        completed, interrupted = sitting.progress() if sitting else (set(), set())
        self.trials.show_trials(completed, interrupted, running)
        self.status.setText(self._status())
        main, second = self._actions()
        self._main.setText(main)
        self._second.setText(second)
        self._second.setVisible(bool(second))
        can_start = sitting is not None and sitting.can_start
        self._main.setEnabled(can_start or main in ("Stop", "Done"))
        self._second.setEnabled(can_start)
        self.trials.setEnabled(can_start)
        self._buttons.setEnabled(state in (SessionState.WAITING, SessionState.FINISHED))
        self._picker.setEnabled(sitting is None or sitting.recorder is None)

    def _status(self) -> str:
        if (sitting := self.sitting) is None:
            return "Choose a source"
        if sitting.recorder is not None and sitting.recorder.problem:
            return sitting.recorder.problem
        if sitting.session is not None:
            return progress_line(sitting.session)
        if sitting.latest is None or not sitting.can_start:
            return "Waiting for the sensor"
        return "Ready" if sitting.latest.shows_person else "Nobody in view"

    def _actions(self) -> tuple[str, str]:
        """The words on the main button, and on the one beside it."""
        if (sitting := self.sitting) is None:
            return "Start", ""
        begun = any(sitting.progress())
        afresh = "Start afresh" if begun and sitting.recorder is None else ""
        if sitting.state is SessionState.RUNNING:
            return "Stop", ""
        if sitting.state is SessionState.RESTING:
            return "Go on now", "Rest longer"
        if self._is_whole(sitting):
            return "Done", afresh
        if sitting.session is not None and sitting.session.trial in sitting.session.interruptions:
            return f"Redo {trial_title(sitting.session.trial).lower()}", ""
        return "Go on" if begun else "Start", afresh

    @staticmethod
    def _is_whole(sitting: dual_task.Sitting) -> bool:
        return sitting.progress()[0] >= set(TRIALS)
