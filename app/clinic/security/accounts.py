"""Operators: setting a clinic up, signing in, and managing who may."""

import uuid
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from app.clinic import audit
from app.clinic.data.amendments import erase_files
from app.clinic.roles import NOBODY, Act, Operator, Role
from app.clinic.security.keyring import Credentials, Keyring, WrongSecret
from app.clinic.storage.database import FILE_NAME, refuse_unless_new_or_plain
from app.clinic.storage.keys import ClinicKey
from app.clinic.storage.sharing import in_turn
from app.clinic.storage.workspaces import seal_abandoned_workspaces
from app.clinic.store import Clinic
from app.errors import ClinicError
from assessment.progress import OnProgress, unwatched
from messages import msg

MIN_PASSWORD_LENGTH = 10
LOCK_MINUTES, _DEFAULT_LOCK_MINUTES = (1, 2, 5, 10, 15, 30, 60), 10
_MAX_NAME_LENGTH = 80
# untranslated: passwords
_RUNS = "01234567890123 qwertyuiop abcdefghijklmnop password123456"  # what people type first


def is_set_up(folder: Path) -> bool:
    return Keyring(folder).exists()


def set_up(folder: Path, first: Credentials, on_progress: OnProgress = unwatched) -> Clinic:
    """Makes the keys and the first administrator, and encrypts what the folder already holds."""
    _check(first)
    if is_set_up(folder):
        raise ClinicError("This clinic is already set up.")
    refuse_unless_new_or_plain(folder)
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ClinicError(
            "{folder} cannot be created ({cause}).", folder, error.strerror
        ) from error
    with _opening(folder, Keyring(folder).create(first), on_progress) as clinic:
        _enter(clinic, first.name)
    return clinic


def sign_in(folder: Path, credentials: Credentials, on_progress: OnProgress = unwatched) -> Clinic:
    with _opening(folder, Keyring(folder).unlock(credentials), on_progress) as clinic:
        _enter(clinic, credentials.name)
    return clinic


def recover(
    folder: Path, recovery_key: str, new: Credentials, on_progress: OnProgress = unwatched
) -> Clinic:
    """Makes `new` an administrator with that password, whether the name is known or not."""
    _check(new)
    with _opening(folder, Keyring(folder).recover(recovery_key), on_progress) as clinic:
        _admit(clinic, new)
    return clinic


def recover_open(clinic: Clinic, recovery_key: str, new: Credentials) -> None:
    """As `recover`, at a locked window."""
    _check(new)
    Keyring(clinic.folder).recover(recovery_key)
    _admit(clinic, new)


def switch_operator(clinic: Clinic, credentials: Credentials) -> None:
    """Signs in to a clinic that is open already."""
    Keyring(clinic.folder).unlock(credentials)
    _enter(clinic, credentials.name)


def operators(clinic: Clinic) -> list[Operator]:
    rows = clinic.run("SELECT name, role, id FROM operators WHERE role IS NOT NULL ORDER BY name")
    return [Operator(name, Role(role), id_) for name, role, id_ in rows]


def find_operator(clinic: Clinic, name: str) -> Operator | None:
    query = "SELECT name, role, id FROM operators WHERE slot_name = ? AND role IS NOT NULL"
    rows = clinic.run(query, Keyring(clinic.folder).slot_name(name))
    return Operator(rows[0][0], Role(rows[0][1]), rows[0][2]) if rows else None


def add_operator(clinic: Clinic, new: Credentials, role: Role) -> None:
    clinic.require(Act.MANAGE)
    key = _key_of(clinic)
    _check(new)
    if find_operator(clinic, new.name):
        raise ClinicError("There is already an operator of that name.")
    # The password first: until the row follows, it signs nobody in.
    Keyring(clinic.folder).set_password(key, new)
    with clinic.audited(Act.MANAGE, msg("operator added: {tidy}, {role}", _tidy(new.name), role)):
        _store(clinic, new.name, role)


def set_role(clinic: Clinic, operator: Operator, role: Role | None) -> None:
    """None removes the operator. Their name stays in the audit log."""
    with clinic.audited(
        Act.MANAGE, msg("operator {name}: {role}", operator.name, role or "removed")
    ):
        clinic.run("UPDATE operators SET role = ? WHERE id = ?", role, operator.id)
        if operator.id == clinic.operator.id and role != Role.ADMINISTRATOR:  # so one always stays
            raise ClinicError("Only another administrator can remove you, or change your role.")
    if role is None:
        Keyring(clinic.folder).remove(operator.name)


def reset_password(clinic: Clinic, operator: Operator, password: str) -> None:
    _check(new := Credentials(operator.name, password))
    clinic.authorise(Act.MANAGE, msg("password set for {name}", operator.name))
    Keyring(clinic.folder).set_password(_key_of(clinic), new)


