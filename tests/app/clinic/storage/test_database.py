import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest

from app.clinic import audit
from app.clinic.data import consents
from app.clinic.records import Patient
from app.clinic.security import accounts
from app.clinic.storage import migrations
from app.clinic.storage.database import connect
from app.clinic.storage.sharing import alone
from app.clinic.store import Clinic
from app.errors import Cancelled, ClinicError
from tests.support.builders import ADMINISTRATOR, readable_in, simulated
from tests.support.folders import ROOT

STEP = "ALTER TABLE patients ADD COLUMN height_m REAL;"
ADDING = """
import sys
from app.clinic.records import Patient
from app.workflows.admin.clinics import open_clinic
clinic = open_clinic()
print(flush=True)
sys.stdin.readline()
for _ in range(30):
    clinic.start_visit(clinic.save_patient(Patient("Added elsewhere")).id)
"""


def reopened(clinic):
    return closing(accounts.sign_in(clinic.folder, ADMINISTRATOR))


def with_steps(monkeypatch, *steps):
    monkeypatch.setattr(migrations, "MIGRATIONS", (*migrations.MIGRATIONS, *steps))


def test_a_migration_backs_up_first_and_applies_wholly_or_not_at_all(clinic, visit, monkeypatch):
    clinic.close()
    path, version = clinic.folder / "clinic.db", len(migrations.MIGRATIONS)
    before = path.read_bytes()
    with monkeypatch.context() as patch, pytest.raises(ClinicError, match="cannot be opened"):
        with_steps(patch, STEP, "NOT SQL;")
        reopened(clinic)
    assert path.read_bytes() == before

    with monkeypatch.context() as patch:
        with_steps(patch, STEP)
        with reopened(clinic) as upgraded:
            assert upgraded.run("SELECT name, height_m FROM patients") == [("Test One", None)]
    copy = clinic.folder / f"before-upgrade-{version}.db"
    assert not readable_in(copy.read_bytes(), "Test One")

    newer = path.read_bytes()
    with pytest.raises(ClinicError, match="newer Kinecog"):
        reopened(clinic)
    assert path.read_bytes() == newer
    copy.replace(path)
    with reopened(clinic) as back:
        assert back.visits(visit.patient_id) == [visit]


@pytest.mark.parametrize("damaged", [True, False])
def test_a_first_start_leaves_a_damaged_or_newer_store_untouched(tmp_path, damaged):
    with closing(connect(path := tmp_path / "clinic.db", None)) as connection:
        connection.execute("PRAGMA user_version = 999")
    before = b"not a database" * 100 if damaged else path.read_bytes()
    path.write_bytes(before)
    with pytest.raises(ClinicError, match="Restore a backup" if damaged else "newer Kinecog"):
        accounts.set_up(tmp_path, ADMINISTRATOR)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == before


def test_encrypting_old_recordings_goes_on_after_a_cancel(tmp_path):
    def cancel(share):
        if share > 0:
            raise Cancelled

    recording = simulated()
    with closing(Clinic(tmp_path)) as plain:
        visit = plain.start_visit(plain.save_patient(Patient("Test One")).id)
        attempts = [plain.add_recording(visit, "tug", recording) for _ in range(2)]
    with pytest.raises(Cancelled):
        accounts.set_up(tmp_path, ADMINISTRATOR, cancel)
    with closing(accounts.sign_in(tmp_path, ADMINISTRATOR)) as clinic:
        assert [path.suffix for path in tmp_path.glob("recordings/*")] == [".sealed"] * 2
        for attempt in attempts:
            read = clinic.recordings.read(attempt.id)
            np.testing.assert_array_equal(read.positions_m, recording.positions_m)
        assert audit.check(clinic) == []


def test_consent_to_video_from_version_2_still_stands(tmp_path):
    with closing(connect(tmp_path / "clinic.db", None)) as connection:
        migrations.migrate(connection, migrations.MIGRATIONS[:2])
        connection.execute("INSERT INTO patients VALUES ('a', 'A', 'A', NULL, NULL, '', 'a')")
        connection.execute("INSERT INTO video_consents VALUES (1, 'a', '2026-01-02', 'Her son')")
    with closing(accounts.set_up(tmp_path, ADMINISTRATOR)) as clinic:
        assert consents.consent_of(clinic, "a", "video").given_by == "Her son"


def test_a_changed_byte_or_a_swapped_recording_shows(clinic, visit):
    first, second = (clinic.add_recording(visit, "tug", simulated()) for _ in range(2))
    assert clinic.recordings.check(first.id) is None and clinic.check() == []
    data = bytearray(clinic.recording_path(first).read_bytes())
    clinic.recording_path(second).write_bytes(data)
    data[len(data) // 2] ^= 1
    clinic.recording_path(first).write_bytes(data)
    assert all("damaged" in clinic.recordings.check(each.id) for each in (first, second))
    assert "breaks off" in clinic.recordings.read(first.id).origin.faults[0]

    with (clinic.folder / "clinic.db").open("r+b") as file:
        file.seek(-2000, 2)
        file.write(b"changed")
    assert clinic.check()


def test_two_instances_write_at_once_and_lose_nothing(clinic):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    root = ROOT
    with subprocess.Popen([sys.executable, "-c", ADDING], cwd=root, **pipes) as second:
        second.stdout.readline()
        second.stdin.close()
        for _ in range(30):
            clinic.start_visit(clinic.save_patient(Patient("Added here")).id)
    assert second.returncode == 0
    assert (
        len({patient.code for patient in clinic.all_patients()}) == len(clinic.all_visits()) == 60
    )
    assert audit.check(clinic) == clinic.check() == []


def test_nobody_upgrades_or_replaces_a_store_that_another_instance_has_open(clinic, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ClinicError, match="has this clinic open"):
        with_steps(patch, STEP)
        reopened(clinic)
    clinic.close()
    with alone(clinic.folder), pytest.raises(ClinicError, match="upgrading or restoring"):
        reopened(clinic)
