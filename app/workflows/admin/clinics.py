"""Opening the user's clinic, or the demo's."""

import os
from pathlib import Path

from app.clinic.security import accounts
from app.clinic.security.keyring import Credentials
from app.clinic.storage.replacing_folder import finish_interrupted
from app.clinic.store import Clinic
from app.data_folder import data_folder
from app.errors import ClinicError
from assessment.progress import OnProgress, unwatched

NAME_VARIABLE, PASSWORD_VARIABLE = "KINECOG_OPERATOR", "KINECOG_PASSWORD"


def clinic_folder() -> Path:
    finish_interrupted(folder := data_folder() / "clinic")
    return folder


def require_set_up() -> None:
    if not accounts.is_set_up(clinic_folder()):
        raise ClinicError(
            "no clinic is set up in {data_folder}; start `kinecog`, or run `kinecog setup`",
            data_folder(),
        )


def open_clinic(
    credentials: Credentials | None = None,
    *,
    demo: bool = False,
    on_progress: OnProgress = unwatched,
) -> Clinic:
    """Without credentials, it signs in with those of the environment. The demo needs none."""
    if demo:
        return _open_demo(on_progress)
    require_set_up()
    if credentials is None:
        if not {NAME_VARIABLE, PASSWORD_VARIABLE} <= os.environ.keys():
            raise ClinicError(
                "to sign in, set {name_variable} and {password_variable}",
                NAME_VARIABLE,
                PASSWORD_VARIABLE,
            )
        credentials = Credentials(os.environ[NAME_VARIABLE], os.environ[PASSWORD_VARIABLE])
    return accounts.sign_in(clinic_folder(), credentials, on_progress)


def _open_demo(on_progress: OnProgress) -> Clinic:
    clinic = Clinic(data_folder() / "demo")
    if not clinic.setting("demo_filled"):
        from app.workflows.admin.demo import fill_demo  # it loads the simulator

        fill_demo(clinic, on_progress)
        clinic.set_setting("demo_filled", True)
    return clinic
