"""No sentence of a report may pass by the catalogue, whatever task or trouble it tells of."""

import re
from dataclasses import replace
from datetime import timedelta

import pytest

from app.clinic.records import Patient
from app.report.document import Document
from app.workflows.visit import letterhead, reports, visits
from assessment import analyze, read_recording
from assessment.measures.references import references
from assessment.tasks import all_tasks, get_task
from tests.support.blank_language import blank_language, with_english
from tests.support.builders import bare, simulated

_NAMES = "|".join([*(re.escape(each.source) for each in references()), r"\w+-(tug|full|daphnet)"])


@pytest.fixture
def printed(monkeypatch):
    texts, prepare = set(), Document._prepare
    monkeypatch.setattr(letterhead.catalogues, "load_translation", lambda *_: blank_language())
    monkeypatch.setattr(
        Document, "_prepare", lambda *given: texts.add(text := prepare(*given)) or text
    )
    return texts


def test_every_task_with_its_scores_trends_and_troubles(clinic, printed, tmp_path):
    born = clinic.start_visit(clinic.save_patient(Patient("X")).id).started_at.date()
    born -= timedelta(days=75 * 365)
    patient = clinic.save_patient(Patient("Y", "1", born, "female"))
    first = clinic.redate_visit(clinic.start_visit(patient.id), born + timedelta(days=74 * 365))
    for name in ("tug", "natural-walk", "walk-3m"):
        clinic.add_recording(first, name, simulated(name))
    visit = clinic.start_visit(patient.id)
    for task in all_tasks():
        recording = simulated(task.name, step_length_m=0.35, dropout_share=0.05)
        attempt = clinic.add_recording(visit, task.name, recording)
    visits.note_conditions(clinic, attempt, "Stick", "Pain")
    visits.skip_task(clinic, visit, get_task("tandem-walk"), "Not safe today")
    clinic.add_recording(visit, "nudge", bare(simulated("tug")))
    results = visits.visit_results(clinic, visit)
    reports.sign_report(clinic, visit, results)
    reports.export_patient_page(clinic, visit, results, tmp_path / "patient.pdf")
    assert len(printed) > 300
    assert with_english(printed, f"{_NAMES}|Test Administrator") == set()


def test_every_remark_on_a_real_recording_taken_for_any_motor_task(data):
    skeletons = data / "skeleton"
    paths = [skeletons / "stance.txt", min((skeletons / "acted-gaits").glob("*.csv"))]
    paths += [skeletons / "tug" / "trial01.csv"]
    said = set()
    for recording in map(read_recording, paths):
        recording = replace(recording, origin=replace(recording.origin, assumed_rate_hz=30.0))
        for task in all_tasks():
            analysis = analyze(recording, task.name)
            said |= {*analysis.quality.reasons}
            said |= {text for m in analysis.measures.values() for text in (m.reason, m.warning)}
    assert len(said) > 20
    assert with_english(map(blank_language(), filter(None, said))) == set()
