import json
import time
from contextlib import closing

import pytest

from app.clinic import audit
from app.clinic.data import amendments, annotations, consents, labels
from app.clinic.records import Patient
from app.clinic.roles import Act, Role
from app.clinic.security import accounts, keyring
from app.clinic.security.keyring import Credentials, Keyring, WrongSecret
from app.clinic.store import Clinic
from app.errors import ClinicError
from app.scoring.targets import built_in_targets
from app.workflows.admin.audit_review import review_log
from app.workflows.admin.erasure import erase_patient
from app.workflows.exchange.feature_table import export_features
from app.workflows.running.recorder import AttemptRecorder
from app.workflows.training.clinic_training import train_models
from app.workflows.training.model_exchange import import_model
from app.workflows.visit import visits
from assessment.measures.trial import UNCORRECTED
from assessment.recording.recording import Calibration, Origin
from assessment.tasks import get_task
from tests.support.builders import ADMINISTRATOR, readable_in, simulated

COLLEAGUE = Credentials("Zoë Test", "pässword of a colleague")
SHIPPED_COST = (keyring.PASSES, keyring.MEMORY_KIB, keyring.LANES)


def signs_in(clinic, credentials):
    with closing(accounts.sign_in(clinic.folder, credentials)) as second:
        return second.operator.role


def test_no_file_shows_a_name_a_password_or_a_recording(clinic, visit):
    accounts.add_operator(clinic, COLLEAGUE, Role.CLINICIAN)
    attempt = clinic.add_recording(visit, "tug", simulated())
    with clinic.recordings.open(attempt.id) as content:
        assert readable_in(content.read(), "/skeleton")
    names = ["Test One", COLLEAGUE.name, ADMINISTRATOR.name]
    hidden = [*names, ADMINISTRATOR.password, "SQLite format", "/skeleton"]
    files = [path for path in clinic.folder.rglob("*") if path.is_file()]
    assert {"clinic.db", "keys.json", f"{attempt.id}.sealed"} <= {path.name for path in files}
    for path in files:
        assert not readable_in(path.name.encode() + path.read_bytes(), *hidden), path
    with pytest.raises(ClinicError, match="cannot be opened"):
        Clinic(clinic.folder)


def test_passwords_cost_what_rfc_9106_recommends():
    assert SHIPPED_COST == (3, 2**16, 4)


def test_a_name_may_be_typed_loosely_and_a_password_on_any_keyboard(clinic):
    accounts.add_operator(clinic, COLLEAGUE, Role.CLINICIAN)
    decomposed = Credentials(" ZOE\u0308   test", COLLEAGUE.password.replace("ä", "a\u0308"))
    assert signs_in(clinic, decomposed) == Role.CLINICIAN
    with pytest.raises(ClinicError, match="already an operator"):
        accounts.add_operator(clinic, decomposed, Role.RESEARCHER)


@pytest.mark.parametrize("password", ["short one", "aaaaaaaaaaaa", "1234567890", "New Colleague"])
def test_a_weak_password_is_refused(clinic, password):
    with pytest.raises(ClinicError, match="password"):
        accounts.add_operator(clinic, Credentials("New Colleague", password), Role.CLINICIAN)


def test_wrong_tries_slow_down_even_the_right_password_and_are_logged(clinic, monkeypatch):
    now_s = [time.time()]
    monkeypatch.setattr(time, "time", lambda: now_s[0])
    wrong = Credentials(ADMINISTRATOR.name, "not the password")
    for wait_s in (0, 0, 5, 10, 20):
        with pytest.raises(WrongSecret):
            signs_in(clinic, wrong)
        if wait_s:
            with pytest.raises(ClinicError, match=f"again in {wait_s} seconds"):
                signs_in(clinic, ADMINISTRATOR)
        now_s[0] += wait_s
    assert signs_in(clinic, ADMINISTRATOR) == signs_in(clinic, ADMINISTRATOR) == Role.ADMINISTRATOR
    assert [e.what for e in audit.entries(clinic, limit=3)][1:] == ["signed in", "wrong tries: 5"]


def test_only_the_newest_recovery_key_makes_an_administrator(clinic, visit):
    old, key = accounts.new_recovery_key(clinic), accounts.new_recovery_key(clinic)
    with pytest.raises(WrongSecret):
        accounts.recover(clinic.folder, old, COLLEAGUE)
    by_hand = key.lower().replace("-", " ").replace("o", "0").replace("i", "1")
    with closing(accounts.recover(clinic.folder, by_hand, COLLEAGUE)) as recovered:
        assert recovered.patient(visit.patient_id).name == "Test One"
    assert signs_in(clinic, COLLEAGUE) == Role.ADMINISTRATOR
    assert "recovery key used" in [entry.what for entry in audit.entries(clinic)]


