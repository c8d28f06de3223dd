"""What the dot game needs from the clinic."""

from contextlib import suppress

from app.clinic.records import Visit
from app.clinic.store import Clinic
from assessment.errors import InputError, NotMeasurable
from assessment.recording.logs.trail_log import Setup, read_game
from assessment.tasks import Task


def last_setup(clinic: Clinic, visit: Visit, task: Task) -> Setup | None:
    """How the patient played at their latest other visit. A like game can be compared with it."""
    others = [each for each in clinic.visits(visit.patient_id) if each.id != visit.id]
    for other in sorted(others, key=lambda each: each.started_at, reverse=True):
        for attempt in clinic.attempts(other).get(task.name, [])[:1]:
            with suppress(InputError, NotMeasurable):  # a skip has no file
                return read_game(clinic.recordings.read(attempt.id)).setup
    return None
