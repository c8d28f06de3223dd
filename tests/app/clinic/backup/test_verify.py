import json
import sys
from contextlib import closing

import pytest

from app.cli import main
from app.clinic.backup.verify import verify
from app.clinic.data import unfinished
from app.clinic.records import Patient
from app.clinic.store import Clinic, new_attempt
from app.workflows.running.recovery import recover


def flip(path, at):
    content = bytearray(path.read_bytes())
    content[at] ^= 1
    path.write_bytes(content)


DAMAGE = {
    "missing": lambda path: path.unlink(),
    "emptied": lambda path: path.write_bytes(b""),
    "halved": lambda path: path.write_bytes(path.read_bytes()[: path.stat().st_size // 2]),
    "last byte lost": lambda path: path.write_bytes(path.read_bytes()[:-1]),
    "a bit flipped": lambda path: flip(path, path.stat().st_size // 2),
    "last bit flipped": lambda path: flip(path, -1),
}


@pytest.fixture
def kinecog(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["kinecog", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, capsys.readouterr().out

    return run


@pytest.mark.parametrize("encrypted", [True, False])
def test_each_kind_of_damage_to_a_recording_is_named(clinic, walk, tmp_path, encrypted):
    with closing(clinic if encrypted else Clinic(tmp_path / "demo")) as clinic:
        visit = clinic.start_visit(clinic.save_patient(Patient("Quill", "Q-1")).id)
        path = clinic.recordings.path(clinic.add_recording(visit, "walk-3m", walk).id)
        whole = path.read_bytes()
        for damage in DAMAGE.values():
            assert verify(clinic).problems == ()
            damage(path)
            (problem,) = verify(clinic).problems
            assert problem.startswith("Patient Q-1, visit of") and path.name in problem
            path.write_bytes(whole)


def test_what_a_crash_ended_is_no_damage_until_more_is_lost(clinic, visit, walk):
    attempt = new_attempt(visit, "walk-3m")
    unfinished.begin_attempt(clinic, attempt)
    clinic.recordings.save(attempt.id, walk)
    DAMAGE["last byte lost"](path := clinic.recordings.path(attempt.id))
    assert verify(clinic).problems == ()  # it may still be recording
    recover(clinic)
    findings = verify(clinic)
    assert findings.problems == () and "was interrupted" in findings.notes[0]
    DAMAGE["halved"](path)
    assert len(verify(clinic).problems) == 1


def test_damage_to_the_database_or_its_log_is_named(filled):
    filled.run("UPDATE audit_log SET operator = 'Another' WHERE number = 2")
    assert "Audit entry 2 was altered" in verify(filled).problems[0]
    flip(filled.folder / "clinic.db", -100)
    assert verify(filled).problems[0].startswith("Database: HMAC verification failed for page")


def test_the_shell_backs_up_restores_and_verifies(filled, drive, kinecog, tmp_path, monkeypatch):
    assert "no schedule" in kinecog("backup", "--if-due")[0]
    assert kinecog("backup-schedule", drive, "--keep", 3)[1].endswith("newest 3 are kept.\n")
    path = json.loads(kinecog("backup", "--if-due", "--json")[1])["file"]
    assert json.loads(kinecog("backup", "--if-due", "--json")[1]) == {"file": None}
    assert "--replace" in kinecog("restore", path)[0]
    assert kinecog("restore", path, "--check")[1].startswith("Verified 2 patients")

    monkeypatch.setenv("KINECOG_HOME", str(tmp_path / "new"))
    assert kinecog("restore", path)[1].startswith("Restored and verified 2 patients")
    assert kinecog("verify") == (
        0,
        "Checked 2 patients, 2 visits and 2 recordings: all is sound.\n",
    )
    DAMAGE["halved"](next(tmp_path.glob("new/clinic/recordings/*.sealed")))
    message, printed = kinecog("verify", "--json")
    assert "damaged (1 problem found)" in message and json.loads(printed)["sound"] is False
    assert kinecog("restore", path, "--replace")[0] == kinecog("verify")[0] == 0
