"""SIMULATED people, from the protocol to an estimate. Run: python -m benchmarks.dual_task_cohort

It shows that the whole path works. It says nothing about accuracy in real people.
The argument 27 chooses the other threshold.
"""

import sys
import tempfile
from contextlib import closing
from datetime import date
from pathlib import Path

from app.clinic.data.labels import set_label
from app.clinic.data.own_models import model_file
from app.clinic.records import Patient
from app.clinic.store import Clinic
from app.scoring.own_scores import VisitInputs, score_with
from app.scoring.targets.dual import TARGETS
from app.workflows.training.clinic_training import train_models
from assessment import analyze
from assessment.simulation.dual_task import simulate, simulated_mmse
from assessment.tasks import get_task
from tests.support.dual_task import simulated_person

PEOPLE, SECOND_VISITS = 40, 8
TASK = get_task("dual-task")


def enrol(clinic: Clinic, seed: int, visits: int = 1) -> None:
    person, age_years = simulated_person(seed)
    born = date(date.today().year - age_years, 1, 1)
    patient = clinic.save_patient(Patient(f"Simulated {seed}", f"S-{seed}", born))
    for number in range(visits):
        visit = clinic.start_visit(patient.id)
        clinic.add_recording(visit, TASK.name, simulate(TASK, person, sitting=number))
        set_label(clinic, visit, "mmse", simulated_mmse(person))


def main(at_most: str = "23") -> None:
    (target,) = (each for each in TARGETS if each.at_most == int(at_most))
    newcomers = [simulated_person(seed) for seed in range(1000, 1004)]
    analyses = [analyze(simulate(TASK, person), TASK.name) for person, _ in newcomers]
    with tempfile.TemporaryDirectory() as folder, closing(Clinic(Path(folder))) as clinic:
        for seed in range(PEOPLE):
            enrol(clinic, seed, 1 + (seed < SECOND_VISITS))
        files = [model_file(clinic, model) for model in train_models(clinic, target)]
        cohort = files[0].card.cohort
        print(f"SIMULATED. {target.title}: {cohort.positives} of {cohort.people} people")
        for file in files:
            figures, quantity = file.card.validation, file.card.quantity
            error = quantity.mean_absolute_error if quantity else "not estimated"
            print(
                f"| {file.card.method} | {figures.auc} | {figures.sensitivity.value:.2f} "
                f"| {figures.specificity.value:.2f} | {error} |"
            )
        network = next(file for file in files if file.card.method == "ST-GCN")
        for (person, age_years), analysis in zip(newcomers, analyses, strict=True):
            inputs = VisitInputs({TASK.name: analysis}, analysis.features)
            score = score_with(network, inputs, age_years)
            print(
                f"A newcomer with an MMSE of {simulated_mmse(person)}: estimated "
                f"{score.quantity:.1f}, probability {score.probability:.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
