"""Running a visit: sources for its tasks, importing into it, and its results."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from app.clinic.records import Attempt, Patient, Visit
from app.clinic.store import Clinic
from app.results.scores import score_visit
from app.results.visit import Subject, TaskResult, VisitResults
from assessment.analysis import analyze
from assessment.capture.moves import SimulatedPerson
from assessment.capture.replay import ReplaySource
from assessment.capture.simulator import simulate
from assessment.capture.source import Source
from assessment.errors import InputError, NotMeasurable
from assessment.progress import OnProgress, part_of, unwatched
from assessment.quality import Quality
from assessment.recording.files import read_recording
from assessment.recording.recording import Recording
from assessment.signals.floor import FloorFrame, find_floor
from assessment.tasks import Task, all_tasks


@dataclass(frozen=True, eq=False)
class Feed:
    """Something to record from, and the floor on which to draw it."""

    description: str
    recording: Recording
    floor: FloorFrame

    def open(self) -> Source:
        return ReplaySource(self.recording)


def simulated_feed(task: Task) -> Feed:
    return _feed("Simulated person", simulate(task, SimulatedPerson()))


def file_feed(path: Path, on_progress: OnProgress = unwatched) -> Feed:
    return _feed(path.name, read_recording(path, on_progress=on_progress))


def import_recording(
    clinic: Clinic, visit: Visit, task: Task, path: Path, on_progress: OnProgress = unwatched
) -> Attempt:
    """Copies a file into the visit. The original is not needed afterwards."""
    recording = read_recording(path, on_progress=part_of(on_progress, 0.0, 0.8))
    on_progress(0.8)  # the last chance to cancel, with nothing stored yet
    return clinic.add_recording(visit, task.name, recording)


def visit_results(
    clinic: Clinic, visit: Visit, on_progress: OnProgress = unwatched
) -> VisitResults:
    """Computed afresh from the recordings, which are the only truth."""
    attempts, tasks = clinic.attempts(visit), all_tasks()
    results = []
    for index, task in enumerate(tasks):
        stage = part_of(on_progress, index / len(tasks), (index + 1) / len(tasks))
        tries = attempts.get(task.name)
        results.append(_result(clinic, task, tries[0], stage) if tries else TaskResult(task))
    day = visit.started_at.date()
    subject = subject_of(clinic.patient(visit.patient_id), day)
    analyses = [result.analysis for result in results if result.analysis]
    return VisitResults(subject, day, tuple(results), score_visit(analyses, subject.age_years))


def quality_of(recording: Recording, task: Task) -> Quality:
    return analyze(recording, task.name).quality


def subject_of(patient: Patient, day: date) -> Subject:
    return Subject(patient.name, patient.code, patient.birth_date, patient.age_on(day), patient.sex)


def _result(clinic: Clinic, task: Task, attempt: Attempt, on_progress: OnProgress) -> TaskResult:
    if attempt.skip_reason is not None:
        return TaskResult(task, skip_reason=attempt.skip_reason)
    try:
        recording = read_recording(clinic.recording_path(attempt), on_progress=on_progress)
    except InputError as error:
        return TaskResult(task, problem=str(error))  # the rest of the visit still opens
    return TaskResult(task, analyze(recording, task.name))


def _feed(description: str, recording: Recording) -> Feed:
    try:
        floor = find_floor(recording.positions_m, recording.calibration.floor_plane)
    except NotMeasurable as reason:
        raise InputError(f"{description}: {reason}") from reason
    return Feed(description, recording, floor)
