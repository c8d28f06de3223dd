import shutil
from contextlib import closing
from dataclasses import replace

import pytest

from app.clinic.data import own_models
from app.clinic.data.labels import set_label
from app.clinic.store import Clinic
from app.errors import Cancelled
from app.scoring import own_scores
from app.scoring.feature_method import B_WELM
from app.scoring.targets import built_in_targets
from app.workflows.admin import demo, demo_cohort, erasure
from app.workflows.training import model_exchange
from app.workflows.training.clinic_training import train_models
from app.workflows.visit.export import export_pdf
from app.workflows.visit.visits import visit_results
from assessment.features import feature_definitions
from assessment.recording.recording import Origin
from assessment.simulation.simulator import simulate
from assessment.tasks import get_task
from models import ModelError
from models.files.model_file import ModelFile
from models.tabular.recipe import Recipe
from models.tabular.risk_model import without_rows
from tests.support.builders import pdf_pages

TASKS = ("walk-3m", "stand-up")
SVD = replace(built_in_targets()[0], tasks=TASKS, methods=(B_WELM,))


@pytest.fixture(scope="module")
def trained_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained")
    with closing(Clinic(folder)) as clinic, pytest.MonkeyPatch.context() as patch:
        patch.setattr(Recipe, "of", lambda *_, **__: Recipe(splits=20, permutations=19))
        demo_cohort.simulate_and_train(clinic, SVD)
    return folder


@pytest.fixture
def trained(trained_folder, tmp_path):
    with closing(Clinic(shutil.copytree(trained_folder, tmp_path / "trained"))) as clinic:
        yield clinic


def new_visit(clinic, illness, code="NEW", tasks=TASKS, index=0):
    visit = demo.visit_of(clinic, demo.add_patient(clinic, "New", code, 80, "male"), 0, index)
    demo.perform(clinic, visit, list(tasks), demo.person_with(illness, 7))
    return visit


def svd_result(clinic, visit):
    return next(each for each in visit_results(clinic, visit).scores if each.label == SVD.title)


def file_of(clinic):
    return own_models.model_file(clinic, own_models.own_models(clinic)[0])


def test_an_active_model_scores_new_visits_and_the_report_says_why(trained, tmp_path):
    well, ill = new_visit(trained, 0.05, "WELL"), new_visit(trained, 0.9)
    score = svd_result(trained, ill).score
    assert svd_result(trained, well).score.probability < 0.2 and score.probability > 0.6
    assert not score.out_of_fold and score.card.kind == "demo"
    assert (score.card.cohort.people, score.card.cohort.positives) == (32, 10)
    export_pdf(visit_results(trained, ill), tmp_path / "report.pdf")
    text = " ".join(pdf_pages(tmp_path / "report.pdf"))
    assert "Demo model: trained on simulated people" in text
    assert f"{score.drivers[0].input.label} " in text and "raises it by" in text

    own_models.retire(trained, own_models.own_models(trained)[0])
    assert "train and activate it" in svd_result(trained, ill).needs


def test_a_training_patient_is_scored_by_a_fold_that_never_saw_them(trained):
    (model,) = own_models.own_models(trained)
    (first,) = trained.visits(trained.find_patients("SIM-03")[0].id)
    later = new_visit(trained, 0.0, "SIM-03", index=1)
    (stored,) = own_models.trained_on(trained, model, first)
    fold = own_models.model_file(trained, model, stored.fold)
    assert len(fold.weights.arrays["rows"]) < len(file_of(trained).weights.arrays["rows"]) == 32
    then, now = (svd_result(trained, visit).score for visit in (first, later))
    assert then.out_of_fold and now.out_of_fold and now.probability < 0.2 < then.probability

    # As for a method that keeps no fold's model.
    trained.run("UPDATE out_of_fold SET fold = NULL")
    then, now = (svd_result(trained, visit) for visit in (first, later))
    assert then.score.out_of_fold and then.score.probability == stored.probability
    assert not now.score.out_of_fold and "trained on this patient" in " ".join(now.warnings)


def test_a_missing_action_or_a_real_person_gets_a_reason_and_no_score(trained):
    task = own_scores.tasks_needed(file_of(trained).card)[0]
    visit = new_visit(trained, 0.5)
    recording = simulate(get_task(task), demo.person_with(0.5, 7))
    trained.add_recording(visit, task, replace(recording, origin=Origin()))
    assert "refuses a real one" in svd_result(trained, visit).needs
    trained.add_skip(visit, task, "Declined")
    assert svd_result(trained, visit).needs == f"It needs: {get_task(task).title}."


def test_a_feature_whose_definition_has_changed_is_refused(trained, monkeypatch, tmp_path):
    file, features = file_of(trained), dict(feature_definitions())
    used = features[file.card.inputs[0].name]
    features[used.name] = replace(used, revision=used.revision + 1)
    monkeypatch.setattr(own_scores, "feature_definitions", lambda: features)
    result = svd_result(trained, new_visit(trained, 0.5))
    assert result.score is None and "differently now" in result.needs and used.label in result.needs
    model_exchange.write_model(file, tmp_path / "old.kcmodel")
    with pytest.raises(ModelError, match="Train the model again"):
        model_exchange.import_model(trained, tmp_path / "old.kcmodel")


def test_another_clinic_gets_the_same_scores_from_the_short_battery_and_no_rows(
    trained, clinic, tmp_path
):
    path, file = tmp_path / "svd.kcmodel", file_of(trained)
    model_exchange.write_model(without_rows(file), path)
    own_models.activate(clinic, model_exchange.import_model(clinic, path))
    assert not file_of(clinic).weights.contains_training_rows
    battery, saved_minutes = model_exchange.short_battery(file.card)
    assert set(battery.tasks) <= set(TASKS) and saved_minutes >= 5
    here = svd_result(trained, new_visit(trained, 0.45)).score
    there = svd_result(clinic, new_visit(clinic, 0.45, tasks=battery.tasks)).score
    assert there.probability == pytest.approx(here.probability, abs=0.02)


def test_too_few_patients_and_a_cancel_store_nothing(trained, brief):
    def cancel(share):
        if share > 0.02:
            raise Cancelled

    with pytest.raises(Cancelled):
        train_models(trained, SVD, on_progress=cancel)
    for patient in trained.find_patients("SIM-0"):
        set_label(trained, trained.visits(patient.id)[0], "svd", None)
    with pytest.raises(ModelError, match="23 of at least 30 labelled patients"):
        train_models(trained, SVD)
    assert len(own_models.own_models(trained)) == 1


@pytest.mark.parametrize("has_form_without_rows", [True, False])
def test_erasing_a_patient_names_the_model_and_takes_their_row_out_of_it(
    trained, monkeypatch, has_form_without_rows
):
    if not has_form_without_rows:
        monkeypatch.setattr(erasure, "can_shed_rows", lambda _: False)
    other = new_visit(trained, 0.9)
    assert erasure.plan_erasure(trained, trained.patient(other.patient_id)).models == ()
    before = svd_result(trained, other).score.probability
    erased = erasure.erase_patient(trained, trained.find_patients("SIM-03")[0])
    assert SVD.title in erased.consequences()[0]
    files = trained.run("SELECT file FROM models UNION ALL SELECT file FROM fold_models")
    assert not any(ModelFile.from_bytes(f, "").weights.contains_training_rows for (f,) in files)
    if has_form_without_rows:
        assert svd_result(trained, other).score.probability == pytest.approx(before, abs=0.02)
    else:
        assert files == []
