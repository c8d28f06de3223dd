"""How a clinic leads its visits: the batteries on offer, and the language and manner of prompts."""

import tomllib
from dataclasses import asdict, dataclass
from pathlib import Path

from app.clinic.data.batteries import own_batteries, set_visit_battery, visit_battery
from app.clinic.records import Visit
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import ClinicError
from assessment.batteries import Battery, shipped_batteries
from assessment.language import catalogues
from assessment.language.prompts import Prompts
from messages import ENGLISH, msg

# untranslated: a key
_FIRST_BATTERY = "Quick screen"


@dataclass(frozen=True)
class Guidance:
    language: str = ENGLISH
    spoken: bool = True
    automatic: bool = True  # tasks start and end by themselves
    patient_screen: bool = True  # where there is a second screen


def guidance_of(clinic: Clinic) -> Guidance:
    return Guidance(**clinic.setting("guidance", {}))


def set_guidance(clinic: Clinic, guidance: Guidance) -> None:
    with clinic.audited(Act.CHANGE, "guidance"):
        clinic.set_setting("guidance", asdict(guidance))


def prompts_of(clinic: Clinic, language: str) -> Prompts:
    return Prompts(language, clinic.folder.parent)


def languages(clinic: Clinic) -> dict[str, str]:
    """Each one's name for itself, by its code."""
    return catalogues.languages(clinic.folder.parent)


def batteries(clinic: Clinic) -> list[Battery]:
    """Raises ClinicError, naming the file, if one in the data folder is no battery."""
    files = sorted(clinic.folder.parent.glob("batteries/*.toml"))
    return [*shipped_batteries(), *map(_read_battery, files), *own_batteries(clinic)]


def choose_battery(clinic: Clinic, visit: Visit, battery: Battery) -> None:
    """New visits then start with it too."""
    with clinic.audited(Act.CHANGE, msg("battery chosen"), visit):
        set_visit_battery(clinic, visit, battery)
        clinic.set_setting("battery", battery.model_dump())


def plan_new_visit(clinic: Clinic, visit: Visit) -> None:
    if visit_battery(clinic, visit) is None and not clinic.attempts(visit):
        first = next(each for each in shipped_batteries() if each.title == _FIRST_BATTERY)
        set_visit_battery(clinic, visit, Battery(**clinic.setting("battery", first.model_dump())))


def _read_battery(path: Path) -> Battery:
    try:
        battery = Battery(**tomllib.loads(path.read_text(encoding="utf-8-sig")))
        return Battery(
            title=battery.title, tasks=tuple(dict.fromkeys(t.name for t in battery.definitions))
        )
    except (OSError, ValueError) as error:
        cause = str(error).partition("\n")[0]
        raise ClinicError(
            "{path}: a battery has a title and a list of tasks ({cause})", path, cause
        ) from error
