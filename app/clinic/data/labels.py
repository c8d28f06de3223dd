"""What is known about a visit from outside Kinecog, such as a diagnosis: what models learn from."""

import json
import math
import uuid
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from app.clinic.data.consents import refusals
from app.clinic.records import Visit
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import ClinicError
from messages import msg

_MAX_TITLE_LENGTH = 60


@dataclass(frozen=True)
class Label:
    name: str
    title: str
    bounds: tuple[float, float] | None = None  # of a number; None for yes (1) or no (0)
    other_titles: tuple[str, ...] = ()  # that a spreadsheet's column may have
    at_most: float | None = None  # for a clinic's own number: what counts as positive
    at_least: float | None = None

    @property
    def titles(self) -> tuple[str, ...]:
        return (self.title, self.name, *self.other_titles)

    def check(self, value: float) -> None:
        if self.bounds is None and value not in (0, 1):
            raise ClinicError("{title} must be yes or no.", self.title)
        if self.bounds and not (math.isfinite(value) and self.bounds[0] <= value <= self.bounds[1]):
            low, high = self.bounds
            if math.isfinite(low):
                raise ClinicError(
                    "{title} must be a number from {low:g} to {high:g}.", self.title, low, high
                )
            raise ClinicError("{title} must be a number.", self.title)

    def format(self, value: float) -> str:
        return f"{value:g}" if self.bounds else msg("yes") if value else msg("no")


# untranslated: what files call them
BUILT_IN_LABELS = (
    Label(
        "svd",
        msg("Small vessel disease"),
        None,
        ("SVD", "CSVD", "cerebral small vessel disease"),
    ),
    Label("stroke", msg("Stroke")),
    Label("parkinsons", msg("Parkinson's disease"), None, ("PD", "Parkinson", "Parkinson's")),
    Label("mmse", "MMSE", (0, 30), ("MMSE score", "MMSE total", "Mini-Mental")),
    Label("severity", msg("Severity (0 to 100)"), (0, 100)),
)


def own_labels(clinic: Clinic) -> list[Label]:
    rows = clinic.run("SELECT name, title, at_most, at_least FROM own_labels ORDER BY title")
    return [
        Label(
            name, title, None if most is least is None else (-math.inf, math.inf), (), most, least
        )
        for name, title, most, least in rows
    ]


def all_labels(clinic: Clinic) -> dict[str, Label]:
    return {label.name: label for label in (*BUILT_IN_LABELS, *own_labels(clinic))}


def add_label(
    clinic: Clinic, title: str, *, at_most: float | None = None, at_least: float | None = None
) -> Label:
    """A yes-or-no label; with a cut-off, a number."""
    title = " ".join(title.split())
    if not 0 < len(title) <= _MAX_TITLE_LENGTH:
        raise ClinicError("Give it a name of at most {most} letters.", _MAX_TITLE_LENGTH)
    if title.casefold() in (label.title.casefold() for label in all_labels(clinic).values()):
        raise ClinicError("There is already a label “{title}”.", title)
    name = f"own-{uuid.uuid4().hex}"  # so that it is no other clinic's, if a model is exported
    with clinic.audited(Act.LABEL, msg("label defined")):
        clinic.run("INSERT INTO own_labels VALUES (?, ?, ?, ?)", name, title, at_most, at_least)
    return all_labels(clinic)[name]


def set_label(clinic: Clinic, visit: Visit, name: str, value: float | None) -> None:
    set_labels(clinic, [(visit, name, value)])


def set_labels(clinic: Clinic, entries: Iterable[tuple[Visit, str, float | None]]) -> None:
    """All of them, or none. A value of None removes the label."""
    clinic.require(Act.LABEL)
    labels = all_labels(clinic)
    with clinic.transaction() as connection:
        for visit, name, value in entries:
            clinic.authorise(
                Act.LABEL, msg("label removed") if value is None else msg("label set"), visit
            )
            key = (visit.id, name)
            connection.execute("DELETE FROM labels WHERE visit_id = ? AND name = ?", key)
            if value is not None:
                labels[name].check(value)
                connection.execute("INSERT INTO labels VALUES (?, ?, ?)", (*key, float(value)))


def visit_labels(clinic: Clinic, visit: Visit) -> dict[str, float]:
    return dict(clinic.run("SELECT name, value FROM labels WHERE visit_id = ?", visit.id))


def label_values(clinic: Clinic, name: str) -> dict[str, float]:
    """By visit id."""
    return dict(clinic.run("SELECT visit_id, value FROM labels WHERE name = ?", name))


def visits_with(clinic: Clinic, tasks: Iterable[str]) -> list[Visit]:
    """Those that have a recording of any of these tasks, and may be trained on; oldest first."""
    refused = refusals(clinic, "research")
    rows = clinic.run(
        "SELECT id, patient_id, started_at FROM visits WHERE id IN (SELECT visit_id FROM attempts "
        "WHERE skip_reason IS NULL AND task IN (SELECT value FROM json_each(?))) "
        "ORDER BY julianday(started_at), rowid",
        json.dumps(list(tasks)),
    )
    return [Visit(id_, p, datetime.fromisoformat(at)) for id_, p, at in rows if p not in refused]


def recorded_visits(clinic: Clinic) -> list[tuple[Visit, str, str]]:
    """Every visit that has a recording, with the patient's ID and name."""
    rows = clinic.run(
        "SELECT visits.id, patient_id, started_at, code, name FROM visits "
        "JOIN patients ON patients.id = patient_id WHERE visits.id IN "
        "(SELECT visit_id FROM attempts WHERE skip_reason IS NULL) "
        "ORDER BY code, julianday(started_at)"
    )
    return [(Visit(i, p, datetime.fromisoformat(at)), code, name) for i, p, at, code, name in rows]
