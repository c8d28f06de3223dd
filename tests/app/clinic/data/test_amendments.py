import random
from contextlib import closing
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest

from app.clinic import audit
from app.clinic.data import amendments, consents, labels, reports
from app.clinic.records import Patient
from app.clinic.security import accounts
from app.clinic.storage.recordings import RecordingFiles
from app.clinic.storage.workspaces import training_in, workspace_path
from app.clinic.store import Clinic
from app.errors import Cancelled, ClinicError
from app.workflows.admin import erasure
from app.workflows.exchange.bundle import pseudonym_of
from tests.support.builders import ADMINISTRATOR, readable_in, simulated

RECORDING = simulated()
# As a later version might add them: with no cascade, at any depth, and naming two parents.
LATER_TABLES = (
    "CREATE TABLE cards (patient_id TEXT PRIMARY KEY REFERENCES patients, text TEXT)",
    "CREATE TABLE memos (id INTEGER PRIMARY KEY, visit_id REFERENCES visits (id), "
    "patient_id REFERENCES patients (id), text TEXT)",
    "CREATE TABLE replies (memo_id REFERENCES memos (id), text TEXT)",
)


def filled(clinic, name, **details):
    patient = clinic.save_patient(Patient(name, f"ID-{name}", notes=f"Note of {name}", **details))
    visit = clinic.start_visit(patient.id)
    clinic.add_recording(visit, "tug", RECORDING)
    clinic.add_skip(visit, "nudge", f"Reason of {name}")
    labels.set_label(clinic, visit, "svd", 1)
    consents.give_consent(clinic, patient.id, "research", f"Son of {name}")
    clinic.run("INSERT INTO cards VALUES (?, ?)", patient.id, name)
    clinic.run("INSERT INTO memos VALUES (NULL, ?, ?, ?)", visit.id, patient.id, name * 2000)
    clinic.run("INSERT INTO replies VALUES (last_insert_rowid(), ?)", name)
    return patient, visit


def extended(clinic):
    for table in LATER_TABLES:
        clinic.run(table)
    return clinic


def rows(clinic):
    query = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'audit%'"
    tables = {name for (name,) in clinic.run(query)} - {"settings"}
    return {table: clinic.run(f"SELECT * FROM {table}") for table in tables}


def test_erasing_leaves_no_row_no_byte_and_no_file(tmp_path):
    with closing(extended(Clinic(tmp_path))) as clinic:  # unencrypted, so that leftovers would show
        filled(clinic, "Stays")
        before = rows(clinic), set(tmp_path.glob("*/*"))
        patient, _ = filled(clinic, "Quixote")
        clinic.snapshot(tmp_path / "before-upgrade-2.db")
        workspace_path(clinic, "svd", "run").mkdir(parents=True)
        assert readable_in((tmp_path / "clinic.db").read_bytes(), "Quixote")

        erased = erasure.erase_patient(clinic, patient)
        assert (erased.visits, erased.recordings) == (1, 1)
        assert (rows(clinic), set(tmp_path.glob("*/*"))) == before
        assert audit.entries(clinic)[0].what == "patient erased"
        assert audit.check(clinic) == clinic.check() == []
    for path in filter(Path.is_file, tmp_path.rglob("*")):
        assert not readable_in(path.read_bytes(), "Quixote"), path


def test_erasing_removes_a_file_that_a_crash_left_but_not_one_that_is_being_filed(clinic, visit):
    files, other = clinic.recordings, clinic.start_visit(clinic.save_patient(Patient("Stays")).id)
    kept = clinic.recording_path(clinic.add_recording(other, "tug", RECORDING))
    with files.filing():
        files.save("without-a-row", RECORDING)
        erasure.erase_patient(clinic, clinic.save_patient(Patient("Test Two")))
        assert files.path("without-a-row").exists()
    erasure.erase_patient(clinic, clinic.patient(visit.patient_id))
    assert list(kept.parent.iterdir()) == [kept]


def test_erasing_also_removes_the_copies_that_a_growing_index_left_behind(tmp_path):
    names = [f"{number:09}zz" for number in random.Random(0).sample(range(10**9), 300)]
    with closing(Clinic(tmp_path)) as clinic:
        with clinic.transaction():
            patients = [clinic.save_patient(Patient(name)) for name in names]
            for patient in patients[::2]:
                amendments.erase_rows(clinic, patient)
        amendments.erase_files(clinic)
    stored = (tmp_path / "clinic.db").read_bytes()
    assert [name for name in names if name.encode() in stored] == names[1::2]


