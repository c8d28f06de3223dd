"""How a clinic prints its reports: name, logo, paper and language."""

import base64
from dataclasses import asdict, dataclass

from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import ClinicError
from app.report.stationery import Logo, Paper, Stationery
from assessment.language import catalogues
from messages import ENGLISH

_MAX_NAME_LENGTH = 80


@dataclass(frozen=True)
class Printing:
    language: str = ENGLISH
    patient_language: str = ENGLISH
    paper: Paper = "A4"


def printing_of(clinic: Clinic) -> Printing:
    return Printing(**clinic.setting("printing", {}))


def set_printing(clinic: Clinic, printing: Printing) -> None:
    clinic.set_setting("printing", asdict(printing))


def letterhead_of(clinic: Clinic) -> tuple[str, Logo | None]:
    name, logo = clinic.setting("letterhead", ["", None])
    return name, Logo(base64.b64decode(logo[0]), *logo[1:]) if logo else None


def set_letterhead(clinic: Clinic, name: str, logo: Logo | None) -> None:
    if len(name := " ".join(name.split())) > _MAX_NAME_LENGTH:
        raise ClinicError("The clinic's name has room for {most} characters.", _MAX_NAME_LENGTH)
    stored = logo and [base64.b64encode(logo.png).decode(), logo.width_px, logo.height_px]
    with clinic.audited(Act.MANAGE, "letterhead", None):
        clinic.set_setting("letterhead", [name, stored])


def stationery_of(clinic: Clinic, language: str) -> Stationery:
    translation = catalogues.load_translation(language, clinic.folder.parent)
    return Stationery(printing_of(clinic).paper, translation, *letterhead_of(clinic))
