import json
from contextlib import closing

import pytest
from typer.testing import CliRunner

from app.cli import command_line
from app.clinic import audit
from app.clinic.records import Patient
from app.clinic.roles import Act
from app.clinic.security import accounts
from app.clinic.security.keyring import WrongSecret
from app.errors import ClinicError
from app.workflows.admin.audit_review import review_log
from tests.support.builders import ADMINISTRATOR


def test_it_says_who_did_what_to_whom(clinic, visit):
    clinic.add_skip(visit, "tug", "A private reason")
    assert [(e.operator, e.act, e.patient, e.what) for e in reversed(audit.entries(clinic))] == [
        (ADMINISTRATOR.name, "manage", "", "clinic set up"),
        (ADMINISTRATOR.name, "sign_in", "", "signed in"),
        (ADMINISTRATOR.name, "change", "T-1", "patient added"),
        (ADMINISTRATOR.name, "change", "T-1", "visit started"),
        (ADMINISTRATOR.name, "change", "T-1", "task skipped: tug"),
    ]
    assert audit.check(clinic) == []


def test_a_change_that_fails_leaves_no_entry(clinic, visit):
    before = audit.entries(clinic)
    with pytest.raises(ClinicError):
        clinic.save_patient(Patient("Test Two", "T-1"))
    assert audit.entries(clinic) == before and audit.check(clinic) == []


@pytest.mark.parametrize(
    "statements",
    [
        "UPDATE audit_log SET operator = 'Someone else' WHERE number = 3",
        "UPDATE audit_log SET at = '2001-01-01' WHERE number = 4",
        "UPDATE audit_log SET patient_id = NULL",
        "DELETE FROM audit_log WHERE number = 1",
        "DELETE FROM audit_log WHERE number = 4",
        "DELETE FROM audit_log WHERE number = 3; UPDATE audit_log SET number = 3 WHERE number = 4",
        "DELETE FROM audit_log WHERE number = 4; "
        "UPDATE audit_end SET (number, mac) = (SELECT number, mac FROM audit_log WHERE number = 3)",
        "DELETE FROM audit_log WHERE number = 4; DELETE FROM audit_end",
        "DELETE FROM audit_log",
        "DELETE FROM audit_log; DELETE FROM audit_end",
    ],
)
def test_tampering_shows_and_later_entries_do_not_hide_it(clinic, visit, statements):
    for statement in statements.split(";"):
        clinic.run(statement)
    assert audit.check(clinic)
    clinic.authorise(Act.VIEW, "visit", visit)
    assert audit.check(clinic)


def test_an_older_copy_of_the_store_fails_a_later_seal(clinic, visit, tmp_path):
    clinic.snapshot(tmp_path / "older.db")
    clinic.authorise(Act.EXPORT, "report", visit)
    seal = audit.seal(clinic)
    assert review_log(clinic, earlier_seal=seal).problems == []
    clinic.close()
    (tmp_path / "older.db").replace(clinic.folder / "clinic.db")
    with closing(accounts.sign_in(clinic.folder, ADMINISTRATOR)) as older:
        assert "older copy" in review_log(older, earlier_seal=seal).problems[0]


def test_the_shell_sets_up_signs_in_and_recovers(monkeypatch):
    def run(*words):
        return CliRunner().invoke(command_line(), words, catch_exceptions=False).stdout

    with pytest.raises(ClinicError, match="kinecog setup"):
        run("audit")
    key = json.loads(run("setup", "--json"))["recovery_key"]
    with pytest.raises(ClinicError, match="already set up"):
        run("setup")
    monkeypatch.delenv("KINECOG_PASSWORD")
    with pytest.raises(ClinicError, match="set KINECOG_PASSWORD"):
        run("audit")
    monkeypatch.setenv("KINECOG_PASSWORD", "some other words")
    with pytest.raises(WrongSecret):
        run("audit")
    monkeypatch.setenv("KINECOG_RECOVERY_KEY", key)
    run("recover")
    log = json.loads(run("audit", "--json"))
    assert log["problems"] == [] and "recovery key used" in [e["what"] for e in log["entries"]]
