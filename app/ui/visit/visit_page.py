"""One visit: its battery, its tasks and their results, the scores and the report."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox

from app.clinic.data import unfinished
from app.clinic.data.batteries import visit_battery
from app.clinic.records import Visit
from app.clinic.roles import Act
from app.errors import REFUSALS
from app.results.text import wording
from app.results.visit import TaskResult, VisitResults
from app.ui.exchange.menus import ask_visit_export
from app.ui.families import family_of
from app.ui.page import Page, Shell
from app.ui.sensor.sensor_page import SensorPage
from app.ui.tasks import task_dialogs
from app.ui.trends.trend_page import TrendPage
from app.ui.visit.battery_dialog import ask_battery
from app.ui.visit.report_page import ReportPage, report_cards
from app.ui.visit.result_cards import sppb_cards, task_card
from app.ui.visit.score_cards import score_items
from app.ui.visit.task_panel import TaskPanel
from app.ui.widgets import dialogs
from app.ui.widgets.basics import (
    STRETCH,
    MenuItems,
    Scroller,
    button,
    column,
    label,
    menu_button,
    panel,
    row,
    shortcut,
)
from app.ui.widgets.entry_list import Entry, EntryList
from app.ui.widgets.language import tr
from app.workflows.visit import export, guidance, reports, visits
from assessment.batteries import Battery, shipped_batteries
from assessment.tasks import Task, all_tasks
from messages import long_date, msg


class VisitPage(Page):
    back_label = msg("Patients")

    def __init__(self, shell: Shell, visit: Visit) -> None:
        super().__init__(shell)
        shell.clinic.authorise(Act.VIEW, "visit", visit)
        self.visit = visit
        self.results: VisitResults | None = None
        self._known: tuple[TaskResult, ...] = ()
        self._passed: set[str] | None = None  # while a battery runs on: the tasks it has offered
        self._title = label(role="title", wrap=False)
        self._needing_results = (
            button("Trends", self._open_trends, "Ctrl+T"),
            button("Notes and signing", self._open_report, "Ctrl+G"),
            button("Export PDF", self._export_pdf, "Ctrl+P"),
        )
        self._offer_reports(False)
        self._run = button("Start battery", self._run_battery, "Ctrl+B", "primary")
        shortcut(self._run, "PgDown", self._run.click)  # a presenter remote's forward key
        self.battery = QComboBox()
        self.battery.setAccessibleName(tr("Battery"))
        self.battery.setPlaceholderText(tr("Choose a battery"))
        self.battery.activated.connect(lambda: self._plan(self.battery.currentData()))
        self.tasks = EntryList(tr("Summary and tasks"))
        self.tasks.currentRowChanged.connect(self._show_selection)
        self._content = Scroller()
        side = panel(column(self.battery, self._run, self.tasks))
        side.setFixedWidth(300)
        more = menu_button("More", self._more())
        self._heading = row(self._title, STRETCH, more, *self._needing_results)
        self.setLayout(
            column(self._heading, row(side, self._content, spacing=20), spacing=14, margin=24)
        )
        guidance.plan_new_visit(shell.clinic, visit)

    def entered(self) -> None:
        unfinished.mark_open(self.shell.clinic, self.visit.id)
        patient = self.shell.clinic.patient(self.visit.patient_id)
        self.shell.show_subject(visits.subject_of(patient, self.visit.started_at.date()))
        self._title.setText(tr("Visit of {day}", long_date(self.visit.started_at)))
        self.tasks.setFocus()
        self._analyse()

    def leaving(self) -> None:
        unfinished.mark_closed(self.shell.clinic, self.visit.id)
        self.shell.clinic.discard_if_empty(self.visit)

    def file_dropped(self, path: Path) -> None:
        def import_as(task: Task) -> None:
            self.tasks.select(task)
            self._panel(task).import_file(path)

        if (task := self.tasks.current_value()) is not None:
            import_as(task)
            return
        tasks = all_tasks()
        question, titles = tr("Which task does {name} show?", path.name), [t.title for t in tasks]
        dialogs.ask_choice(self, question, titles, tr("Import"), lambda i: import_as(tasks[i]))

    def _more(self) -> MenuItems:
        return {
            tr("Export for other programs…"): lambda: ask_visit_export(
                self, self.visit, self.results
            ),
            tr("Labels for training…"): self._ask_labels,
            tr("Guidance and language…"): lambda: task_dialogs.ask_guidance(self, self.shell),
            tr("Sensor set-up…"): lambda: self.shell.open_page(SensorPage(self.shell)),
            tr("Compose a battery…"): self._compose,
            tr("Change date…"): self._ask_date,
        }

    def _panel(self, task: Task) -> TaskPanel:
        return TaskPanel(self, self.visit, task, self._analyse)

    def _analyse(self) -> None:
        # Until the new results are in, the old ones must be neither read nor exported.
        self.results = None
        self._offer_reports(False)
        retry = row(STRETCH, button("Analyse the visit", self._analyse), STRETCH)
        self._content.show_items(STRETCH, retry, STRETCH)
        work = partial(visits.visit_results, self.shell.clinic, self.visit, known=self._known)
        self.shell.jobs.run(tr("Analysing the visit"), work, self._show_results)

    def _show_results(self, results: VisitResults) -> None:
        first_time, selected = not self._known, self.tasks.current_value()
        self.results, self._known = results, results.tasks
        self._offer_reports(bool(results.attempted))
        self._show_battery(results)
        entries = [Entry(None, tr("Summary"), tr("Scores and key measures"))]
        entries += [Entry(r.task, r.task.title, *_detail(r, results)) for r in results.tasks]
        self.tasks.show_entries(entries, int(first_time and not results.attempted))
        if selected is not None and self._passed is None:
            self.tasks.select(selected)
        self._show_selection()
        self._passed = None

    def _show_battery(self, results: VisitResults) -> None:
        try:
            offered = guidance.batteries(self.shell.clinic)
        except REFUSALS as refusal:
            offered = list(shipped_batteries())
            self.shell.notify(str(refusal), "doubtful")
        offered = list(dict.fromkeys([*offered, *filter(None, [results.battery])]))
        self.battery.clear()
        for battery in offered:
            title = tr("{title} ({minutes} min)", battery.title, battery.typical_minutes)
            self.battery.addItem(title, battery)
        self.battery.setCurrentIndex(offered.index(results.battery) if results.battery else -1)
        count = len(results.battery.tasks) if results.battery else 0
        done = count - len(results.pending)
        self._run.setVisible(self._next_task(set()) is not None)
        self._run.setText(
            tr("Resume: {done} of {count} done", done, count) if done else tr("Start battery")
        )

    def _show_selection(self) -> None:
        if (results := self.results) is None:
            return
        if (task := self.tasks.current_value()) is not None:
            self._content.show_items(*self._panel(task).items(results.of(task), results.subject))
            return
        cards = [task_card(result, results.subject, brief=True) for result in results.attempted]
        scores = score_items(self.shell, results.scores)
        notes = report_cards(self.shell.clinic, self.visit)
        self._content.show_items(*notes, *scores, *sppb_cards(results), *cards, STRETCH)

    def _next_task(self, passed: set[str]) -> Task | None:
        battery = visit_battery(self.shell.clinic, self.visit)
        passed = passed | self.shell.clinic.attempts(self.visit).keys()
        waiting = (
            task for task in (battery.definitions if battery else ()) if task.name not in passed
        )
        return next((task for task in waiting if family_of(task).record_page), None)

    def _run_battery(self) -> None:
        self._passed = set()
        self._go_on(self.shell.open_page)

    def _go_on(self, show: Callable[[Page], None]) -> None:
        """A task that is done leads straight to the next. The way back to the visit pauses."""
        passed = self._passed or set()
        if (task := self._next_task(passed)) is None:
            self.shell.go_back()
            return
        self._passed = passed | {task.name}
        record_page = family_of(task).record_page
        assert record_page is not None
        onward = replace(self.shell, go_back=partial(self._go_on, self.shell.replace_page))
        show(record_page(onward, self.visit, task))

    def _plan(self, battery: Battery | None) -> None:
        if battery is not None:
            guidance.choose_battery(self.shell.clinic, self.visit, battery)
        self._passed = set()  # back to the summary
        self._analyse()

    def _ask_labels(self) -> None:
        from app.ui.training.label_dialogs import ask_labels  # it loads the training code

        ask_labels(self, self.shell, self.visit)

    def _compose(self) -> None:
        ask_battery(self, self.shell.clinic, self.battery.currentData(), self._plan)

    def _ask_date(self) -> None:
        def redate(day: date) -> None:
            self.visit = self.shell.clinic.redate_visit(self.visit, day)
            self.entered()

        dialogs.ask_date(self, self.visit.started_at.date(), redate)

    def _offer_reports(self, offered: bool) -> None:
        for each in self._needing_results:
            each.setEnabled(offered)
        self._needing_results[-1].setEnabled(offered and self.shell.clinic.operator.may(Act.EXPORT))

    def _open_trends(self) -> None:
        patient = self.shell.clinic.patient(self.visit.patient_id)
        self.shell.open_page(TrendPage(self.shell, patient, back_label=tr("Visit")))

    def _open_report(self) -> None:
        if self.results is not None:
            self.shell.open_page(ReportPage(self.shell, self.visit, self.results))

    def _export_pdf(self) -> None:
        if (results := self.results) is None:
            return
        if (path := dialogs.ask_report_file(self, export.report_file_name(results))) is not None:
            self.shell.jobs.run(
                tr("Writing the report"),
                partial(reports.export_report, self.shell.clinic, self.visit, results, path),
                lambda _: self.shell.notify(tr("The report is saved as {path}", path), "good"),
            )


def _detail(result: TaskResult, results: VisitResults) -> tuple[str, str]:
    if not result.attempted and result not in results.pending:
        return tr("Not in this battery") if results.battery else tr("Not done"), "neutral"
    return wording.status_in_full(result)