def test_a_changed_password_replaces_the_old_one(clinic):
    with pytest.raises(WrongSecret):
        accounts.change_password(clinic, "not the password", COLLEAGUE.password)
    accounts.change_password(clinic, ADMINISTRATOR.password, COLLEAGUE.password)
    assert signs_in(clinic, Credentials(ADMINISTRATOR.name, COLLEAGUE.password))
    with pytest.raises(WrongSecret):
        signs_in(clinic, ADMINISTRATOR)


def test_a_removed_operator_is_out_at_once_even_with_the_old_keys_file(clinic):
    accounts.add_operator(clinic, COLLEAGUE, Role.CLINICIAN)
    keys = Keyring(clinic.folder).path.read_bytes()
    with closing(accounts.sign_in(clinic.folder, COLLEAGUE)) as theirs:
        accounts.set_role(clinic, theirs.operator, None)
        with pytest.raises(ClinicError, match="Sign in"):
            theirs.save_patient(Patient("Test Two"))
    with pytest.raises(WrongSecret):
        Keyring(clinic.folder).unlock(COLLEAGUE)
    Keyring(clinic.folder).path.write_bytes(keys)
    with pytest.raises(WrongSecret):
        signs_in(clinic, COLLEAGUE)
    with pytest.raises(ClinicError, match="another administrator"):
        accounts.set_role(clinic, clinic.operator, Role.CLINICIAN)
    assert accounts.operators(clinic) == [clinic.operator]


@pytest.mark.parametrize(
    ("role", "refused"),
    [
        (Role.CLINICIAN, "train import-model cohort merge erase add-operator new-key read-log"),
        (
            Role.RESEARCHER,
            "add-patient start record skip correct consent move "
            "merge erase add-operator new-key read-log",
        ),
    ],
)
def test_the_workflows_check_the_role(clinic, visit, tmp_path, role, refused):
    patient, other = clinic.patient(visit.patient_id), clinic.save_patient(Patient("Test Two"))
    attempt, tug = clinic.add_skip(visit, "tug", "Declined"), get_task("tug")
    accounts.add_operator(clinic, COLLEAGUE, role)
    accounts.switch_operator(clinic, COLLEAGUE)
    workflows = {
        "view": lambda: visits.visit_results(clinic, visit),
        "label": lambda: labels.set_label(clinic, visit, "svd", 1),
        "add-patient": lambda: clinic.save_patient(Patient("Test Three")),
        "start": lambda: clinic.start_visit(patient.id),
        "record": lambda: AttemptRecorder(clinic, visit, tug, Origin(), Calibration()),
        "skip": lambda: visits.skip_task(clinic, visit, tug, "Pain"),
        "correct": lambda: annotations.add_correction(clinic, attempt, UNCORRECTED),
        "consent": lambda: consents.give_consent(clinic, patient.id, "research", "The patient"),
        "train": lambda: train_models(clinic, next(iter(built_in_targets()))),
        "import-model": lambda: import_model(clinic, tmp_path / "absent.kcmodel"),
        "cohort": lambda: export_features(clinic, tmp_path / "features.csv"),
        "move": lambda: amendments.move_visit(clinic, visit, other),
        "merge": lambda: amendments.merge_patients(clinic, other, patient),
        "erase": lambda: erase_patient(clinic, patient),
        "add-operator": lambda: accounts.add_operator(clinic, ADMINISTRATOR, Role.CLINICIAN),
        "new-key": lambda: accounts.new_recovery_key(clinic),
        "read-log": lambda: review_log(clinic),
    }
    stopped = []
    for name, run in workflows.items():
        try:
            run()
        except ValueError as refusal:  # some get as far as finding no patients or no file
            stopped += [name] if f"A {role} may not" in str(refusal) else []
    assert stopped == refused.split()
    assert [entry.what for entry in audit.entries(clinic)].count("refused") == len(stopped)


def test_the_key_alone_signs_nobody_in(clinic):
    with closing(Clinic(clinic.folder, clinic.key)) as opened, pytest.raises(ClinicError):
        opened.require(Act.VIEW)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda keys: {**keys, "version": 2}, "newer Kinecog"),
        (lambda keys: [], "damaged"),
        (
            lambda keys: (
                keys | {"slots": {n: s | {"memory_kib": 2**31} for n, s in keys["slots"].items()}}
            ),
            "damaged",
        ),
    ],
)
def test_a_strange_keys_file_is_refused(clinic, change, cause):
    path = Keyring(clinic.folder).path
    path.write_text(json.dumps(change(json.loads(path.read_text()))))
    with pytest.raises(ClinicError, match=cause):
        signs_in(clinic, ADMINISTRATOR)


def test_lost_keys_are_not_replaced_by_new_ones(clinic):
    Keyring(clinic.folder).path.unlink()
    with pytest.raises(ClinicError, match=r"keys\.json is missing"):
        accounts.set_up(clinic.folder, ADMINISTRATOR)
    assert not accounts.is_set_up(clinic.folder)
