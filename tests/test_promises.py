"""What a release promises: its public names, its stored formats, and docs that match it."""

import shutil
from contextlib import closing
from datetime import date

import numpy as np
import pytest
from sqlcipher3 import dbapi2 as sqlite

import assessment
import models
from app.clinic import audit
from app.clinic.data import consents, labels
from app.clinic.security import accounts
from app.clinic.security.keyring import Credentials, Keyring
from app.clinic.store import Clinic
from app.workflows.visit.visits import visit_results
from scripts import write_measures_page
from tests.support.builders import ADMINISTRATOR, readable_in
from tests.support.folders import FORMATS

FROZEN_OPERATOR = Credentials("Test Administrator", "four plain test words")


@pytest.mark.parametrize(
    ("package", "names"),
    [
        (assessment, "Analysis InputError Recording analyze read_recording write_recording"),
        (
            models,
            "IRFFS IRFFSO BWELMClassifier BWELMClassifierCV BaggedCELMClassifier "
            "CELMClassifier ModelError RiskModel load_model",
        ),
    ],
)
def test_public_names(package, names):
    assert [getattr(package, name).__name__ for name in package.__all__] == names.split()


def test_a_version_1_recording_opens_whole():
    recording = assessment.read_recording(FORMATS / "recording-v1.mcap")
    assert (len(recording.times_s), recording.task) == (150, "natural-walk")
    assert recording.origin.simulated
    assert [marker.name for marker in recording.markers] == ["go", "stop"]
    assert recording.calibration.floor_plane[3] == 1.0
    np.testing.assert_array_equal(recording.depth.image_mm(0), [[0, 1000, 65535], [4500, 500, 1]])


def test_a_version_1_store_opens_whole_and_is_encrypted(tmp_path):
    connection = sqlite.connect(tmp_path / "clinic.db")
    connection.executescript((FORMATS / "store-v1.sql").read_text(encoding="utf-8"))
    connection.close()
    (tmp_path / "recordings").mkdir()
    plain = tmp_path / "recordings" / "c9fafa941dc04ce3936a495b76f0922c.mcap"
    shutil.copy(FORMATS / "recording-v1.mcap", plain)
    clinic = accounts.set_up(tmp_path, ADMINISTRATOR)
    assert not plain.exists()
    assert not readable_in((tmp_path / "clinic.db").read_bytes(), "Simulated")
    (patient,) = clinic.find_patients("simulated")
    assert (patient.code, patient.birth_date, patient.sex) == ("V1", date(1945, 6, 7), "male")
    (visit,) = clinic.visits(patient.id)
    (attempt,) = clinic.attempts(visit)["natural-walk"]
    with clinic.recordings.open(attempt.id) as content:
        assert content.read() == (FORMATS / "recording-v1.mcap").read_bytes()
    results = {result.task.name: result for result in visit_results(clinic, visit).tasks}
    assert results["tug"].skip_reason == "Declined"
    step_length = results["natural-walk"].analysis.measures["step_length"]
    assert step_length.value == pytest.approx(0.55, abs=0.01)
    clinic.close()


def test_a_version_3_clinic_opens_whole_by_password_and_by_recovery_key(tmp_path):
    folder = shutil.copytree(FORMATS / "clinic-v3", tmp_path / "clinic")
    with closing(accounts.sign_in(folder, FROZEN_OPERATOR)) as clinic:
        assert Keyring(folder).recover("HV6T-TYJY-Q25U-3WBR-7UOC-7CE3-KIC7-N2X5") == clinic.key
        (patient,) = clinic.find_patients("simulated")
        (visit,) = clinic.visits(patient.id)
        assert consents.has_consent(clinic, patient.id, "research")
        assert labels.visit_labels(clinic, visit) == {"mmse": 27}
        with clinic.recordings.open(clinic.attempts(visit)["natural-walk"][0].id) as content:
            assert content.read() == (FORMATS / "recording-v1.mcap").read_bytes()
        assert audit.entries(clinic)[-1].what == "clinic set up"
        assert audit.check(clinic) == clinic.check() == []


def test_the_released_steps_of_the_schema_are_unchanged(tmp_path):
    def schema(clinic):
        with closing(clinic):
            query = "SELECT sql FROM sqlite_master WHERE sql IS NOT NULL"
            return sorted("".join(sql.split()) for (sql,) in clinic.run(query))

    folder = shutil.copytree(FORMATS / "clinic-v3", tmp_path / "clinic")
    upgraded = accounts.sign_in(folder, FROZEN_OPERATOR)
    assert schema(upgraded) == schema(Clinic(tmp_path / "new")), "add a step; do not edit one"


def test_a_version_1_model_scores_as_it_did():
    model = models.load_model(FORMATS / "model-v1.kcmodel")
    # One hidden node, √2·cos(x), with an output weight of 1 and a bias of -1.
    expected = 1 / (1 + np.exp(1 - np.sqrt(2) * np.cos(0.5)))
    assert model.score({"x": 0.5}).probability == pytest.approx(expected)


def test_the_measures_page_matches_the_definitions():
    assert write_measures_page.PAGE.read_text(encoding="utf-8") == write_measures_page.page_text()
