"""Signing in from the shell: by the environment's variables, or else by asking."""

import getpass
import os
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from app.errors import ClinicError

if TYPE_CHECKING:  # every command's module is loaded at each start, so the store is loaded late
    from app.clinic.security.keyring import Credentials
    from app.clinic.store import Clinic

Demo = Annotated[bool, typer.Option("--demo", help="Use the demo's clinic.")]


@contextmanager
def signed_in(*, demo: bool = False) -> Iterator["Clinic"]:
    from app.workflows.admin.clinics import open_clinic, require_set_up

    if not demo:
        require_set_up()
    with closing(open_clinic(None if demo else ask_credentials(), demo=demo)) as clinic:
        yield clinic


def ask_credentials(*, new: bool = False) -> "Credentials":
    from app.clinic.security.keyring import Credentials
    from app.workflows.admin.clinics import NAME_VARIABLE, PASSWORD_VARIABLE

    name = ask("Your name", NAME_VARIABLE, hidden=False)
    return Credentials(name, ask("New password" if new else "Password", PASSWORD_VARIABLE, new))


def ask(question: str, variable: str, twice: bool = False, *, hidden: bool = True) -> str:
    """Never from an argument, which other users of the computer could read."""
    if variable in os.environ:
        return os.environ[variable]
    if sys.stdin is None or not sys.stdin.isatty():
        raise ClinicError(f"there is no terminal to ask for “{question}”; set {variable}")
    if not hidden:
        print(f"{question}: ", end="", file=sys.stderr, flush=True)
        return input()
    answer = getpass.getpass(f"{question}: ")
    if twice and getpass.getpass("Once more: ") != answer:
        raise ClinicError("the two passwords differ")
    return answer
