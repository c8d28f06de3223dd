"""What is seldom done to a patient's record: consent, moving a visit, merging and erasing."""

from collections.abc import Callable
from datetime import date

from PySide6.QtWidgets import QComboBox, QLineEdit, QPlainTextEdit, QWidget

from app.clinic.data import amendments, consents
from app.clinic.records import Patient
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import ClinicError
from app.results.text.backup_wording import moment
from app.results.text.wording import subject_details
from app.ui.access.audit_page import open_audit_log
from app.ui.page import Page
from app.ui.widgets.basics import MenuItems, choice, column, label
from app.ui.widgets.dialogs import Form
from app.ui.widgets.entry_list import Entry, EntryList
from app.ui.widgets.language import shown, tr
from app.workflows.visit.visits import subject_of
from messages import joined, long_date, msg, with_remark

_NOT_ASKED, _GIVEN, _REFUSED = msg("Not asked"), msg("Given"), msg("Refused or withdrawn")
_OFFERED = 20  # patients to choose from, before searching


class PatientActions:
    def __init__(
        self,
        page: Page,
        chosen: Callable[[], Patient],
        changed: Callable[[Patient | None], None],  # gets the patient to show
    ) -> None:
        self._page, self._chosen, self._changed = page, chosen, changed
        self._shell, self._clinic = page.shell, page.shell.clinic

    def menu(self) -> MenuItems:
        def if_allowed(act: Act, ask: Callable[[Patient], None]) -> Callable[[], None]:
            return lambda: ask(self._chosen()) if self._shell.allows(act) else None

        return {
            tr("Consent…"): if_allowed(Act.CHANGE, self._ask_consent),
            tr("Move a visit to another patient…"): if_allowed(Act.CHANGE, self._ask_move),
            tr("Merge into another patient…"): if_allowed(Act.ERASE, self._ask_merge),
            tr("Audit log of this patient"): lambda: open_audit_log(self._shell, self._chosen()),
            tr("Erase this patient…"): if_allowed(Act.ERASE, self._ask_erase),
        }

    def _ask_consent(self, patient: Patient) -> None:
        fields: dict[str, QWidget] = {}
        answers: dict[consents.Purpose, tuple[QComboBox, str]] = {}
        for purpose, title in consents.PURPOSES.items():
            last = consents.consent_of(self._clinic, patient.id, purpose)
            offered = [_GIVEN, _REFUSED] if last else [_NOT_ASKED, _GIVEN, _REFUSED]
            field = choice({str.__str__(each): each for each in offered}, _answer(last))
            answers[purpose] = field, _answer(last)
            fields[with_remark(title, _provenance(last) if last else None)] = field
        fields[tr("Given by: the patient, or their representative's name")] = given_by = QLineEdit(
            tr("The patient")
        )

        def save() -> None:
            with self._clinic.transaction():
                for purpose, (field, before) in answers.items():
                    if field.currentData() == _GIVEN != before:
                        consents.give_consent(self._clinic, patient.id, purpose, given_by.text())
                    elif field.currentData() == _REFUSED != before:
                        consents.withdraw_consent(self._clinic, patient.id, purpose)
            self._changed(patient)

        Form(self._page, tr("Consent"), fields, tr("Save"), save).open()

    def _ask_move(self, patient: Patient) -> None:
        if not (visits := self._clinic.visits(patient.id)):
            self._shell.notify(tr("This patient has no visit to move."), "neutral")
            return
        which = choice(dict(enumerate(moment(each.started_at) for each in visits)))
        other = OtherPatient(self._clinic, patient)

        def move() -> None:
            amendments.move_visit(self._clinic, visits[which.currentIndex()], to := other.chosen())
            self._changed(to)
            self._shell.notify(tr("The visit is now filed under {name}.", to.name), "good")

        note = label(
            tr("It is withdrawn, because it names the wrong patient. Sign it again there.")
        )
        fields = {tr("Visit"): which, tr("Belongs to"): other, tr("If its report was signed"): note}
        Form(
            self._page, tr("Move a visit of {name}", patient.name), fields, tr("Move"), move
        ).open()

    def _ask_merge(self, duplicate: Patient) -> None:
        other = OtherPatient(self._clinic, duplicate)

        def merge() -> None:
            self._changed(amendments.merge_patients(self._clinic, duplicate, other.chosen()))
            self._shell.notify(tr("The two records are now one."), "good")

        note = label(
            tr(
                "{name} ({details}) leaves the list. Their visits, notes and consents go to the "
                "record that stays.",
                duplicate.name,
                _details(duplicate),
            )
        )
        fields = {tr("The record that stays"): other, tr("The duplicate"): note}
        Form(self._page, tr("Merge two records of one person"), fields, tr("Merge"), merge).open()

    def _ask_erase(self, patient: Patient) -> None:
        from app.workflows.admin.erasure import (  # it loads models
            Erasure,
            erase_patient,
            plan_erasure,
        )

        def erased(erasure: Erasure) -> None:
            self._changed(None)
            fields: dict[str, QWidget] = {
                tr("What they were part of"): _text(erasure.consequences())
            }
            form = Form(self._page, tr("The patient is erased"), fields, tr("Close"), lambda: None)
            form.cancel.hide()
            form.open()

        def confirm(plan: Erasure) -> None:
            code = QLineEdit()

            def check() -> None:
                if code.text().strip().casefold() != patient.code.casefold():
                    raise ClinicError(
                        "That is not this patient's ID, which is {code}.", patient.code
                    )

            loss = tr(
                "Details, visits ({visits}) and recordings ({recordings}), for good.",
                plan.visits,
                plan.recordings,
            )
            fields: dict[str, QWidget] = {
                tr("To confirm, type their ID: {code}", patient.code): code,
                tr("What is erased"): label(loss),
                tr("What they are part of"): _text(plan.consequences()),
            }
            form = Form(self._page, tr("Erase {name}", patient.name), fields, tr("Erase"), check)
            form.accepted.connect(
                lambda: run(tr("Erasing"), lambda _: erase_patient(self._clinic, patient), erased)
            )
            form.open()

        run = self._shell.jobs.run
        run(
            tr("Looking at models and backups"),
            lambda _: plan_erasure(self._clinic, patient),
            confirm,
        )