def change_password(clinic: Clinic, current: str, password: str) -> None:
    """The operator's own."""
    _check(new := Credentials(clinic.operator.name, password))
    keyring = Keyring(clinic.folder)
    key = keyring.unlock(Credentials(new.name, current))
    clinic.authorise(Act.SIGN_IN, msg("password changed"))
    keyring.set_password(key, new)


def lock_minutes(clinic: Clinic) -> int:
    return int(clinic.setting("lock_minutes", _DEFAULT_LOCK_MINUTES))


def set_lock_minutes(clinic: Clinic, minutes: int) -> None:
    with clinic.audited(Act.MANAGE, msg("screen lock after {minutes} min", minutes)):
        clinic.set_setting("lock_minutes", minutes)


def needs_recovery_key(clinic: Clinic) -> bool:
    """Until somebody has said that they have put one away."""
    return clinic.key is not None and not clinic.setting("recovery_key_kept")


def new_recovery_key(clinic: Clinic) -> str:
    """The one before stops working, except on the backups that were made with it."""
    with clinic.audited(Act.MANAGE, msg("new recovery key")):
        clinic.set_setting("recovery_key_kept", False)
    return Keyring(clinic.folder).new_recovery_key(_key_of(clinic))


def confirm_recovery_key(clinic: Clinic) -> None:
    clinic.set_setting("recovery_key_kept", True)


@contextmanager
def _opening(folder: Path, key: ClinicKey, on_progress: OnProgress) -> Iterator[Clinic]:
    """Closed again if signing in fails."""
    if not (folder / FILE_NAME).exists() and any(folder.glob("recordings/*.sealed")):
        raise ClinicError("{folder} is missing. Restore a backup.", folder / FILE_NAME)
    with ExitStack() as on_failure:
        clinic = on_failure.enter_context(closing(Clinic(folder, key)))
        yield clinic
        if not clinic.setting("files_sealed"):
            with in_turn(folder):
                clinic.recordings.seal_plain_files(on_progress)
            clinic.set_setting("files_sealed", True)
        seal_abandoned_workspaces(clinic)
        with suppress(ClinicError):
            erase_files(clinic)
        on_failure.pop_all()


def _enter(clinic: Clinic, name: str) -> None:
    """For a name whose password has just unlocked the key."""
    wrong_tries = Keyring(clinic.folder).wrong_tries.take_unreported()
    with clinic.transaction():
        if not clinic.run("SELECT 1 FROM operators"):  # only the first password exists so far
            audit.bring_under_key(clinic)
            audit.append(clinic, Operator(_tidy(name), None), Act.MANAGE, msg("clinic set up"))
            _store(clinic, name, Role.ADMINISTRATOR)
        if (operator := find_operator(clinic, name)) is None:
            raise WrongSecret("The name or the password is wrong.")
        if wrong_tries:
            audit.append(
                clinic, NOBODY, Act.SIGN_IN, msg("wrong tries: {wrong_tries}", wrong_tries)
            )
        audit.append(clinic, operator, Act.SIGN_IN, msg("signed in"))
    clinic.operator = operator


def _admit(clinic: Clinic, new: Credentials) -> None:
    Keyring(clinic.folder).set_password(_key_of(clinic), new)
    with clinic.transaction():
        audit.append(clinic, Operator(_tidy(new.name), None), Act.MANAGE, msg("recovery key used"))
        _store(clinic, new.name, Role.ADMINISTRATOR)
    _enter(clinic, new.name)


def _store(clinic: Clinic, name: str, role: Role) -> None:
    clinic.run(
        "INSERT INTO operators VALUES (?1, ?2, ?3, ?4) "
        "ON CONFLICT (slot_name) DO UPDATE SET role = ?4",
        *(uuid.uuid4().hex, _tidy(name), Keyring(clinic.folder).slot_name(name), role),
    )


def _key_of(clinic: Clinic) -> ClinicKey:
    if clinic.key is None:
        raise ClinicError("The demo has no operators and no keys.")
    return clinic.key


def _check(new: Credentials) -> None:
    name, password = _tidy(new.name), new.password
    if not 0 < len(name) <= _MAX_NAME_LENGTH or not name.isprintable():
        raise ClinicError("Enter a name of at most {most} letters.", _MAX_NAME_LENGTH)
    if len(password) < MIN_PASSWORD_LENGTH:
        raise ClinicError(
            "A password needs at least {least} characters. A few words do well.",
            MIN_PASSWORD_LENGTH,
        )
    if len(set(password)) < 4 or password.casefold() in f"{name.casefold()} {_RUNS}":
        raise ClinicError("That password is too easy to guess. A few words do well.")


def _tidy(name: str) -> str:
    return " ".join(name.split())
