"""Who may sign in, the screen lock, and the recovery key."""

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from app.clinic.roles import Act, Operator, Role
from app.clinic.security import accounts
from app.clinic.security.keyring import Credentials
from app.clinic.store import Clinic
from app.ui.access.panels import NewPassword, password_field
from app.ui.access.recovery_key import RecoveryKeyDialog
from app.ui.page import Page, Shell
from app.ui.widgets.basics import STRETCH, button, card, choice, column, label, panel, row
from app.ui.widgets.dialogs import Form
from app.ui.widgets.entry_list import Entry, EntryList
from app.ui.widgets.language import tr
from messages import msg

_ROLES = {
    Role.CLINICIAN: msg("Clinician: assesses patients, signs and exports their reports"),
    Role.RESEARCHER: msg("Researcher: views and labels, trains models, exports cohorts"),
    Role.ADMINISTRATOR: msg("Administrator: does everything, also merging and erasing"),
}


class OperatorsPage(Page):
    back_label = msg("Patients")

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.operators = EntryList(tr("Operators"))
        add = button("Add an operator…", self._ask_new, "Ctrl+N", "primary")
        actions = row(
            button("Change the role…", self._ask_role),
            button("Set a password…", self._ask_password),
            button("Remove…", self._ask_removal),
            STRETCH,
        )
        people = column(
            row(label(tr("Operators"), "title"), STRETCH, add), self.operators, actions, spacing=14
        )

        waits = {n: tr("After {minutes} min without input", n) for n in accounts.LOCK_MINUTES}
        minutes = accounts.lock_minutes(shell.clinic)
        self.lock_after = choice(waits, minutes, tr("Lock the screen after"))
        self.lock_after.currentIndexChanged.connect(
            lambda: accounts.set_lock_minutes(shell.clinic, self.lock_after.currentData())
        )
        lock = card(
            label(tr("Screen lock"), "heading"),
            self.lock_after,
            label(tr("It never locks during a task. Ctrl+Shift+L locks it at once."), "small"),
        )
        recovery = card(
            label(tr("Recovery key"), "heading"),
            label(tr("If the printed key is lost, or a stranger has seen it, make a new one.")),
            button("Make a new key…", self._ask_new_key),
        )
        side = panel(column(lock, recovery, STRETCH, spacing=14))
        side.setFixedWidth(380)
        self.setLayout(row(people, side, spacing=28, margin=24))

    def entered(self) -> None:
        self.shell.show_subject(None)
        everyone = accounts.operators(self.shell.clinic)
        self.operators.show_entries([Entry(o, o.name, _ROLES[o.role]) for o in everyone if o.role])
        self.operators.setFocus()

    def _ask_new(self) -> None:
        name, role, password = QLineEdit(), _role_field(Role.CLINICIAN), NewPassword()

        def add() -> None:
            new = Credentials(name.text(), password.text())
            accounts.add_operator(self.shell.clinic, new, Role(role.currentData()))
            self.entered()

        fields = {tr("Name"): name, tr("Role"): role, **password.fields}
        Form(self, tr("Add an operator"), fields, tr("Add"), add).open()

    def _ask_role(self) -> None:
        operator = self.operators.current_value()
        role = _role_field(operator.role)
        fields: dict[str, QWidget] = {operator.name: role}
        Form(
            self,
            tr("Change the role"),
            fields,
            tr("Save"),
            lambda: self._set_role(operator, Role(role.currentData())),
        ).open()

    def _ask_removal(self) -> None:
        operator = self.operators.current_value()
        warning = label(tr("They can no longer sign in. What they did stays in the audit log."))
        fields: dict[str, QWidget] = {operator.name: warning}
        Form(
            self,
            tr("Remove the operator"),
            fields,
            tr("Remove"),
            lambda: self._set_role(operator, None),
        ).open()

    def _set_role(self, operator: Operator, role: Role | None) -> None:
        accounts.set_role(self.shell.clinic, operator, role)
        self.entered()

    def _ask_password(self) -> None:
        operator, password = self.operators.current_value(), NewPassword()

        def save() -> None:
            accounts.reset_password(self.shell.clinic, operator, password.text())
            self.shell.notify(tr("{name} has a new password.", operator.name), "good")

        Form(
            self, tr("A password for {name}", operator.name), {**password.fields}, tr("Save"), save
        ).open()

    def _ask_new_key(self) -> None:
        warning = label(tr("It stops working, except for the backups that were made with it."))
        form = Form(
            self,
            tr("Make a new recovery key"),
            {tr("The old key"): warning},
            tr("Go on"),
            lambda: 0,
        )
        form.accepted.connect(lambda: RecoveryKeyDialog(self, self.shell.clinic).open())
        form.open()


def open_operators(shell: Shell) -> None:
    if shell.demo:
        shell.notify(tr("The demo has no operators: its patients are simulated."), "neutral")
    elif shell.allows(Act.MANAGE):
        shell.open_page(OperatorsPage(shell))


def ask_own_password(parent: QWidget, clinic: Clinic) -> None:
    current, new = password_field(), NewPassword()
    Form(
        parent,
        tr("Change your password"),
        {tr("Current password"): current, **new.fields},
        tr("Save"),
        lambda: accounts.change_password(clinic, current.text(), new.text()),
    ).open()


def _role_field(current: Role) -> QComboBox:
    return choice({role.value: text for role, text in _ROLES.items()}, current.value)
