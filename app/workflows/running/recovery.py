"""Picking up after a crash or a power cut."""

from contextlib import suppress
from dataclasses import dataclass

from app.clinic.data import unfinished
from app.clinic.records import Patient, Visit
from app.clinic.storage.recordings import RecordingFiles
from app.clinic.store import Clinic
from app.errors import ClinicError
from assessment.errors import InputError
from assessment.recording.mcap.reader import NothingRecorded
from assessment.tasks import all_tasks

_ONE_COMMIT_BYTES = 100_000


@dataclass(frozen=True)
class InterruptedVisit:
    patient: Patient
    visit: Visit
    recovered: tuple[tuple[str, float], ...]  # each recording's task title, and its seconds


def recover(clinic: Clinic) -> list[InterruptedVisit]:
    """Settles the attempts that were being recorded, and gives the visits that were left open.

    A visit stays on the list until `unfinished.mark_closed` is called for it.
    """
    files = clinic.recordings
    recovered: dict[str, list[tuple[str, float]]] = {}
    in_use = set()
    for attempt_id, visit_id in unfinished.unfinished_attempts(clinic):
        # Whatever cannot be settled now, as on a full disk, is left for the next start.
        with suppress(InputError, ClinicError, OSError), files.claim(attempt_id) as abandoned:
            if abandoned:
                unfinished.mark_open(clinic, visit_id)
                recovered.setdefault(visit_id, []).extend(_settle(clinic, files, attempt_id))
            else:
                in_use.add(visit_id)
    return [
        InterruptedVisit(
            clinic.patient(visit.patient_id), visit, tuple(recovered.get(visit.id, ()))
        )
        for visit in unfinished.open_visits(clinic)
        if visit.id not in in_use
    ]


def _settle(clinic: Clinic, files: RecordingFiles, attempt_id: str) -> list[tuple[str, float]]:
    try:
        recording = files.read(attempt_id)
    except NothingRecorded:
        # A long file that cannot be read is damaged, not empty, and somebody may yet repair it.
        path = files.path(attempt_id)
        keep = path.exists() and path.stat().st_size > _ONE_COMMIT_BYTES
        if not keep:
            files.remove(attempt_id)
        unfinished.end_attempt(clinic, attempt_id, keep=keep)
        return []
    unfinished.end_attempt(clinic, attempt_id, keep=True)
    titles = {task.name: task.title for task in all_tasks()}
    return [(titles.get(recording.task or "", "A task"), recording.duration_s)]