class OtherPatient(QWidget):
    """Finds anyone but `patient`. Nobody is chosen until the operator chooses."""

    def __init__(self, clinic: Clinic, patient: Patient) -> None:
        super().__init__()
        self._clinic, self._patient = clinic, patient
        self.search, self.found = QLineEdit(), EntryList(tr("Other patients"))
        self.search.setPlaceholderText(tr("Search by name or ID"))
        self.search.setAccessibleName(tr("Search other patients"))
        self.search.textChanged.connect(self._find)
        self.found.setMinimumHeight(140)
        self.setFocusProxy(self.search)
        self.setLayout(column(self.search, self.found))
        self._find("")

    def chosen(self) -> Patient:
        if not self.found.selectedItems():
            raise ClinicError("Choose the other patient in the list.")
        other: Patient = self.found.current_value()
        return other

    def _find(self, text: str) -> None:
        others = [p for p in self._clinic.find_patients(text, _OFFERED) if p.id != self._patient.id]
        self.found.show_entries([Entry(p, p.name, _details(p)) for p in others], -1)


def consent_line(clinic: Clinic, patient: Patient) -> str:
    words = {_GIVEN: tr("yes"), _REFUSED: tr("no"), _NOT_ASKED: tr("not asked")}
    answers = (
        f"{tr(purpose)} {words[_answer(consents.consent_of(clinic, patient.id, purpose))]}"
        for purpose in consents.PURPOSES
    )
    return tr("Consent: {answers}", " · ".join(answers))


def _answer(consent: consents.Consent | None) -> str:
    return _NOT_ASKED if consent is None else _GIVEN if consent.given_by else _REFUSED


def _provenance(consent: consents.Consent) -> str:
    recorded_by = consent.recorded_by and tr("recorded by {recorded_by}", consent.recorded_by)
    return joined(", ", (consent.given_by, long_date(consent.recorded_at), recorded_by))


def _details(patient: Patient) -> str:
    return subject_details(subject_of(patient, date.today()))


def _text(lines: list[str]) -> QPlainTextEdit:
    """Unlike a label, it scrolls, and can be copied."""
    text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
    text.setPlainText(shown(joined("\n\n", lines)))
    text.setFixedSize(620, 230)
    return text
