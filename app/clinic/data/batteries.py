"""The batteries that a clinic composes, and the one that each visit follows."""

import json

from app.clinic.records import Visit
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import ClinicError
from assessment.batteries import Battery, shipped_batteries
from messages import msg

_MAX_TITLE_LENGTH = 80


def own_batteries(clinic: Clinic) -> list[Battery]:
    return [_battery(*row) for row in clinic.run("SELECT title, tasks FROM batteries ORDER BY 1")]


def save_battery(clinic: Clinic, battery: Battery) -> Battery:
    """Replaces the clinic's battery of the same title. Visits keep the tasks that they had."""
    title = " ".join(battery.title.split())
    if not 0 < len(title) <= _MAX_TITLE_LENGTH:
        raise ClinicError("Give the battery a name of at most {most} letters.", _MAX_TITLE_LENGTH)
    if title.casefold() in (each.title.casefold() for each in shipped_batteries()):
        raise ClinicError(
            "“{title}” is a battery that comes with Kinecog. Choose another name.", title
        )
    if not (tasks := tuple(dict.fromkeys(task.name for task in battery.definitions))):
        raise ClinicError("Choose at least one task.")
    with clinic.audited(Act.CHANGE, msg("battery saved")):
        clinic.run("INSERT OR REPLACE INTO batteries VALUES (?, ?)", title, json.dumps(tasks))
    return Battery(title=title, tasks=tasks)


def delete_battery(clinic: Clinic, battery: Battery) -> None:
    with clinic.audited(Act.CHANGE, msg("battery deleted")):
        clinic.run("DELETE FROM batteries WHERE title = ?", battery.title)


def visit_battery(clinic: Clinic, visit: Visit) -> Battery | None:
    rows = clinic.run("SELECT title, tasks FROM visit_batteries WHERE visit_id = ?", visit.id)
    return _battery(*rows[0]) if rows else None


def set_visit_battery(clinic: Clinic, visit: Visit, battery: Battery) -> None:
    values = (visit.id, battery.title, json.dumps(battery.tasks))
    clinic.run("INSERT OR REPLACE INTO visit_batteries VALUES (?, ?, ?)", *values)


def _battery(title: str, tasks: str) -> Battery:
    return Battery(title=title, tasks=json.loads(tasks))
