"""The guided task: instruction, position check, countdown, live count, and a verdict."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer

from app.clinic.data.batteries import visit_battery
from app.clinic.records import Attempt, Visit
from app.results.text import wording
from app.results.visit import TaskResult
from app.ui.page import Page, Shell
from app.ui.replay.depth_view import DepthView
from app.ui.replay.skeleton_view import SkeletonView
from app.ui.sensor.source_picker import SourcePicker
from app.ui.tasks import task_dialogs
from app.ui.tasks.motor.figure_view import FigureView
from app.ui.tasks.motor.narrator import Narrator
from app.ui.tasks.motor.patient_view import PatientView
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
from app.ui.widgets.patient_screen import other_screen, show_to_patient
from app.workflows.running import feeds
from app.workflows.running.recorder import AttemptRecorder
from app.workflows.visit import visits
from app.workflows.visit.guidance import guidance_of
from assessment.capture.source import Source
from assessment.protocols.guided import GuidedTask, Phase
from assessment.simulation.person import SimulatedPerson
from assessment.simulation.simulator import simulate
from assessment.skeleton import SIDES
from assessment.tasks import Task

_POLL_MS = 20
_NO_SOURCE = "Choose a source"
# What presenter remotes send: forwards, back, and their "blank" and "start show" buttons.
FORWARD_KEYS, BACK_KEYS = ("PgDown", "Right"), ("PgUp", "Left")
PAUSE_KEYS, REPEAT_KEYS = ("B", "."), ("F5", "Shift+F5")


class TaskPage(Page):
    back_label = "Visit"
    in_task = True

    def __init__(self, shell: Shell, visit: Visit, task: Task) -> None:
        super().__init__(shell)
        self._visit, self._task = visit, task
        self._feed: feeds.Feed | None = None
        self._source: Source | None = None
        self._recorder: AttemptRecorder | None = None
        self._attempt: Attempt | None = None  # once it is saved
        self._cleared = not task.guide.examiner  # the safety note has been confirmed
        self.guided: GuidedTask | None = None
        self.patient_view: PatientView | None = None
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self._narrator = Narrator(self, shell.voice, task)
        self._narrator.captioned.connect(self._show_caption)

        self.views = [SkeletonView("Front"), SkeletonView("Side")]
        self.depth_view = DepthView()
        self.caption, self.verdict = label(role="speech"), label(role="notice")
        self.state, self.count = label(role="figure", wrap=False), label(role="figure", wrap=False)
        self.aid = task_dialogs.aid_field(visits.latest_aid(shell.clinic, visit))
        self._picker = SourcePicker(shell, task, visit, self._simulated_feed)
        self._picker.chosen.connect(self._use)
        self._main = button("Start", self._press_main, "Space", "primary")
        self._main.setMinimumWidth(180)
        self._redo = button("Redo", self._restart, "Ctrl+R")
        self._skip = button("Skip…", self._ask_skip, "Ctrl+K")
        self._why = button("Why stopped…", self._ask_why)
        self._settings = button("Guidance…", self._ask_guidance)
        self._bind_remote()
        self._lay_out()

    def entered(self) -> None:
        self._place_patient_view()
        self._picker.choose_default()
        self._main.setFocus()

    def leaving(self) -> None:
        if self.guided is not None:
            self.guided.stop("interruption")
        self._close_source()
        self._narrator.hush()
        if self.patient_view is not None:
            self.patient_view.close()
        self._file_attempt(self.aid.currentText())

    def file_dropped(self, path: Path) -> None:
        self._picker.open_file(path)

    def _lay_out(self) -> None:
        task, notes = self._task, Scroller()
        safety = [] if task.guide.examiner else [label(task.safety, "notice", tone="doubtful")]
        notes.show_items(label("Set up", "strong"), label(task.setup, "muted"), *safety, STRETCH)
        guide = card(notes, row(label("Walking aid", "small", wrap=False), self.aid), self._picker)
        guide.setFixedWidth(400)
        pictures = row(spacing=14)
        for view, share in zip(
            (FigureView(task), self.depth_view, *self.views), (4, 3, 2, 3), strict=True
        ):
            pictures.addWidget(view, share)
        controls = row(self._skip, self._why, STRETCH, self._redo, self._main)
        stage = column(
            self.caption, pictures, row(self.state, STRETCH, self.count), self.verdict, controls
        )
        stage.setStretch(1, 1)
        heading = row(label(task.title, "title", wrap=False), spacing=14)
        if (
            battery := visit_battery(self.shell.clinic, self._visit)
        ) and task.name in battery.tasks:
            place = f"{battery.tasks.index(task.name) + 1} of {len(battery.tasks)}, {battery.title}"
            heading.addWidget(label(place, "muted", wrap=False), 0, Qt.AlignmentFlag.AlignVCenter)
        heading.addStretch()
        heading.addWidget(self._settings)
        page = column(heading, row(guide, stage, spacing=20))
        page.setContentsMargins(24, 14, 24, 8)
        self.setLayout(page)

    def _bind_remote(self) -> None:
        for keys, action in (
            (FORWARD_KEYS, self._main.click),
            (BACK_KEYS, self._go_again),
            (PAUSE_KEYS, self._hold_back),
            (REPEAT_KEYS, self._instruct),
        ):
            for key in keys:
                shortcut(self, key, action).setAutoRepeat(False)

    def _simulated_feed(self) -> feeds.Feed:
        recording = simulate(self._task, SimulatedPerson(hand_depth=True))
        return feeds.replay_feed("Simulated person", recording)

    def _place_patient_view(self) -> None:
        if self.patient_view is not None:
            self.patient_view.deleteLater()
            self.patient_view = None
        if guidance_of(self.shell.clinic).patient_screen and (screen := other_screen(self)):
            self.patient_view = PatientView(self._task)
            show_to_patient(self.patient_view, self, screen)

    def _use(self, feed: feeds.Feed | None) -> None:
        self._feed = feed
        self.depth_view.setVisible(has_depth := feed is not None and feed.has_depth)
        self.views[0].setVisible(not has_depth)
        for view in self.views:
            view.show_joints(None, _NO_SOURCE)
            if feed is not None:
                view.frame_all(feed.extent_m)
        self._restart()

    def _restart(self) -> None:
        self._close_source()
        self._attempt = None
        self.verdict.hide()
        if self._feed is not None:
            self._source = self._feed.open()
            self.guided = GuidedTask(self._task, self._source, self._open_recorder)
            self.guided.automatic = guidance_of(self.shell.clinic).automatic
            self._timer.start()
        self._instruct()

    def _instruct(self) -> None:
        if not self._cleared:
            self._show_caption("")
            self._show_notice(f"Safety first. {self._task.safety}", "doubtful")
        elif self.guided is None or self.guided.phase is Phase.INSTRUCTION:
            self._narrator.instruct(aloud=self.guided is not None)
        self._show_state()

    def _open_recorder(self) -> AttemptRecorder:
        assert self._source is not None
        about = (self._task, self._source.origin, self._source.calibration)
        self._recorder = AttemptRecorder(self.shell.clinic, self._visit, *about)
        return self._recorder

    def _close_source(self) -> None:
        self._timer.stop()
        if self._source is not None:
            self._source.close()
        self._source = self.guided = None

    def _press_main(self) -> None:
        if not self._cleared:
            self._cleared = True
            self.verdict.hide()
            self._instruct()
        elif self.guided is None:
            return
        elif self.guided.phase is Phase.FINISHED:
            self.shell.go_back()
        elif self.guided.phase is Phase.INSTRUCTION:
            self.guided.start()
        elif self.guided.phase is Phase.COUNTDOWN:
            self._hold_back()
        else:
            self.guided.stop()
            self._poll()

    def _go_again(self) -> None:
        if self._redo.isEnabled():
            self._restart()
        else:
            self._hold_back()

    def _hold_back(self) -> None:
        """Keeps the task from starting, or stops it, until the clinician starts it."""
        self._narrator.hush()
        if self.guided is not None:
            self.guided.stop()
            if self.guided.phase is Phase.INSTRUCTION:
                self._narrator.instruct(aloud=False)

    def _poll(self) -> None:
        if (guided := self.guided) is None or self._feed is None:
            return
        guided.instructed = self._narrator.instructed and self.window().isActiveWindow()
        shown = guided.latest
        self._narrator.follow(guided.advance(), guided.problem, guided.phase)
        if (frame := guided.latest) is not None and frame is not shown and self._source:
            if self._feed.has_depth:
                self.depth_view.show_frame(frame, self._source.calibration)
            for view in self.views:
                view.show_joints(self._feed.level(frame.positions_m))
        if guided.phase is Phase.FINISHED:
            self._timer.stop()
            work = partial(self._save, self.aid.currentText())
            self.shell.jobs.run("Saving the recording", lambda _: work(), self._show_verdict)
        self._show_state()

    def _file_attempt(self, aid: str) -> None:
        recorder, self._recorder = self._recorder, None
        if recorder is not None and (attempt := recorder.finish()) is not None:
            self._attempt = attempt
            visits.note_conditions(self.shell.clinic, attempt, aid, "")

    def _save(self, aid: str) -> TaskResult | None:
        self._file_attempt(aid)
        return visits.attempt_result(self.shell.clinic, self._attempt) if self._attempt else None

    def _show_verdict(self, result: TaskResult | None) -> None:
        if result is not None:
            word, tone = wording.status(result)
            remarks = wording.key_values(result) if tone == "good" else wording.reasons(result)[:2]
            self._show_notice(
                " ".join([f"Saved. The recording is {word.lower()}.", *remarks]), tone
            )
        self._show_state()
        self._main.setFocus()

    def _show_notice(self, text: str, tone: str) -> None:
        self.verdict.setText(text)
        restyle(self.verdict, tone=tone)
        self.verdict.show()

    def _show_caption(self, text: str) -> None:
        self.caption.setText(text)
        self.caption.setVisible(bool(text))
        if self.patient_view is not None:
            self.patient_view.caption.setText(text)

    def _show_state(self) -> None:
        guided = self.guided
        phase = guided.phase if guided else Phase.INSTRUCTION
        state, action = _NO_SOURCE, "Start"
        if guided is not None:
            state, action = {
                Phase.INSTRUCTION: (
                    "Ready" if guided.latest else "Waiting for the sensor",
                    "Start",
                ),
                Phase.COUNTDOWN: (f"Starting in {guided.countdown}", "Cancel"),
                Phase.RECORDING: (f"Recording, {guided.elapsed_s:.0f} s", "Stop"),
                Phase.FINISHED: ("Finished", "Done"),
            }[phase]
            if guided.problem and phase in (Phase.INSTRUCTION, Phase.RECORDING):
                state = self.shell.voice.prompts[guided.problem]
        if self._recorder is not None and self._recorder.problem:
            self._show_notice(self._recorder.problem, "unusable")
        self.state.setText(state)
        self.count.setText(_count(guided) if guided and phase.value > Phase.COUNTDOWN.value else "")
        if self.patient_view is not None:
            self.patient_view.count.setText(self.count.text())
        self._main.setText(action if self._cleared else "I am in place")
        self._main.setEnabled(
            (guided is not None and guided.latest is not None) or not self._cleared
        )
        self._redo.setEnabled(phase is Phase.FINISHED)
        self._why.setVisible(bool(self._attempt and guided and guided.stopped_by != "itself"))
        for each in (self._skip, self._picker, self._settings):
            each.setEnabled(phase in (Phase.INSTRUCTION, Phase.FINISHED))
        self.aid.setEnabled(phase is not Phase.FINISHED)

    def _ask_skip(self) -> None:
        def skip(reason: str) -> None:
            visits.skip_task(self.shell.clinic, self._visit, self._task, reason)
            QTimer.singleShot(0, self.shell.go_back)  # once the form, our child, has closed

        self._hold_back()
        task_dialogs.ask_skip_reason(self, self._task.title, skip)

    def _ask_why(self) -> None:
        if self._attempt is not None:
            task_dialogs.ask_conditions(self, self.shell.clinic, self._attempt, lambda: None)

    def _ask_guidance(self) -> None:
        def apply() -> None:
            self._place_patient_view()
            self._restart()

        self._hold_back()
        task_dialogs.ask_guidance(self, self.shell, apply)


def _count(guided: GuidedTask) -> str:
    task, counts = guided.task, guided.tally.counts
    if task.each_side:
        return "  ".join(
            f"{side[0].upper()} {counts[side]}/{task.guide.goal}" for side in SIDES[::-1]
        )
    if task.guide.counts and task.guide.goal > 1:
        return f"{counts[None]}/{task.guide.goal}" if task.guide.goal < 100 else str(counts[None])
    return ""
