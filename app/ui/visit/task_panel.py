"""One task of a visit: what can be done with it, and its results."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QHBoxLayout

from app.clinic.records import Visit
from app.results.visit import Subject, TaskResult
from app.ui.families import family_of
from app.ui.page import Page
from app.ui.replay.replay_page import ReplayPage
from app.ui.replay.review_page import ReviewPage
from app.ui.tasks import task_dialogs
from app.ui.visit.result_cards import task_card
from app.ui.widgets import dialogs
from app.ui.widgets.basics import STRETCH, Item, button, card, empty_state, label, row
from app.ui.widgets.language import tr
from app.workflows.running.runner import Assignment
from app.workflows.visit import visits
from assessment.tasks import Task
from messages import msg


class TaskPanel:
    def __init__(self, page: Page, visit: Visit, task: Task, changed: Callable[[], None]) -> None:
        self._page, self._visit, self._task, self._changed = page, visit, task, changed
        self._shell, self._family = page.shell, family_of(task)

    def items(self, result: TaskResult, subject: Subject) -> list[Item]:
        task = self._task
        heading = card(
            label(task.title, "heading"), label(task.summary, "muted"), self._actions(result)
        )
        if not result.attempted:
            ways = tr("Import a file, or drop one here.")
            if self._family.record_page:
                ways = tr("Record it, import a file, or drop one here.")
            advice = task.setup + "\n\n" + ways
            return [heading, empty_state(tr("Not done yet"), advice), STRETCH]
        extras = self._family.result_widgets(result.analysis) if result.analysis else ()
        return [heading, task_card(result, subject, brief=False), *extras, STRETCH]

    def import_file(self, path: Path) -> None:
        if self._family.import_file is not None:
            self._family.import_file(self._page, self._visit, self._task, path, self._changed)
            return
        work = partial(visits.import_recording, self._shell.clinic, self._visit, self._task, path)
        self._shell.jobs.run(tr("Importing {name}", path.name), work, lambda _: self._changed())

    def _actions(self, result: TaskResult) -> QHBoxLayout:
        actions = row()
        if (record_page := self._family.record_page) is not None:
            page = partial(record_page, self._shell, self._visit, self._task)
            verb = tr("Redo") if result.attempted else tr("Record")
            actions.addWidget(button(verb, lambda: self._shell.open_page(page()), "Ctrl+R"))
        role = "" if record_page or result.attempted else "primary"
        actions.addWidget(button("Import…", self._choose_file, "Ctrl+I", role))
        actions.addWidget(button("Skip…", self._ask_skip, "Ctrl+K"))
        if (analysis := result.analysis) and (attempt := result.attempt):
            ask = partial(task_dialogs.ask_conditions, self._page, self._shell.clinic, attempt)
            actions.addWidget(button("Conditions…", partial(ask, self._changed)))
        if len(self._shell.clinic.attempts(self._visit).get(self._task.name, ())) > 1:
            actions.addWidget(button("Earlier attempts…", self._ask_attempt))
        actions.addStretch()
        if analysis and (
            analysis.motion
            or analysis.plots
            or analysis.detail
            or analysis.correction
            or analysis.recording.depth
        ):
            actions.addWidget(button("Replay", partial(self._replay, result), "Ctrl+L"))
        return actions

    def _replay(self, result: TaskResult) -> None:
        assert result.analysis is not None
        if self._task.editable:
            self._shell.open_page(ReviewPage(self._shell, result))
        else:
            self._shell.open_page(ReplayPage(self._shell, result.analysis))

    def _choose_file(self) -> None:
        if (path := dialogs.ask_recording_file(self._page)) is not None:
            self.import_file(path)

    def _ask_skip(self) -> None:
        assignment = Assignment(self._shell.clinic, self._visit, self._task)
        task_dialogs.ask_skip(self._page, assignment, self._changed)

    def _ask_attempt(self) -> None:
        earlier = self._shell.clinic.attempts(self._visit)[self._task.name][1:]
        options = [
            f"{each.saved_at:%Y-%m-%d %H:%M:%S}, "
            + (
                tr("skipped: {reason}", msg(each.skip_reason))
                if each.skip_reason
                else tr("recording")
            )
            for each in earlier
        ]

        def prefer(index: int) -> None:
            self._shell.clinic.prefer(earlier[index])
            self._changed()

        dialogs.ask_choice(self._page, tr("Use an earlier attempt"), options, tr("Use it"), prefer)
