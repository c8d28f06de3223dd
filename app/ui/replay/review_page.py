"""Replay in which the clinician moves, adds and deletes events, or trims the task."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QGridLayout, QPushButton

from app.errors import REFUSALS
from app.results.text import wording
from app.results.visit import Subject, TaskResult
from app.ui.page import Shell
from app.ui.replay.replay_page import ReplayPage
from app.ui.widgets.basics import (
    STRETCH,
    MenuItems,
    Scroller,
    button,
    card,
    label,
    menu_button,
    row,
    shortcut,
)
from app.ui.widgets.language import tr
from app.workflows.visit.review import Review
from assessment.analysis import analyze_as
from assessment.measures import corrections
from assessment.measures.outcome import Event
from assessment.measures.trial import UNCORRECTED, Correction
from assessment.signals.skeleton.motion import frames_in, seconds
from assessment.skeleton import SIDES
from messages import joined

_QUICK_S = 120.0


class ReviewPage(ReplayPage):
    def __init__(self, shell: Shell, result: TaskResult) -> None:
        analysis, task = result.analysis, result.task
        assert analysis is not None and result.attempt is not None
        # The skeleton stays whole, so that what was trimmed away can be judged again.
        whole = analyze_as(task, analysis.recording) if analysis.correction.trim_s else analysis
        super().__init__(shell, whole, task.editable)
        self.review = Review(shell.clinic, result.attempt, analysis)
        self.selected: Event | None = None
        self.plots.picked.connect(self._select)
        self.plots.dragged.connect(self._move)
        self._measures = Scroller()
        self._measures.setFixedWidth(300)
        self.stage.addWidget(self._measures)

        self._about = label(role="strong", wrap=False)
        self._undo = button("Undo", self._take_back, "Ctrl+Z")
        moves: MenuItems = {
            tr("Move to the cursor") + "\tM": self._move_to_cursor,
            tr("Start at the cursor") + "\tS": lambda: self._set_limit("start_s"),
            tr("End at the cursor") + "\tE": lambda: self._set_limit("end_s"),
        }
        trims: MenuItems = {
            tr("Cut what is before the cursor") + "\tI": lambda: self._trim(self.time_s, None),
            tr("Cut what is after the cursor") + "\tO": lambda: self._trim(None, self.time_s),
        }
        more: MenuItems = {
            **(trims if task.family == "motor" else {}),
            tr("Confirm the events as they are"): self._confirm,
            tr("Remove all corrections"): lambda: self._correct(lambda: UNCORRECTED),
        }
        self._on_selection: list[QPushButton] = [
            menu_button("Move", moves),
            button("Delete", self._delete, "Del"),
        ]
        for key, frames in (("Alt+Left", -1), ("Alt+Right", 1)):
            shortcut(self, key, partial(self._shift, seconds(frames)))
        self.body.addLayout(
            row(
                button("‹ Event", partial(self._step_through, -1), "Up"),
                button("Event ›", partial(self._step_through, 1), "Down"),
                self._about,
                STRETCH,
                menu_button("Add", self._additions()),
                *self._on_selection,
                menu_button(tr("Trim, more") if task.family == "motor" else tr("More"), more),
                self._undo,
            )
        )
        self._show_review()

    @property
    def _events(self) -> list[Event]:
        analysis = self.review.analysis
        return [event for event in analysis.events if event.name in analysis.task.editable]

    def _additions(self) -> MenuItems:
        analysis = self.review.analysis
        additions: MenuItems = {}
        for name in analysis.task.editable:
            sided = name == "step" or (analysis.task.each_side and analysis.motion is not None)
            for side in SIDES if sided else (None,):
                key = side[0].upper() if side else "" if additions else "A"
                title = tr("{event} at the cursor", wording.event_name(name, side))
                additions[f"{title}\t{key}"] = partial(self._add, name, side)
        return additions

    def _select(self, event: Event | None) -> None:
        self.selected = event if event in self._events else None
        self.plots.outline(self.selected)
        about = tr("Click an event, or drag it")
        if (chosen := self.selected) is not None:
            name = wording.event_name(chosen.name, chosen.side)
            about = tr("{name}, {start:.2f} to {end:.2f} s", name, chosen.start_s, chosen.end_s)
        self._about.setText(about)
        for each in self._on_selection:
            each.setEnabled(self.selected is not None)

    def _step_through(self, way: int) -> None:
        if events := self._events:
            index = events.index(self.selected) + way if self.selected else min(way, 0)
            self._select(event := events[index % len(events)])
            self.seek(frames_in(_moment_s(event)))

    def _add(self, name: str, side: str | None) -> None:
        analysis = self.review.analysis
        event = corrections.new_event(analysis.events, name, side, self.time_s)
        event = corrections.confined(event, self.review.span_s)
        self._correct(
            partial(corrections.with_event, analysis.correction, analysis.events, event), event
        )

    def _delete(self) -> None:
        if (event := self.selected) is not None:
            analysis = self.review.analysis
            self._correct(partial(corrections.without, analysis.correction, analysis.events, event))

    def _move(self, old: Event, new: Event) -> None:
        analysis, new = self.review.analysis, corrections.confined(new, self.review.span_s)
        self._correct(
            partial(corrections.moved, analysis.correction, analysis.events, old, new), new
        )

    def _shift(self, shift_s: float) -> None:
        if (old := self.selected) is not None:
            self._move(old, replace(old, start_s=old.start_s + shift_s, end_s=old.end_s + shift_s))

    def _move_to_cursor(self) -> None:
        if self.selected is not None:
            self._shift(self.time_s - _moment_s(self.selected))

    def _set_limit(self, limit: str) -> None:
        if (old := self.selected) is not None:
            start_s, end_s = (
                (self.time_s, old.end_s) if limit == "start_s" else (old.start_s, self.time_s)
            )
            self._move(old, replace(old, start_s=start_s, end_s=end_s))

    def _trim(self, start_s: float | None, end_s: float | None) -> None:
        first_s, last_s = self.review.span_s
        span_s = (first_s if start_s is None else start_s, last_s if end_s is None else end_s)
        self._correct(partial(corrections.trimmed, self.review.analysis.correction, *span_s))

    def _confirm(self) -> None:
        analysis = self.review.analysis
        kinds = analysis.task.editable
        self._correct(partial(corrections.confirmed, analysis.correction, analysis.events, kinds))

    def _take_back(self) -> None:
        self.review.undo()
        self._show_review()

    def _correct(self, correction: Callable[[], Correction], select: Event | None = None) -> None:
        try:
            wanted, now = correction(), self.review.analysis
        except REFUSALS as refusal:
            self.shell.notify(str(refusal), "doubtful")
            self._select(self.selected)
            return
        # A long recording, or depth images that a trim makes us read again, would stall the window.
        if now.duration_s > _QUICK_S or wanted.trim_s != now.correction.trim_s:
            work = partial(self.review.correct, wanted)
            self.shell.jobs.run(
                tr("Measuring"), lambda _: work(), lambda _: self._show_review(select)
            )
        else:
            self.review.correct(wanted)
            self._show_review(select)

    def _show_review(self, select: Event | None = None) -> None:
        analysis = self.review.analysis
        self.plots.show_analysis(analysis)
        self.plots.show_time(self.time_s)
        # A rise is kept to whole frames, so it may differ a little from what was asked for.
        same = (
            e for e in self._events if select and (e.name, e.side) == (select.name, select.side)
        )
        self._select(
            min(same, key=lambda e: abs(e.end_s - select.end_s) if select else 0, default=None)
        )
        self._undo.setEnabled(self.review.can_undo)

        result = TaskResult(analysis.task, analysis)
        word, tone = wording.status_in_full(result)
        table = QGridLayout()
        for index, line in enumerate(wording.measure_lines(result, Subject())):
            table.addWidget(label(line.label, "small"), index, 0)
            table.addWidget(label(line.value, "strong", wrap=False), index, 1)
        remarks = [word + ".", *(wording.reasons(result)[:2] if tone != "good" else ())]
        notice = label(joined(" ", [*remarks, wording.circumstances(result)]), "notice", tone=tone)
        scrolled = self._measures.verticalScrollBar().value()
        self._measures.show_items(card(notice, table, STRETCH))
        self._measures.verticalScrollBar().setValue(scrolled)


def _moment_s(event: Event) -> float:
    """Where the cursor stands for it: a step's strike, and anything else's start."""
    return event.end_s if event.name == "step" else event.start_s
