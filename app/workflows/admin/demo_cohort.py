"""The demo's labelled cohort. It is made on first need, so that the demo starts at once."""

import numpy as np

from app.clinic.data.labels import all_labels, set_labels, visit_labels
from app.clinic.data.own_models import OwnModel, activate
from app.clinic.store import Clinic
from app.scoring.target import Target
from app.workflows.admin.demo import COHORT_TASKS, add_patient, perform, person_with, visit_of
from app.workflows.training.clinic_training import train_models
from assessment.progress import OnProgress, part_of, unwatched
from assessment.tasks import all_tasks

PEOPLE = 32

_ILL_ONE_IN = 3
_SHARE_OF_SIMULATING = 0.3  # of the time


def can_simulate(target: Target) -> bool:
    return not target.name.startswith("own-") and bool(_tasks(target))


def simulate_and_train(
    clinic: Clinic, target: Target, on_progress: OnProgress = unwatched
) -> OwnModel:
    """Activates the best of the target's quick methods."""
    simulate_cohort(clinic, target, part_of(on_progress, 0, _SHARE_OF_SIMULATING))
    methods = [method for method in target.methods if not method.is_network]
    training = part_of(on_progress, _SHARE_OF_SIMULATING, 1)
    best = train_models(clinic, target, methods, quick=True, on_progress=training)[0]
    activate(clinic, best)
    return best


def simulate_cohort(clinic: Clinic, target: Target, on_progress: OnProgress = unwatched) -> None:
    """All targets share the people. The ill and the well overlap, as they do in life."""
    for number in range(1, PEOPLE + 1):
        on_progress((number - 1) / PEOPLE)
        rng, ill = np.random.default_rng(number), number % _ILL_ONE_IN == 0
        illness = float(np.clip(rng.normal(0.62 if ill else 0.25, 0.15), 0, 1))
        # untranslated: a stored name
        name, age_years = (
            f"Simulated cohort, person {number:02}",
            int(rng.integers(68, 88)) + 3 * ill,
        )
        patient = add_patient(
            clinic, name, f"SIM-{number:02}", age_years, "female" if number % 2 else "male"
        )
        visit = visit_of(clinic, patient, days_ago=30 + 5 * number)
        perform(clinic, visit, _tasks(target), person_with(illness, 100 + number))
        numbers = {"mmse": min(30, round(32 - 15 * illness)), "severity": round(100 * illness)}
        unlabelled = {target.label, target.quantity} - visit_labels(clinic, visit).keys()
        names = [name for name in all_labels(clinic) if name in unlabelled]
        set_labels(clinic, [(visit, name, numbers.get(name, ill)) for name in names])


def _tasks(target: Target) -> list[str]:
    wanted = target.tasks or COHORT_TASKS
    return [t.name for t in all_tasks() if t.name in wanted and (t.simulation or t.simulated_by)]
