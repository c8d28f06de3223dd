from datetime import datetime

import pytest

from app.clinic.data.labels import add_label, set_label, set_labels, visit_labels
from app.clinic.records import Patient
from app.errors import ClinicError
from app.scoring.readiness import all_targets, shortfall
from app.workflows.training.label_import import read_labels
from tests.support.builders import simulated


@pytest.fixture
def visits(clinic):
    """Patient 007 came in January and in July; A-2 came once."""
    recording = simulated("tug")
    first, second = (clinic.save_patient(Patient(code, code)) for code in ("007", "A-2"))
    made = [
        clinic.start_visit(patient.id, datetime(2024, month, 15, 10).astimezone())
        for patient, month in ((first, 1), (first, 7), (second, 3))
    ]
    for visit in made:
        clinic.add_recording(visit, "tug", recording)
    return made


@pytest.fixture
def imported(clinic, visits, tmp_path):
    def read(text):
        (tmp_path / "labels.csv").write_text(text, encoding="utf-8-sig")
        found = read_labels(clinic, tmp_path / "labels.csv")
        set_labels(clinic, found.entries)
        return [visit_labels(clinic, visit) for visit in visits], found.summary()

    return read


def test_labels_go_to_the_nearest_visit_and_strangers_are_named(imported, clinic, visits):
    set_label(clinic, visits[0], "mmse", 30)
    labels, summary = imported(
        "Memory clinic\nName;Patient ID;Date of birth;Date;MMSE;SVD (yes/no)\n"
        "X;007;1940-01-01;20.01.2024;27,5;no\nX;007;;01.07.2024;24/30;Y\n"
        "Y;a-2;;01.12.2024;29;\nZ;B-9;;01.03.2024;12;yes\n"
    )
    assert labels == [{"mmse": 27.5, "svd": 0}, {"mmse": 24, "svd": 1}, {}]
    assert "replace a different one: 1" in summary
    assert "line 5 (a-2: no visit within 90 days); line 6 (b-9: no recorded visit)" in summary


def test_a_diagnosis_with_no_date_labels_the_latest_visit(imported):
    labels, summary = imported("id,Diagnosis\n007,Stroke\nA-2,control\nA-2,gout\n")
    assert labels == [{}, {"stroke": 1}, {"svd": 0, "stroke": 0, "parkinsons": 0}]
    assert "latest visit" in summary and "'gout' is no label" in summary


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ID,MMSE\nA-2,25\n007,31\n", "line 3: MMSE must be a number from 0 to 30"),
        ("ID,Stroke\n007,perhaps\n", "line 2: Stroke must be yes or no"),
        ("ID,Date,MMSE\n007,01/07/2024,25\n", "the date '01/07/2024' is not clear"),
        ("ID,MMSE\n007,25\n007,22\n", "line 3: an earlier line gives the same visit another"),
        ("ID,Height\n007,170\n", "no column of labels"),
        ("Ward,MMSE\n3,25\n", "no column Patient ID"),
    ],
)
def test_a_faulty_spreadsheet_changes_nothing(text, message, imported, clinic, visits):
    with pytest.raises(ClinicError, match=message):
        imported(text)
    assert not any(visit_labels(clinic, visit) for visit in visits)


def test_a_clinics_own_label_is_a_target_that_counts_patients(imported, clinic):
    add_label(clinic, "Fear'; DROP TABLE labels", at_least=10)
    imported("ID,Date,fear'; drop table labels\n007,2024-01-15,3\n007,2024-07-15,4\nA-2,,10\n")
    target = all_targets(clinic)[-1]
    assert target.title == "Fear'; DROP TABLE labels ≥ 10"
    assert shortfall(clinic, target).startswith("2 of at least 30 labelled patients (1 positive")
    with pytest.raises(ClinicError, match="already a label"):
        add_label(clinic, "mmse")
