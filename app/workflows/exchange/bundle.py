"""A bundle's format: a zip archive of one manifest and the recordings. See docs/exchange.md."""

import json
import uuid
from typing import Annotated, Literal, Self

from pydantic import AwareDatetime, BaseModel, Field, ValidationError, model_validator

from app.clinic.data.received import is_pseudonym
from app.clinic.storage.archive import Archive
from app.errors import ClinicError
from assessment.measures.references import Sex
from assessment.measures.trial import Correction

SUFFIX = ".kcbundle"
MANIFEST = "manifest.json"
FORMAT_VERSION = 1

_MAX_MANIFEST_BYTES = 200_000_000
# Never to change: every clinic must get the same pseudonym from the same record, always.
_NAMESPACE = uuid.UUID("6b1f0d5e-3c47-4a92-9d18-7e2a5c90b4f3")

Pseudonym = Annotated[str, Field(pattern=r"^[0-9a-f]{12}5[0-9a-f]{19}$")]
_Text = Annotated[str, Field(min_length=1, max_length=200)]


class _Record(BaseModel, frozen=True, allow_inf_nan=False):
    pass


class BundledAttempt(_Record, frozen=True):
    id: Pseudonym
    task: _Text
    saved_at: AwareDatetime
    skip_reason: _Text | None = None  # without one, there is a recording
    aid: _Text | None = None
    stop_reason: _Text | None = None
    unable: bool = False
    correction: Correction | None = None
    corrected_at: AwareDatetime | None = None

    @property
    def member(self) -> str:
        return f"recordings/{self.id}.mcap"


class BundledVisit(_Record, frozen=True):
    id: Pseudonym
    started_at: AwareDatetime
    age_years: Annotated[int, Field(ge=0, le=150)] | None
    battery_title: _Text | None = None
    battery_tasks: tuple[_Text, ...] = ()
    labels: dict[str, float]
    attempts: tuple[BundledAttempt, ...]


class BundledPatient(_Record, frozen=True):
    id: Pseudonym
    sex: Sex | None
    visits: tuple[BundledVisit, ...]


class BundledLabel(_Record, frozen=True):
    """One that the sending clinic defined."""

    name: Annotated[str, Field(pattern=r"^own-[0-9a-f]{32}$")]
    title: _Text
    at_most: float | None
    at_least: float | None


class BundleManifest(_Record, frozen=True):
    format: Literal["kinecog-bundle"] = "kinecog-bundle"
    format_version: int = FORMAT_VERSION
    written_by: _Text  # Kinecog's version
    labels: tuple[BundledLabel, ...]
    patients: tuple[BundledPatient, ...]
    refused_research: tuple[Pseudonym, ...]  # so that a withdrawal reaches earlier receivers

    @property
    def visits(self) -> list[BundledVisit]:
        return [visit for patient in self.patients for visit in patient.visits]

    @property
    def attempts(self) -> list[BundledAttempt]:
        return [attempt for visit in self.visits for attempt in visit.attempts]

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        ids = [p.id for p in self.patients] + [v.id for v in self.visits]
        ids += [attempt.id for attempt in self.attempts]
        if len(set(ids)) < len(ids):
            raise ValueError("two records have the same id")
        if not all(1900 <= visit.started_at.year < 3000 for visit in self.visits):
            raise ValueError("a visit's date is impossible")
        return self


def pseudonym_of(record_id: str) -> str:
    """A hash of the store's random id, so it says nothing of the person.

    A received record keeps its own, and so is recognised by whatever way it arrives.
    """
    return record_id if is_pseudonym(record_id) else uuid.uuid5(_NAMESPACE, record_id).hex


def pseudonym_code(patient_id: str) -> str:
    """The patient's ID at the receiving end."""
    return f"K-{pseudonym_of(patient_id)[:12].upper()}"


def read_manifest(archive: Archive) -> BundleManifest:
    if MANIFEST not in archive.names:
        raise ClinicError("this is not a Kinecog bundle")
    text = archive.read(MANIFEST, _MAX_MANIFEST_BYTES)
    try:
        content = json.loads(text)
        is_ours = content["format"] == "kinecog-bundle" and content["format_version"] >= 1
    except (ValueError, TypeError, KeyError, RecursionError):
        is_ours = False
    if not is_ours:
        raise ClinicError("this is not a Kinecog bundle")
    if content["format_version"] > FORMAT_VERSION:
        raise ClinicError("the bundle is from a newer Kinecog; update Kinecog to import it")
    try:
        return BundleManifest.model_validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "records"
        raise ClinicError(
            "the bundle's manifest is damaged at {place}: {first}", place, first["msg"]
        ) from error
