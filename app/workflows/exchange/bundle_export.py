"""Writing a bundle. Nothing that somebody typed about a patient goes in, and no colour video."""

import io
import re
import zipfile
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any, cast

from app.clinic.data import annotations
from app.clinic.data.batteries import visit_battery
from app.clinic.data.consents import refusals
from app.clinic.data.labels import own_labels, visit_labels
from app.clinic.data.received import corrected_at
from app.clinic.records import Attempt, Visit
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import ClinicError
from app.workflows.exchange import bundle
from app.workflows.exchange.bundle import pseudonym_of
from app.workflows.output import writing
from app.workflows.visit.visits import AIDS, REASONS
from assessment.batteries import shipped_batteries
from assessment.errors import InputError
from assessment.progress import OnProgress, part_of, unwatched
from assessment.recording.mcap.writer import write_mcap
from assessment.recording.recording import Recording
from assessment.tasks import get_task
from assessment.version import __version__
from messages import joined, msg

# A reader's remark may quote the file or its columns, which people name after the patient.
_QUOTES_THE_FILE = re.compile(r"""[“"]|(?<!\w)'|\S\.[A-Za-z]\w{1,7}\b|^\S+: """)
_WITHHELD = msg("A remark on the source file was left out of the bundle.")


@dataclass(frozen=True)
class BundleExport:
    pseudonyms: dict[str, str]  # by the patient's ID here
    visits: int
    refused: int  # patients who are left out, since they said no to research
    unreadable: tuple[str, ...]  # recordings that are left out

    def summary(self, path: Path) -> str:
        lines = [
            msg(
                "Visits written to {path}: {visits}. Patients: {count}.",
                path,
                self.visits,
                len(self.pseudonyms),
            )
        ]
        if len(self.pseudonyms) == 1:
            ((code, pseudonym),) = self.pseudonyms.items()
            lines.append(msg("Patient {code} appears in it as {pseudonym}.", code, pseudonym))
        if self.refused:
            lines.append(msg("Patients left out for refusing research: {refused}.", self.refused))
        if self.unreadable:
            lines.append(
                msg(
                    "Left out, as they cannot be read: {unreadable}.", joined("; ", self.unreadable)
                )
            )
        return joined(" ", lines)


def export_visits(
    clinic: Clinic, visits: Sequence[Visit], path: Path, on_progress: OnProgress = unwatched
) -> BundleExport:
    """For a patient's care. A refusal of research travels along."""
    for visit in visits:
        clinic.authorise(Act.EXPORT, msg("pseudonymised bundle"), visit)
    refused = refusals(clinic, "research") & {visit.patient_id for visit in visits}
    return _export(clinic, visits, refused, path, on_progress)


def export_cohort(clinic: Clinic, path: Path, on_progress: OnProgress = unwatched) -> BundleExport:
    """For pooling: every patient who has not refused research."""
    clinic.authorise(Act.EXPORT_COHORT, msg("pseudonymised bundle of the cohort"))
    refused = refusals(clinic, "research")
    visits = [visit for visit in clinic.all_visits() if visit.patient_id not in refused]
    return replace(_export(clinic, visits, refused, path, on_progress), refused=len(refused))


def _export(
    clinic: Clinic,
    visits: Sequence[Visit],
    refused: Collection[str],
    path: Path,
    on_progress: OnProgress,
) -> BundleExport:
    if not (visits := [visit for visit in visits if clinic.attempts(visit)]):
        raise ClinicError("There is no visit with a task to put in a bundle.")
    by_patient: dict[str, list[bundle.BundledVisit]] = {}
    with writing(path, msg("the bundle")) as stream, zipfile.ZipFile(stream, "w") as archive:
        packer = _Packer(clinic, archive)
        for k, visit in enumerate(visits):
            stage = part_of(on_progress, k / len(visits), (k + 1) / len(visits))
            by_patient.setdefault(visit.patient_id, []).append(packer.pack(visit, stage))
        used = {name for each in by_patient.values() for visit in each for name in visit.labels}
        manifest = bundle.BundleManifest(
            written_by=__version__,
            labels=tuple(
                bundle.BundledLabel(
                    name=e.name, title=e.title, at_most=e.at_most, at_least=e.at_least
                )
                for e in own_labels(clinic)
                if e.name in used
            ),
            patients=tuple(
                bundle.BundledPatient(
                    id=pseudonym_of(id_), sex=clinic.patient(id_).sex, visits=tuple(each)
                )
                for id_, each in by_patient.items()
            ),
            refused_research=tuple(sorted(map(pseudonym_of, refused))),
        )
        archive.writestr(bundle.MANIFEST, manifest.model_dump_json(indent=1), zipfile.ZIP_DEFLATED)
    codes = {clinic.patient(id_).code: bundle.pseudonym_code(id_) for id_ in by_patient}
    return BundleExport(codes, len(visits), 0, tuple(packer.unreadable))


