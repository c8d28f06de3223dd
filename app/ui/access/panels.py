"""The forms that stand before the records: first start, signing in, and the recovery key."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from PySide6.QtWidgets import QLineEdit, QPushButton, QStackedWidget, QWidget

from app.clinic.security.accounts import MIN_PASSWORD_LENGTH
from app.clinic.security.keyring import Credentials
from app.errors import REFUSALS, Cancelled, ClinicError
from app.ui.widgets.basics import STRETCH, button, card, column, label, row
from app.ui.widgets.language import shown, tr
from messages import sentence

_WIDTH_PX = 520


def password_field() -> QLineEdit:
    field = QLineEdit()
    field.setEchoMode(QLineEdit.EchoMode.Password)
    return field


class NewPassword:
    """Typed twice."""

    def __init__(self) -> None:
        self._first, self._second = password_field(), password_field()
        self._first.setPlaceholderText(tr("At least {least} characters", MIN_PASSWORD_LENGTH))
        self.fields = {tr("New password"): self._first, tr("New password, once more"): self._second}

    def text(self) -> str:
        if self._first.text() != self._second.text():
            raise ClinicError("The two passwords differ.")
        return self._first.text()


class Panel(QWidget):
    """A form in the middle of a window. It shows the cause for as long as `submit` refuses."""

    def __init__(
        self,
        title: str,
        advice: str,
        fields: dict[str, QLineEdit],
        verb: str,
        submit: Callable[[], object],
        other_buttons: Iterable[QPushButton] = (),
    ) -> None:
        super().__init__()
        self.fields, self._submit = fields, submit
        self.problem = label(role="notice", tone="unusable")
        self.problem.hide()
        self.confirm = button(verb, self._try, role="primary")
        rows = []
        for name, field in fields.items():
            field.setAccessibleName(shown(name))
            field.returnPressed.connect(self._next)
            rows.append(column(label(name, "small"), field, spacing=4))
        buttons = [*other_buttons, self.confirm]
        for each in buttons:
            each.setAutoDefault(False)
        heading = (label(title, "title"), label(advice, "muted"))
        form = card(*heading, *rows, self.problem, row(*buttons[:-1], STRETCH, self.confirm))
        form.setFixedWidth(_WIDTH_PX)
        self.setLayout(column(STRETCH, row(STRETCH, form, STRETCH), STRETCH, margin=24))

    def focus_first_empty(self) -> bool:
        empty = [field for field in self.fields.values() if not field.text()]
        if empty:
            empty[0].setFocus()
        return bool(empty)

    def _next(self) -> None:
        if not self.focus_first_empty():
            self._try()

    def _try(self) -> None:
        self.setEnabled(False)  # encrypting old recordings shows progress, and so handles events
        try:
            with suppress(Cancelled):
                self._submit()
        except REFUSALS as refusal:
            text = str(refusal)
            self.problem.setText(sentence(text))
            self.problem.show()
        finally:
            self.setEnabled(True)
        for field in self.fields.values():
            if field.echoMode() == QLineEdit.EchoMode.Password:
                field.clear()
        self.focus_first_empty()


def first_start_panel(
    set_up: Callable[[Credentials], object], other_buttons: Iterable[QPushButton] = ()
) -> Panel:
    name, password = QLineEdit(), NewPassword()
    return Panel(
        tr("Welcome to Kinecog"),
        tr(
            "Patients' records are encrypted on this computer. Choose a name and a password for "
            "yourself, as the administrator. You can add colleagues afterwards."
        ),
        {tr("Your name"): name, **password.fields},
        tr("Set up"),
        lambda: set_up(Credentials(name.text(), password.text())),
        other_buttons,
    )


class SignIn(QStackedWidget):
    """By password or, failing that, by the recovery key."""

    def __init__(
        self,
        title: str,
        advice: str,
        sign_in: Callable[[Credentials], object],
        recover: Callable[[str, Credentials], object],
        known_name: str = "",
        other_buttons: Iterable[QPushButton] = (),
    ) -> None:
        super().__init__()
        name, password = QLineEdit(known_name), password_field()
        by_password = Panel(
            title,
            advice,
            {tr("Your name"): name, tr("Password"): password},
            tr("Sign in"),
            lambda: sign_in(Credentials(name.text(), password.text())),
            [button("Forgot the password?", lambda: self.turn_to(1)), *other_buttons],
        )
        key, new_name, new_password = QLineEdit(), QLineEdit(), NewPassword()
        by_key = Panel(
            tr("Forgot the password?"),
            tr(
                "An administrator can set a new one for you, under Clinic, Operators. If none can "
                "sign in, the recovery key that was printed at the first start makes you one."
            ),
            {tr("Recovery key"): key, tr("Your name"): new_name, **new_password.fields},
            tr("Set the password"),
            lambda: recover(key.text(), Credentials(new_name.text(), new_password.text())),
            [button("Back", lambda: self.turn_to(0))],
        )
        self._panels = (by_password, by_key)
        for panel in self._panels:
            self.addWidget(panel)

    def turn_to(self, index: int) -> None:
        self.setCurrentIndex(index)
        self._panels[index].focus_first_empty()