def test_erasing_names_only_the_backups_made_since_they_came(clinic, visit, monkeypatch):
    now = datetime.now().astimezone()
    made = [("earlier", now - timedelta(days=1)), ("later", now + timedelta(seconds=1))]
    monkeypatch.setattr(erasure, "backups_made", lambda _: made)
    patient = clinic.patient(visit.patient_id)
    assert erasure.plan_erasure(clinic, patient).backups == (made[1],)

    older = clinic.save_patient(Patient("Test Two"))
    clinic.run("UPDATE patients SET known_since = NULL WHERE id = ?", older.id)
    amendments.merge_patients(clinic, older, patient)
    assert erasure.plan_erasure(clinic, patient).backups == tuple(made)


def test_an_erasure_that_broke_off_is_completed_at_the_next_start(clinic, visit, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "In use")

    path = clinic.recording_path(clinic.add_recording(visit, "tug", RECORDING))
    with monkeypatch.context() as patch, pytest.raises(ClinicError, match="In use"):
        patch.setattr(RecordingFiles, "remove", refuse)
        erasure.erase_patient(clinic, clinic.patient(visit.patient_id))
    assert path.exists() and clinic.find_patients() == []
    accounts.sign_in(clinic.folder, ADMINISTRATOR).close()
    assert not path.exists()


def test_merging_keeps_all_that_both_had(clinic):
    kept, first = filled(extended(clinic), "Anna", sex="female")
    duplicate, second = filled(clinic, "Ana", birth_date=date(1940, 2, 3))
    consents.withdraw_consent(clinic, duplicate.id, "research")
    merged = amendments.merge_patients(clinic, duplicate, kept)

    assert clinic.find_patients() == [merged]
    assert (merged.name, merged.sex, merged.birth_date) == ("Anna", "female", date(1940, 2, 3))
    assert merged.notes == "Note of Anna\nMerged with Ana, ID ID-Ana, born 1940-02-03.\nNote of Ana"
    assert {visit.id for visit in clinic.visits(kept.id)} == {first.id, second.id}
    assert clinic.run("SELECT patient_id FROM memos") == [(kept.id,)] * 2
    assert len(clinic.run("SELECT * FROM replies")) == 2
    assert clinic.run("SELECT text FROM cards") == [("Anna",)]
    assert consents.refusals(clinic, "research") == {kept.id}  # the later word counts
    assert labels.visits_with(clinic, ["tug"]) == [] and clinic.check() == []


def test_merging_never_takes_a_stand_in_for_a_date_of_birth(clinic):
    named = clinic.save_patient(Patient("Named", "N-1"))
    received = Patient("Received", "R-1", birth_date=date(1940, 2, 3), id=pseudonym_of("elsewhere"))
    received = clinic.save_patient(received)
    with pytest.raises(ClinicError, match="bundle"):
        amendments.merge_patients(clinic, named, received)
    merged = amendments.merge_patients(clinic, received, named)
    assert merged.birth_date is None and "1940" not in merged.notes


def test_a_moved_visit_survives_the_erasure_of_the_wrong_patient(clinic):
    wrong, visit = filled(extended(clinic), "Wrong")
    right = clinic.save_patient(Patient("Right"))
    signature = reports.Signature("Test Signer", datetime.now().astimezone())
    reports.add_signed(clinic, visit, signature, ("en", "A4"), "", b"A report that names Wrong")
    moved = amendments.move_visit(clinic, visit, right)
    assert reports.signed_reports(clinic, moved) == []
    with pytest.raises(ClinicError, match="moved meanwhile"):
        amendments.move_visit(clinic, visit, right)
    erasure.erase_patient(clinic, wrong)

    assert clinic.visits(right.id) == [moved] and labels.visit_labels(clinic, moved) == {"svd": 1}
    assert clinic.run("SELECT patient_id FROM memos") == [(right.id,)]
    recording = clinic.recordings.read(clinic.attempts(moved)["tug"][0].id)
    assert len(recording.times_s) == len(RECORDING.times_s)


def test_checkpoints_are_encrypted_between_runs(clinic):
    workspace = workspace_path(clinic, "svd", "run")
    with pytest.raises(Cancelled), training_in(clinic, workspace):
        workspace.mkdir(parents=True)
        (workspace / "fold.npz").write_bytes(b"weights")
        raise Cancelled
    (left,) = workspace.iterdir()
    assert not readable_in(left.read_bytes(), "weights")
    with training_in(clinic, workspace):
        assert (workspace / "fold.npz").read_bytes() == b"weights"

    (workspace / "crashed.npz").write_bytes(b"weights")
    accounts.sign_in(clinic.folder, ADMINISTRATOR).close()
    assert {path.suffix for path in workspace.iterdir()} == {".sealed"}
