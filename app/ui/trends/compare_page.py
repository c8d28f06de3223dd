"""One task from two visits, replayed side by side from the same event."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtWidgets import QComboBox

from app.clinic.records import Patient, Visit
from app.results.text.backup_wording import moment
from app.results.trends.alignment import shared_moments
from app.results.trends.readings import circumstances_of
from app.results.trends.trend import changed_conditions
from app.results.visit import TaskResult
from app.ui.page import Shell
from app.ui.replay.player_page import PlayerPage
from app.ui.trends.visit_pane import VisitPane
from app.ui.widgets.basics import STRETCH, choice, column, label, pill, row
from app.ui.widgets.language import shown, tr
from app.workflows.visit import history
from assessment.progress import OnProgress, part_of
from assessment.signals.skeleton.motion import frames_in
from assessment.tasks import Task
from messages import joined, msg


class ComparePage(PlayerPage):
    back_label = msg("Trends")

    def __init__(self, shell: Shell, patient: Patient, tasks: list[Task], chosen: Task) -> None:
        super().__init__(shell)
        self._patient = patient
        self.panes: list[VisitPane] = []
        self.task, self.moment = _choice(tr("Task")), _choice(tr("Event to align at"))
        self.shown = _choice(tr("What is shown"))
        self.shown.activated.connect(self._draw)
        self.visits = _choice(tr("Visit on the left")), _choice(tr("Visit on the right"))
        for task in tasks:
            self.task.addItem(shown(task.title), task)
        self.task.setCurrentIndex(tasks.index(chosen))
        self.task.activated.connect(self._list_visits)
        self.moment.activated.connect(self._align)
        for field in self.visits:
            field.activated.connect(self._load)
        self._simulated = pill(tr("Simulated"), "simulated")
        self._flags = label(role="notice", tone="doubtful")
        self._stage = row(spacing=14)
        heading = row(
            label(tr("Side by side"), "title", wrap=False),
            self._simulated,
            STRETCH,
            self.task,
            self.shown,
            label(tr("Align at"), "muted", wrap=False),
            self.moment,
        )
        body = column(heading, self._flags, row(*self.visits, spacing=14), spacing=8)
        body.addLayout(self._stage, 1)
        body.addLayout(self.controls)
        body.setContentsMargins(24, 14, 24, 8)
        self.setLayout(body)
        self._clear()

    def entered(self) -> None:
        super().entered()
        self._list_visits()

    def show_time(self, time_s: float) -> None:
        for pane in self.panes:
            pane.show_time(time_s)
        self.clock.setText(f"{time_s:+.2f} s")

    def _list_visits(self) -> None:
        """The last two, to begin with."""
        task: Task = self.task.currentData()
        self.moment.clear()  # another task starts from its own first event
        visits = history.visits_with(self.shell.clinic, self._patient.id, task.name)
        for field, index in zip(self.visits, (-2, -1), strict=True):
            field.clear()
            for visit in visits:
                when = visit.started_at
                field.addItem(shown(moment(when)), visit)
            field.setCurrentIndex(len(visits) + index)
        self._load()

    def _clear(self) -> None:
        self.seek(0)
        self.slider.setRange(0, 0)
        for pane in self.panes:
            pane.hide()
            pane.deleteLater()
        self.panes = []
        self._flags.hide()
        self._simulated.hide()

    def _load(self) -> None:
        self._clear()
        clinic, task = self.shell.clinic, self.task.currentData().name
        visits: list[Visit] = [field.currentData() for field in self.visits]

        def read(on_progress: OnProgress) -> list[TaskResult]:
            return [
                history.task_of_visit(clinic, visit, task, part_of(on_progress, i / 2, (i + 1) / 2))
                for i, visit in enumerate(visits)
            ]

        self.shell.jobs.run(tr("Reading both recordings"), read, partial(self._show, visits))

    def _show(self, visits: list[Visit], results: list[TaskResult]) -> None:
        if problems := [result.problem for result in results if result.problem]:
            self.shell.notify(problems[0], "unusable")
            return
        self.panes = [VisitPane(result) for result in results]
        for pane in self.panes:
            self._stage.addWidget(pane, 1)
            pane.plots.scrubbed.connect(partial(self._scrub, pane))
        left, right = (
            circumstances_of(visit.started_at.date(), [result])
            for visit, result in zip(visits, results, strict=True)
        )
        flags = changed_conditions(left, right)
        self._flags.setText(joined(" ", flags))
        self._flags.setVisible(bool(flags))
        self._simulated.setVisible(left.simulated or right.simulated)
        moments = shared_moments(self.panes[0].analysis, self.panes[1].analysis)
        _offer(self.moment, {moment.title: moment for moment in moments})
        _offer(self.shown, {field: field for pane in self.panes for field in pane.choices})
        self._align()

    def _align(self) -> None:
        self._draw()
        self.seek(0)

    def _draw(self) -> None:
        if not self.panes:
            return
        anchors_s = self.moment.currentData().times_s
        anchored = list(zip(self.panes, anchors_s, strict=True))
        after_s = max(pane.analysis.duration_s - anchor_s for pane, anchor_s in anchored)
        for pane, anchor_s in anchored:
            pane.show_choice(self.shown.currentData())
            pane.align(anchor_s, (-max(anchors_s), after_s))
        # One value axis, so that a smaller movement looks smaller.
        curves = [item for pane in self.panes for item in pane.rows()[1:]]
        if bounds := [end for item in curves for end in item.vb.childrenBounds()[1] or ()]:
            for item in curves:
                item.setYRange(min(bounds), max(bounds))
        self.slider.setRange(-frames_in(max(anchors_s)), frames_in(after_s))
        self.show_time(self.time_s)

    def _scrub(self, pane: VisitPane, time_s: float) -> None:
        self.seek(frames_in(time_s - pane.anchor_s))


def _choice(name: str) -> QComboBox:
    field = choice({}, name=name)
    field.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    return field


def _offer(field: QComboBox, values: Mapping[str, object]) -> None:
    """What was chosen stays chosen, if it is still on offer."""
    before = field.currentText()
    field.clear()
    for title, value in values.items():
        field.addItem(shown(title), value)
    field.setCurrentIndex(max(0, field.findText(before)))