class _Packer:
    def __init__(self, clinic: Clinic, archive: zipfile.ZipFile) -> None:
        self._clinic, self._archive = clinic, archive
        self.unreadable: list[str] = []

    def pack(self, visit: Visit, on_progress: OnProgress) -> bundle.BundledVisit:
        """Only the attempts that count."""
        clinic, day = self._clinic, visit.started_at.date()
        patient, battery = clinic.patient(visit.patient_id), visit_battery(clinic, visit)
        counting = [tries[0] for tries in reversed(clinic.attempts(visit).values())]
        attempts = []
        for k, attempt in enumerate(counting):
            on_progress(k / len(counting))
            try:
                attempts.append(self._pack_attempt(attempt))
            except InputError:
                self.unreadable.append(
                    msg("{title} of {code}, {day}", get_task(attempt.task).title, patient.code, day)
                )
        shipped = [each.title for each in shipped_batteries()]
        age_years = patient.age_on(day)
        return bundle.BundledVisit(
            id=pseudonym_of(visit.id),
            started_at=visit.started_at,
            age_years=None if age_years is None or age_years < 0 else age_years,
            battery_title=_offered(battery.title if battery else None, shipped, msg("Own battery")),
            battery_tasks=battery.tasks if battery else (),
            labels=visit_labels(clinic, visit),
            attempts=tuple(attempts),
        )

    def _pack_attempt(self, attempt: Attempt) -> bundle.BundledAttempt:
        conditions = annotations.conditions_of(self._clinic, attempt)
        made_at = corrected_at(self._clinic, attempt)
        packed = bundle.BundledAttempt(
            id=pseudonym_of(attempt.id),
            task=attempt.task,
            saved_at=attempt.saved_at,
            skip_reason=_offered(attempt.skip_reason, REASONS, msg("Another reason")),
            aid=_offered(conditions.aid, AIDS, msg("Another aid")),
            stop_reason=_offered(conditions.stop_reason, REASONS, msg("Another reason")),
            unable=conditions.unable,
            correction=annotations.correction_of(self._clinic, attempt) if made_at else None,
            corrected_at=made_at,
        )
        if attempt.skip_reason is None:
            recording = _pseudonymised(self._clinic.recordings.read(attempt.id))
            with self._archive.open(packed.member, "w", force_zip64=True) as member:
                write_mcap(recording, cast(IO[bytes], _Counting(member)))
        return packed


def _offered(text: str | None, offered: Collection[str], otherwise: str) -> str | None:
    """Words that were typed, not chosen, may name somebody."""
    return text if text is None or text in offered else otherwise


def _pseudonymised(recording: Recording) -> Recording:
    def screened(remarks: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(_WITHHELD if _QUOTES_THE_FILE.search(text) else text for text in remarks)

    origin = recording.origin
    origin = replace(origin, notes=screened(origin.notes), faults=screened(origin.faults))
    return replace(recording, origin=origin, colour=None)


class _Counting(io.BufferedIOBase):
    """The MCAP writer asks for its position, which a zip's member does not know."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._position = stream, 0

    def write(self, data: Any) -> int:
        self._position += (count := self._stream.write(data))
        return count

    def tell(self) -> int:
        return self._position
