import random
from dataclasses import replace
from datetime import date

import pytest

from app.clinic.records import Patient
from app.clinic.storage import search
from app.errors import Cancelled, ClinicError
from app.workflows.visit import visits
from assessment.tasks import get_task
from tests.support.builders import simulated, write_csv


def test_search_ignores_case_and_accents_and_takes_text_as_text(clinic):
    for name in ("Zoë Müller", "Ζωή Παπαδάκη", "王小明", "100%_'); DROP TABLE patients;--"):
        clinic.save_patient(Patient(name))

    def found(text):
        return [patient.code for patient in clinic.find_patients(text)]

    assert found("muller ZOE") == ["P0001"]
    assert found("ΖΩΗ") == ["P0002"]
    assert found("小明") == found("p0003") == ["P0003"]
    assert found("%") == found("_") == found("'); drop") == ["P0004"]
    assert len(found("")) == 4


def test_search_finds_what_a_look_at_everyone_would(clinic, monkeypatch):
    rng = random.Random(0)

    def word(longest):
        return "".join(rng.choices("abé王", k=rng.randint(1, longest)))

    for _ in range(40):
        clinic.save_patient(Patient(f"{word(9)} {word(9)}"))
    for patient in clinic.all_patients()[::3]:
        clinic.save_patient(replace(patient, name=word(12)))
    monkeypatch.setattr(search, "_COMMON", 20)  # so that both ways of searching are taken
    everyone = clinic.all_patients()
    for text in [*(f"{word(4)} {word(2)}" for _ in range(60)), *(p.name for p in everyone)]:
        words = search.fold(text).split()
        expected = [p for p in everyone if all(w in search.fold(p.name) for w in words)]
        assert clinic.find_patients(text, 5) == expected[:5]


def test_editing_keeps_the_patient_and_their_visits(clinic, visit):
    edited = clinic.save_patient(replace(clinic.patient(visit.patient_id), name=" New   Name "))
    assert clinic.find_patients() == [edited] and edited.name == "New Name"
    assert clinic.visits(edited.id) == [visit]


@pytest.mark.parametrize(
    ("patient", "cause"),
    [
        (Patient("  "), "name"),
        (Patient("Two", "t-1"), "already has the ID"),
        (Patient("Two", birth_date=date(2999, 1, 1)), "date of birth"),
    ],
)
def test_a_wrong_patient_is_refused(clinic, visit, patient, cause):
    with pytest.raises(ClinicError, match=cause):
        clinic.save_patient(patient)
    assert len(clinic.find_patients()) == 1


def test_age_turns_on_the_birthday():
    patient = Patient("A", birth_date=date(1944, 2, 29))
    assert [patient.age_on(date(2025, *day)) for day in ((2, 28), (3, 1))] == [80, 81]


def test_a_redo_supersedes_an_attempt_but_keeps_it(clinic, visit):
    first = clinic.add_recording(visit, "tug", simulated())
    second = clinic.add_skip(visit, "tug", "Declined")
    assert clinic.attempts(visit) == {"tug": [second, first]}
    clinic.prefer(first)
    assert clinic.attempts(visit) == {"tug": [first, second]}
    clinic.discard_if_empty(visit)
    assert clinic.visits(visit.patient_id) == [visit]


def test_a_cancelled_import_stores_nothing(clinic, visit, tmp_path):
    def cancel(share):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        path = write_csv(tmp_path / "tug.csv", simulated())
        visits.import_recording(clinic, visit, get_task("tug"), path, cancel)
    assert clinic.attempts(visit) == {}
    assert not list((clinic.folder / "recordings").iterdir())


def test_a_lost_recording_does_not_close_the_rest_of_the_visit(clinic, visit):
    clinic.recording_path(clinic.add_recording(visit, "tug", simulated())).unlink()
    clinic.add_recording(visit, "natural-walk", simulated("natural-walk"))
    tug, walk, *_ = visits.visit_results(clinic, visit).tasks
    assert "does not exist" in tug.problem
    assert walk.analysis.quality.verdict == "good"
