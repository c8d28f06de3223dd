"""Running a visit: importing into it, skipping and correcting its tasks, and its results."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from app.clinic.data import annotations
from app.clinic.data.annotations import Conditions
from app.clinic.data.batteries import visit_battery
from app.clinic.data.received import is_pseudonym
from app.clinic.records import Attempt, Patient, Visit
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.results.visit import Subject, TaskResult, VisitResults
from app.workflows.visit.scoring import visit_scores
from assessment.analysis import Analysis, analyze_as, read_for_task
from assessment.errors import InputError
from assessment.progress import OnProgress, part_of, unwatched
from assessment.tasks import Task, all_tasks, get_task
from messages import msg

# The reasons offered, and whether each means that the patient is unable, which the SPPB scores 0.
REASONS = {
    msg("Unable to do it"): True,
    msg("Not safe today"): True,
    msg("Needed their arms or support"): True,
    msg("Declined"): False,
    msg("Pain"): False,
    msg("Did not understand"): False,
    msg("No time"): False,
}
AIDS = (
    msg("Stick"),
    msg("Two sticks or crutches"),
    msg("Walking frame"),
    msg("Rollator"),
    msg("A person's arm"),
)


def import_recording(
    clinic: Clinic, visit: Visit, task: Task, path: Path, on_progress: OnProgress = unwatched
) -> Attempt:
    """Copies a file into the visit. The original is not needed afterwards."""
    recording = read_for_task(task, path, on_progress=part_of(on_progress, 0.0, 0.8))
    on_progress(0.8)  # the last chance to cancel, with nothing stored yet
    return clinic.add_recording(visit, task.name, recording)


def skip_task(clinic: Clinic, visit: Visit, task: Task, reason: str) -> Attempt:
    attempt = clinic.add_skip(visit, task.name, reason)
    annotations.set_conditions(clinic, attempt, Conditions(unable=REASONS.get(reason, False)))
    return attempt


def note_conditions(clinic: Clinic, attempt: Attempt, aid: str, stop_reason: str) -> None:
    conditions = Conditions(aid, stop_reason, REASONS.get(stop_reason, False))
    annotations.set_conditions(clinic, attempt, conditions)


def latest_aid(clinic: Clinic, visit: Visit) -> str:
    """The walking aid of the visit's last recording, which the next one most likely shares."""
    recorded = [a for tries in clinic.attempts(visit).values() for a in tries if not a.skip_reason]
    last = max(reversed(recorded), key=lambda attempt: attempt.saved_at, default=None)
    return (annotations.conditions_of(clinic, last).aid or "") if last else ""


def visit_results(
    clinic: Clinic,
    visit: Visit,
    on_progress: OnProgress = unwatched,
    known: tuple[TaskResult, ...] = (),
) -> VisitResults:
    """Computed from the recordings, which are the only truth, unless already `known`."""
    clinic.require(Act.VIEW)
    attempts, battery = clinic.attempts(visit), visit_battery(clinic, visit)
    planned = battery.definitions if battery else []
    others = [task for task in all_tasks() if task not in planned]
    tasks = [*planned, *sorted(others, key=lambda task: task.name not in attempts)]
    analyses = {result.attempt: result.analysis for result in known}
    done: dict[str, TaskResult] = {}
    for index, (name, (attempt, *_)) in enumerate(attempts.items()):
        stage = part_of(on_progress, index / len(attempts), (index + 1) / len(attempts))
        stage(0.0)
        done[name] = attempt_result(clinic, attempt, stage, analyses.get(attempt))
    results = tuple(done.get(task.name) or TaskResult(task) for task in tasks)
    day = visit.started_at.date()
    subject = subject_of(clinic.patient(visit.patient_id), day)
    scores = visit_scores(clinic, visit, results, subject)
    return VisitResults(subject, day, results, scores, battery=battery)


def attempt_result(
    clinic: Clinic,
    attempt: Attempt,
    on_progress: OnProgress = unwatched,
    known: Analysis | None = None,
) -> TaskResult:
    clinic.require(Act.VIEW)
    task, conditions = get_task(attempt.task), annotations.conditions_of(clinic, attempt)
    result = TaskResult(task, None, attempt.skip_reason, None, attempt, conditions)
    if attempt.skip_reason is not None:
        return result
    correction = annotations.correction_of(clinic, attempt)
    if known is not None and known.correction == correction:
        return replace(result, analysis=known)
    try:
        recording = known.recording if known else clinic.recordings.read(attempt.id, on_progress)
        return replace(result, analysis=analyze_as(task, recording, correction))
    except InputError as error:
        return replace(result, problem=str(error))  # the rest of the visit still opens


def subject_of(patient: Patient, day: date) -> Subject:
    born = None if is_pseudonym(patient.id) else patient.birth_date  # theirs only stands in
    return Subject(patient.name, patient.code, born, patient.age_on(day), patient.sex)
