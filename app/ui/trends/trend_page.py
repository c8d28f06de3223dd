"""A patient's measures and scores across their visits."""

from collections import Counter
from datetime import date
from functools import partial

from PySide6.QtWidgets import QGridLayout

from app.clinic.records import Patient
from app.results.text.wording import ROUGH, SIMULATED
from app.results.trends import wording
from app.results.trends.readings import SCORES, SPPB
from app.results.trends.trend import Trend
from app.ui.page import Page, Shell
from app.ui.trends.compare_page import ComparePage
from app.ui.trends.trend_card import trend_card
from app.ui.widgets.basics import STRETCH, Scroller, button, column, empty_state, label, pill, row
from app.ui.widgets.entry_list import Entry, EntryList
from app.ui.widgets.language import tr
from app.workflows.visit import history
from app.workflows.visit.visits import subject_of
from assessment.tasks import get_task
from messages import joined

_ACROSS = 2


class TrendPage(Page):
    def __init__(self, shell: Shell, patient: Patient, back_label: str = "") -> None:
        super().__init__(shell)
        self.back_label = back_label or tr("Patients")
        self._patient = patient
        self._trends: list[Trend] | None = None
        self.topics = EntryList(tr("Overview and tasks"))
        self.topics.setFixedWidth(300)
        self.topics.currentRowChanged.connect(self._show_selection)
        self._content = Scroller()
        self._simulated = pill(SIMULATED, "simulated")
        self._compare = button("Replay side by side", self._open_comparison, "Ctrl+L")
        self._compare.setEnabled(False)
        title = label(tr("Change over time"), "title", wrap=False)
        heading = row(title, STRETCH, self._simulated, self._compare)
        body = row(self.topics, self._content, spacing=20)
        self.setLayout(column(heading, body, spacing=14, margin=24))
        self._simulated.hide()

    def entered(self) -> None:
        self.shell.show_subject(subject_of(self._patient, date.today()))
        self.topics.setFocus()
        if self._trends is None:
            self._measure()

    def _measure(self) -> None:
        retry = row(STRETCH, button("Measure the visits", self._measure), STRETCH)
        self._content.show_items(STRETCH, retry, STRETCH)
        work = partial(history.patient_trends, self.shell.clinic, self._patient)
        self.shell.jobs.run(tr("Measuring every visit"), work, self._show_trends)

    def _show_trends(self, trends: list[Trend]) -> None:
        self._trends = trends
        self._simulated.setVisible(any(r.simulated for trend in trends for r in trend.readings))
        titles: dict[str | None, str] = {None: tr("Overview")}
        titles |= {trend.topic.task: trend.topic.task_title for trend in trends}
        entries = [Entry(task, title, *_summary(self._of(task))) for task, title in titles.items()]
        self.topics.show_entries(entries)
        self._show_selection()

    def _of(self, task: str | None) -> list[Trend]:
        """The overview has the key measures, with what has changed first."""
        trends = self._trends or []
        if task is not None:
            of_task = (trend for trend in trends if trend.topic.task == task)
            return sorted(of_task, key=lambda trend: (not trend.topic.key, not trend.marked))
        key = [trend for trend in trends if trend.topic.key]
        repeated = [trend for trend in key if len(trend.readings) > 1]
        return sorted(repeated or key, key=lambda trend: (not trend.marked, not trend.limits))

    def _show_selection(self) -> None:
        task = self.topics.current_value()
        self._compare.setEnabled(bool(self._repeated_tasks()))
        if not (trends := self._of(task)):
            advice = tr("Trends appear here once a visit has a result.")
            self._content.show_items(empty_state(tr("Nothing measured yet"), advice))
            return
        grid = QGridLayout()
        grid.setSpacing(14)
        for index, trend in enumerate(trends):
            grid.addWidget(trend_card(trend, with_task=task is None), *divmod(index, _ACROSS))
        for place in range(_ACROSS):
            grid.setColumnStretch(place, 1)
        rough = any(trend.topic.definition.trust == "poor" for trend in trends)
        key = label(joined(" ", [wording.KEY, *[ROUGH] * rough]), "small")
        self._content.show_items(key, grid, STRETCH)

    def _repeated_tasks(self) -> list[str]:
        trends = (t for t in self._trends or [] if t.topic.task not in (SCORES, SPPB))
        return list(dict.fromkeys(t.topic.task for t in trends if len(t.measured) > 1))

    def _open_comparison(self) -> None:
        tasks = [get_task(name) for name in self._repeated_tasks()]
        chosen = next((t for t in tasks if t.name == self.topics.current_value()), tasks[0])
        self.shell.open_page(ComparePage(self.shell, self._patient, tasks, chosen))


def _summary(trends: list[Trend]) -> tuple[str, str]:
    verdicts = Counter(wording.verdict(trend, trend.headline) for trend in trends if trend.marked)
    if verdicts:
        tone = min((tone for _, tone in verdicts), key=("unusable", "doubtful", "good").index)
        return joined(", ", (f"{n} " + word.lower() for (word, _), n in verdicts.items())), tone
    if any(wording.flags(trend) for trend in trends):
        return tr("Conditions changed or doubtful"), "doubtful"
    if all(len(trend.readings) < 2 for trend in trends):
        return tr("One visit so far") if trends else tr("No result yet"), "neutral"
    return tr("No marked change") if any(t.limits for t in trends) else tr("Not judged"), "neutral"
