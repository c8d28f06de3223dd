"""The questions that a clinic can train models for, and whether it has enough patients."""

from app.clinic.data.labels import Label, label_values, own_labels, visits_with
from app.clinic.records import Visit
from app.clinic.store import Clinic
from app.scoring.feature_method import AS_PUBLISHED, B_WELM
from app.scoring.own_scores import target_tasks
from app.scoring.target import Target
from app.scoring.targets import built_in_targets
from assessment.tasks import all_tasks
from messages import msg
from models.validation.people import People

_OWN_ORDER = 100


def all_targets(clinic: Clinic) -> list[Target]:
    return [*built_in_targets(), *map(_own_target, own_labels(clinic))]


def labelled_visits(clinic: Clinic, target: Target) -> dict[Visit, float]:
    """Those that have a recording of one of its tasks, with their stored label."""
    values = label_values(clinic, target.label)
    return {v: values[v.id] for v in visits_with(clinic, target_tasks(target)) if v.id in values}


def labelled_people(clinic: Clinic, target: Target) -> People:
    visits = labelled_visits(clinic, target)
    positive = [target.is_positive(value) for value in visits.values()]
    return People.of(positive, [visit.patient_id for visit in visits])


def shortfall(clinic: Clinic, target: Target) -> str | None:
    if target.label_from is None:
        return labelled_people(clinic, target).shortfall(target.min_people, target.min_per_class)
    # Which recordings are marked shows only when they are analysed.
    people = len({visit.patient_id for visit in visits_with(clinic, target_tasks(target))})
    enough = people >= target.min_people
    return (
        None
        if enough
        else msg("{people} of at least {min_people} recorded patients", people, target.min_people)
    )


def _own_target(label: Label) -> Target:
    title = label.title
    if label.bounds:
        title += f" ≥ {label.at_least:g}" if label.at_most is None else f" ≤ {label.at_most:g}"
    return Target(
        name=label.name,
        order=_OWN_ORDER,
        title=title,
        meaning=msg("had the label “{title}”", title),
        label=label.name,
        methods=(B_WELM, AS_PUBLISHED),
        tasks=tuple(task.name for task in all_tasks()),
        at_most=label.at_most,
        at_least=label.at_least,
    )
