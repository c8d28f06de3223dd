"""A patient's visits as trends. Each visit is measured afresh, so one version measured them all."""

from app.clinic.records import Patient, Visit
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.results.trends.readings import Readings, readings_of
from app.results.trends.trend import Trend, trends_of
from app.results.visit import TaskResult, VisitResults
from app.workflows.visit.visits import attempt_result, visit_results
from assessment.progress import OnProgress, part_of, unwatched


def patient_trends(
    clinic: Clinic, patient: Patient, on_progress: OnProgress = unwatched
) -> list[Trend]:
    clinic.authorise(Act.VIEW, "trends", patient)
    return trends_of(_readings(clinic, _attended(clinic, patient.id), on_progress))


def trends_up_to(
    clinic: Clinic, visit: Visit, results: VisitResults, on_progress: OnProgress = unwatched
) -> tuple[Trend, ...]:
    """Of what this visit has. Later visits are left out, so an old report reads as it did."""
    order = [each.id for each in clinic.visits(visit.patient_id)]
    earlier = set(order[order.index(visit.id) + 1 :])
    visits = [each for each in _attended(clinic, visit.patient_id) if each.id in earlier]
    now = readings_of(results)
    trends = trends_of([*_readings(clinic, visits, on_progress), now])
    current = {topic.identity for topic in now}
    return tuple(trend for trend in trends if trend.topic.identity in current)


def visits_with(clinic: Clinic, patient_id: str, task: str) -> list[Visit]:
    """Those in which the task was recorded, the oldest first."""
    tries = [(visit, clinic.attempts(visit).get(task)) for visit in clinic.visits(patient_id)]
    return [visit for visit, each in reversed(tries) if each and not each[0].skip_reason]


def task_of_visit(
    clinic: Clinic, visit: Visit, task: str, on_progress: OnProgress = unwatched
) -> TaskResult:
    clinic.authorise(Act.VIEW, "replay", visit)
    return attempt_result(clinic, clinic.attempts(visit)[task][0], on_progress)


def _attended(clinic: Clinic, patient_id: str) -> list[Visit]:
    return [visit for visit in reversed(clinic.visits(patient_id)) if clinic.attempts(visit)]


def _readings(clinic: Clinic, visits: list[Visit], on_progress: OnProgress) -> list[Readings]:
    """Only one visit's recordings are in memory at a time."""
    count = len(visits)
    return [
        readings_of(visit_results(clinic, visit, part_of(on_progress, i / count, (i + 1) / count)))
        for i, visit in enumerate(visits)
    ]
