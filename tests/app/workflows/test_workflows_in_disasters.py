"""After a kill or a full disk, the clinic is as it was before the work, or as it is after it."""

import os
import shutil
import sys
from contextlib import closing, contextmanager

import pytest

from app.clinic.backup import backups
from app.clinic.backup.verify import verify
from app.clinic.records import Patient
from app.clinic.security import accounts
from app.clinic.storage import migrations
from app.clinic.store import Clinic
from app.workflows.admin.backup import back_up
from app.workflows.admin.restore import Access, Restore
from tests.support import disasters
from tests.support.builders import ADMINISTRATOR, first_or_later_start
from tests.support.disasters import DONE, KILLED, REFUSED

pytestmark = [
    pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals and file limits"),
    pytest.mark.parametrize("disaster", ["killed between steps", "killed in a write", "disk full"]),
]


@pytest.fixture
def aftermaths(disaster, home, tmp_path):
    """Runs the work again and again from the same start, and leaves each outcome in `home`."""

    def of(work):
        start = shutil.copytree(home, tmp_path / "start")
        ending, steps = disasters.run(work, home)
        assert ending == DONE
        earlier = {path.stat().st_mtime_ns for path in start.rglob("*")}
        written = [s for s in map(os.stat, home.rglob("*")) if s.st_mtime_ns not in earlier]
        largest_bytes = max(each.st_size for each in written)
        if disaster == "killed between steps":
            trials = [{"kill_at": step} for step in disasters.moments(steps, others=6)]
        else:
            limits = [int(share * largest_bytes) for share in (0.02, 0.3, 0.7, 0.99)]
            dies = disaster == "killed in a write"
            trials = [{"file_limit_bytes": limit, "dies_at_limit": dies} for limit in limits]
        for trial in trials:
            shutil.rmtree(home)
            shutil.copytree(start, home)
            ending, _ = disasters.run(work, home, **trial)
            assert ending == (REFUSED if disaster == "disk full" else KILLED), trial
            yield

    return of


@contextmanager
def next_start():
    with closing(first_or_later_start()) as clinic:
        assert verify(clinic, deep=False).problems == ()
        yield clinic


def test_saving(filled, contents, aftermaths):
    before = contents(filled)
    filled.close()
    for _ in aftermaths(disasters.save):
        with next_start() as clinic:
            after = contents(clinic)
            if newcomer := after.pop("NEW", None):
                assert newcomer[0].notes == "long " * 8000
                recordings = [content for _, attempts in newcomer[1] for _, content in attempts]
                assert recordings in ([], [disasters.WALK.positions_m.tobytes()])
            assert after == before


def test_migrating(filled, contents, aftermaths, monkeypatch):
    before = contents(filled)
    filled.close()
    version = len(migrations.MIGRATIONS)
    monkeypatch.setattr(migrations, "MIGRATIONS", (*migrations.MIGRATIONS, disasters.LATER_STEP))
    for _ in aftermaths(disasters.migrate):
        with next_start() as clinic:  # half of the step would make it fail when it is run again
            assert contents(clinic) == before
            assert clinic.run("SELECT count(*) FROM ballast") == [(600,)]
            assert (clinic.folder / f"before-upgrade-{version}.db").exists()


def test_encrypting_a_plain_store(home, walk, contents, aftermaths):
    with closing(Clinic(home / "clinic")) as plain:
        plain.add_recording(plain.start_visit(plain.save_patient(Patient("Q")).id), "walk-3m", walk)
        before = contents(plain)
        plain.run("DELETE FROM audit_log")  # no plain store of a clinic ever had one
        plain.run("DELETE FROM audit_end")
    for _ in aftermaths(disasters.encrypt):
        with next_start() as clinic:
            assert contents(clinic) == before
            assert not list(home.rglob("*.mcap"))


def test_backing_up_over_an_earlier_backup(filled, contents, drive, aftermaths, tmp_path):
    path = back_up(filled, drive / "only.kcbackup").path
    filled.save_patient(Patient("Since the backup"))
    before = contents(filled)
    filled.close()
    for _ in aftermaths(disasters.backup):
        with Restore(path, tmp_path / "elsewhere") as restore:
            findings = restore.prepare(Access(ADMINISTRATOR), []).findings
        assert (findings.recordings, findings.problems) == (2, ())
        with next_start() as clinic:
            assert contents(clinic) == before
            if findings.patients == 3 or list(drive.glob(".*/*")):  # whatever holds them is listed
                assert len(backups.backups_made(clinic)) == 2
            back_up(clinic, path)
        assert list(drive.iterdir()) == [path]


def test_restoring_over_a_clinic(filled, contents, drive, aftermaths, home):
    backed_up = contents(filled)
    back_up(filled, drive / "only.kcbackup")
    filled.save_patient(Patient("Since the backup"))
    before = contents(filled)
    filled.close()
    for _ in aftermaths(disasters.restore):
        with next_start() as clinic:
            found = [contents(clinic)]
        for folder in home.glob("clinic-before-restore-*"):
            with closing(accounts.sign_in(folder, ADMINISTRATOR)) as set_aside:
                found.append(contents(set_aside))
        assert found in ([before], [backed_up, before])
