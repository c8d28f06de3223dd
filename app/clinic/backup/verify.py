"""Checking that a clinic is whole: its database, its audit log and every recording."""

from contextlib import suppress
from dataclasses import dataclass

from app.clinic import audit
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import ClinicError
from assessment.errors import InputError
from assessment.progress import OnProgress, unwatched
from assessment.recording.mcap.reader import read_mcap
from messages import full_stop, joined, labelled, msg, plural, with_remark

_RECORDED = """
    SELECT attempts.id, content_bytes, task, code, substr(started_at, 1, 10) FROM attempts
    LEFT JOIN streamed_lengths ON attempt_id = attempts.id
    JOIN visits ON visits.id = visit_id JOIN patients ON patients.id = patient_id
    WHERE skip_reason IS NULL AND attempts.id NOT IN (SELECT attempt_id FROM unfinished_attempts)
"""
_MAX_PAGES_NAMED = 10


@dataclass(frozen=True)
class Findings:
    patients: int | None  # None where the database cannot tell
    visits: int | None
    recordings: int | None
    problems: tuple[str, ...]  # damage
    notes: tuple[str, ...] = ()  # what a crash can leave, and is no damage

    @property
    def counts(self) -> str:
        if self.patients is None or self.visits is None or self.recordings is None:
            return msg("records that cannot be counted")
        patients = plural("{count:,} patient", "{count:,} patients", self.patients)
        visits = plural("{count:,} visit", "{count:,} visits", self.visits)
        files = plural("{count:,} recording", "{count:,} recordings", self.recordings)
        return joined(" and ", [joined(", ", [patients, visits]), files])


def verify_as_operator(clinic: Clinic, on_progress: OnProgress = unwatched) -> Findings:
    clinic.require(Act.BACK_UP)
    with suppress(ClinicError):  # the log may be the very thing that is damaged
        clinic.authorise(Act.BACK_UP, msg("clinic verified"))
    return verify(clinic, on_progress)


def verify(clinic: Clinic, on_progress: OnProgress = unwatched, *, deep: bool = True) -> Findings:
    """Changes nothing. Without `deep`, recordings are authenticated but not decoded."""
    problems = [
        msg("Database: {problem}", problem) for problem in clinic.check()[:_MAX_PAGES_NAMED]
    ]
    try:
        problems += audit.check(clinic)
        ((patients, visits),) = clinic.run(
            "SELECT (SELECT count(*) FROM patients), (SELECT count(*) FROM visits)"
        )
        recorded = clinic.run(_RECORDED)
    except ClinicError as error:
        return Findings(
            None, None, None, (*problems, msg("{cause} No recording was checked.", error))
        )
    notes = []
    for index, (attempt_id, streamed_bytes, task, code, day) in enumerate(recorded):
        on_progress(index / len(recorded))
        which = msg("Patient {code}, visit of {day}, {task}", code, day, task)
        try:
            if not _is_whole(clinic, attempt_id, streamed_bytes, deep=deep):
                notes.append(
                    msg("{which}: the recording was interrupted; what came before is whole.", which)
                )
        except (ClinicError, InputError) as damage:
            if clinic.run("SELECT 1 FROM attempts WHERE id = ?", attempt_id):  # else just erased
                problems.append(
                    full_stop(
                        labelled(
                            which, with_remark(str(damage), clinic.recordings.path(attempt_id).name)
                        )
                    )
                )
    return Findings(patients, visits, len(recorded), tuple(problems), tuple(notes))


def _is_whole(clinic: Clinic, attempt_id: str, streamed_bytes: int | None, *, deep: bool) -> bool:
    """False if it ends where a crash ended it. Raises for damage."""
    files = clinic.recordings
    if not files.path(attempt_id).exists():
        raise ClinicError("the recording is missing")
    if problem := files.check(attempt_id):
        raise ClinicError(problem)
    content_bytes, is_whole = files.extent(attempt_id)
    if not is_whole and content_bytes != streamed_bytes:
        raise ClinicError("the recording is cut off or damaged")
    if deep:
        files.read(attempt_id)
        # Encryption proves each byte. Without it, only the images' own checksums can.
        if clinic.key is None and is_whole:
            checked = read_mcap(lambda: files.open(attempt_id))
            if any("damaged" in fault for fault in checked.origin.faults):
                raise ClinicError("the recording is damaged")
    return is_whole
