"""The first page: find or add a patient, and open or start a visit."""

from dataclasses import replace
from datetime import date

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLineEdit, QStackedWidget

from app.clinic.data.batteries import visit_battery
from app.clinic.records import Patient, Visit
from app.clinic.roles import Act
from app.results.text.backup_wording import moment
from app.results.text.wording import subject_details
from app.ui.access.audit_page import open_audit_log
from app.ui.access.operators_page import open_operators
from app.ui.backups.page import BackupsPage
from app.ui.exchange.menus import clinic_items
from app.ui.page import Page, Shell
from app.ui.patients.patient_actions import PatientActions, consent_line
from app.ui.sensor.sensor_page import SensorPage
from app.ui.tasks.dual.buttons_page import ButtonsPage
from app.ui.tasks.task_dialogs import ask_guidance
from app.ui.trends.trend_page import TrendPage
from app.ui.visit.letterhead_dialog import ask_letterhead
from app.ui.visit.visit_page import VisitPage
from app.ui.widgets import dialogs
from app.ui.widgets.basics import (
    STRETCH,
    MenuItems,
    button,
    card,
    column,
    empty_state,
    label,
    menu_button,
    panel,
    row,
    shortcut,
)
from app.ui.widgets.entry_list import Entry, EntryList
from app.ui.widgets.language import tr
from app.workflows.visit.visits import subject_of
from assessment.tasks import all_tasks
from messages import joined, labelled, msg, with_remark

_LISTED = 50
_VIEWED_AFTER_MS = 1000  # so that typing or scrolling past a patient is not logged as viewing


class PatientsPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.search = QLineEdit()
        self.search.setPlaceholderText(tr("Search by name or ID"))
        self.search.setAccessibleName(tr("Search patients"))
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(lambda: self._list_patients())
        self.patients = EntryList(tr("Patients"))
        self.patients.currentRowChanged.connect(self._show_patient)
        self.search.returnPressed.connect(self.patients.setFocus)
        shortcut(self, "Ctrl+F", self.search.setFocus)
        self._more = label(
            tr("Showing the first {listed}. Search to narrow the list.", _LISTED), "small"
        )
        add = button("New patient", self._add_patient, "Ctrl+N")
        heading = row(label(tr("Patients"), "title"), STRETCH, add)
        tools = row(
            button("Models", self._open_models, "Ctrl+M"),
            button("Sensor", lambda: shell.open_page(SensorPage(shell))),
            menu_button("Clinic", self._tools()),
            STRETCH,
        )
        side = panel(column(heading, self.search, self.patients, self._more, tools, spacing=14))
        side.setFixedWidth(380)

        self._name, self._details = label(role="title"), label(role="muted")
        self._notes, self._consent = label(), label(role="small")
        self._viewing = QTimer(self, interval=_VIEWED_AFTER_MS, singleShot=True)
        self._viewing.timeout.connect(self._log_viewing)
        self._last_viewed_id = ""
        actions = PatientActions(self, self.patients.current_value, self._show_changed)
        self.visits = EntryList(tr("Visits"))
        self.visits.itemClicked.connect(self._open_chosen_visit)
        self.visits.itemActivated.connect(self._open_chosen_visit)
        self._no_visits = empty_state(
            tr("No visit yet"), tr("Start a visit to record or import a task.")
        )
        who = row(
            column(self._name, self._details, self._consent, spacing=2),
            button("Trends", self._open_trends, "Ctrl+T"),
            button("Edit", self._edit_patient, "Ctrl+E"),
            menu_button("More", actions.menu()),
            button("New visit", self._start_visit, "Ctrl+Return", "primary"),
        )
        who.setStretch(0, 1)
        record = column(card(who, self._notes), label(tr("Visits"), "heading"), spacing=14)
        record.addWidget(self.visits, 1)
        record.addWidget(self._no_visits, 1)

        self._record = panel(record)
        self._welcome = empty_state(
            tr("Welcome to Kinecog"),
            tr(
                "Add your first patient with “New patient”.\nTo look around first, run “kinecog "
                "demo”: it opens a clinic of simulated patients."
            ),
        )
        self._no_match = empty_state(
            tr("Nobody matches"), tr("Try a part of the name, or the patient's ID.")
        )
        self._main = QStackedWidget()
        for view in (self._record, self._welcome, self._no_match):
            self._main.addWidget(view)
        self.setLayout(row(side, self._main, spacing=28, margin=24))

    def entered(self) -> None:
        self._list_patients(self._patient)
        self.search.setFocus()

    @property
    def _patient(self) -> Patient | None:
        patient: Patient | None = self.patients.current_value()
        return patient

    def _tools(self) -> MenuItems:
        return {
            tr("Guidance and language…"): lambda: ask_guidance(self, self.shell),
            tr("Answer buttons…"): self._open_buttons,
            **clinic_items(self),
            tr("Clinic's name and logo…"): self._ask_letterhead,
            tr("Backups"): lambda: self.shell.open_page(BackupsPage(self.shell)),
            tr("Operators and screen lock"): lambda: open_operators(self.shell),
            tr("Audit log"): lambda: open_audit_log(self.shell),
        }

    def _ask_letterhead(self) -> None:
        if self.shell.allows(Act.MANAGE):
            ask_letterhead(self, self.shell.clinic)

    def _open_trends(self) -> None:
        if self._patient is not None:
            self.shell.open_page(TrendPage(self.shell, self._patient))

    def _open_buttons(self) -> None:
        self.shell.open_page(ButtonsPage(self.shell))

    def _open_models(self) -> None:
        from app.ui.training.models_page import ModelsPage  # it loads the training code

        self.shell.open_page(ModelsPage(self.shell))

    def _list_patients(self, selected: Patient | None = None) -> None:
        found = self.shell.clinic.find_patients(self.search.text(), _LISTED)
        self._more.setVisible(len(found) == _LISTED)
        selected = selected and self.shell.clinic.patient_if_any(selected.id)  # as it is by now
        if selected is not None and selected not in found:
            found.insert(0, selected)
        entries = [Entry(patient, patient.name, _details(patient)) for patient in found]
        self.patients.show_entries(entries, found.index(selected) if selected else 0)
        self._show_patient()

    def _show_patient(self) -> None:
        patient = self._patient
        self.shell.show_subject(subject_of(patient, date.today()) if patient else None)
        if patient is None:
            self._main.setCurrentWidget(self._no_match if self.search.text() else self._welcome)
            return
        self._main.setCurrentWidget(self._record)
        self._name.setText(patient.name)
        self._details.setText(subject_details(subject_of(patient, date.today())))
        self._viewing.start()
        self._consent.setText(consent_line(self.shell.clinic, patient))
        self._notes.setText(patient.notes)
        self._notes.setVisible(bool(patient.notes))
        visits = self.shell.clinic.visits(patient.id)
        self.visits.show_entries([self._visit_entry(visit) for visit in visits], -1)
        self.visits.setVisible(bool(visits))
        self._no_visits.setVisible(not visits)

    def _log_viewing(self) -> None:
        patient = self._patient
        if self.isVisible() and patient is not None and patient.id != self._last_viewed_id:
            self._last_viewed_id = patient.id
            self.shell.clinic.authorise(Act.VIEW, msg("details and list of visits"), patient)

    def _visit_entry(self, visit: Visit) -> Entry:
        attempts = self.shell.clinic.attempts(visit)
        done = [
            with_remark(task.title, attempts[task.name][0].skip_reason and tr("skipped"))
            for task in all_tasks()
            if task.name in attempts
        ]
        what: str = joined(" · ", done) or tr("Nothing recorded")
        if (battery := visit_battery(self.shell.clinic, visit)) is not None:
            count, total = len(attempts.keys() & set(battery.tasks)), len(battery.tasks)
            paused = "" if count == total else tr("paused after {count} of {total}", count, total)
            what = labelled(joined(", ", [battery.title, paused]), what)
        return Entry(visit, moment(visit.started_at), what)

    def _add_patient(self) -> None:
        if self.shell.allows(Act.CHANGE):
            dialogs.ask_patient(self, Patient(""), self._save_patient)

    def _edit_patient(self) -> None:
        if self._patient is not None and self.shell.allows(Act.CHANGE):
            dialogs.ask_patient(self, self._patient, self._save_patient)

    def _save_patient(self, patient: Patient) -> None:
        if patient.id:  # saving must not bring back one whom another window has erased
            self.shell.clinic.patient(patient.id)
        self._show_changed(self.shell.clinic.save_patient(patient))

    def _show_changed(self, patient: Patient | None) -> None:
        self.search.clear()
        self._list_patients(patient)

    def _start_visit(self) -> None:
        if self._patient is not None and self.shell.allows(Act.CHANGE):
            self.shell.open_page(
                VisitPage(self.shell, self.shell.clinic.start_visit(self._patient.id))
            )

    def _open_chosen_visit(self) -> None:
        # Some desktops report one click as both a click and an activation.
        if self.isVisible() and (visit := self.visits.current_value()) is not None:
            self.shell.open_page(VisitPage(self.shell, visit))


def _details(patient: Patient) -> str:
    return subject_details(replace(subject_of(patient, date.today()), birth_date=None))
