import shutil
from contextlib import closing
from datetime import date, datetime, timedelta
from types import SimpleNamespace

import pytest

from app.clinic import audit
from app.clinic.backup import backup_file, backups
from app.clinic.backup.backup_file import MAGIC, BackupManifest
from app.clinic.backup.backups import Schedule
from app.clinic.records import Patient
from app.clinic.roles import Role
from app.clinic.security import accounts
from app.clinic.security.keyring import Credentials
from app.clinic.storage import migrations
from app.errors import Cancelled, ClinicError
from app.results.text.backup_wording import reminder
from app.workflows.admin import backup as workflow
from app.workflows.admin.backup import back_up, back_up_if_due, is_due
from app.workflows.admin.restore import Access, Restore, sign_in_to_replace
from tests.support.builders import ADMINISTRATOR, readable_in

NURSE = Credentials("Test Nurse", "some other test words")


@pytest.fixture
def elsewhere(tmp_path):
    return tmp_path / "other machine" / "clinic"


def restore(path, folder, credentials=ADMINISTRATOR, recovery_key=None, known=()):
    with Restore(path, folder) as work:
        restored = work.prepare(Access(credentials, recovery_key), list(known))
        work.complete()
    return restored


def test_everything_comes_back_on_another_machine(filled, contents, drive, home, elsewhere):
    (home / "prompts" / "cy").mkdir(parents=True)
    (home / "prompts" / "cy" / "fy nhâl.toml").write_bytes(own := "[a]\r\nb = 'ŵ'".encode())
    made = back_up(filled, drive)
    assert list(drive.iterdir()) == [made.path] and made.path.suffix == ".kcbackup"
    hidden = ("Zoë Quill", "PATIENT-Q-1", "Administrator", "recordings/", "SQLite format")
    assert not readable_in(made.path.read_bytes(), *hidden)

    restored = restore(made.path, elsewhere)
    assert restored.findings.counts == "2 patients, 2 visits and 2 recordings"
    assert (restored.made_at, restored.set_aside) == (made.made_at, None)
    assert (elsewhere.parent / "prompts" / "cy" / "fy nhâl.toml").read_bytes() == own
    with closing(accounts.sign_in(elsewhere, ADMINISTRATOR)) as clinic:
        assert contents(clinic) == contents(filled)
        assert backups.backups_made(clinic) == [(str(made.path), made.made_at)]
        assert any("restored" in entry.what for entry in audit.entries(clinic))


def test_the_recovery_key_restores_where_no_password_is_known(filled, drive, elsewhere):
    recovery_key = accounts.new_recovery_key(filled)
    restore(back_up(filled, drive).path, elsewhere, NURSE, recovery_key.lower())
    with closing(accounts.sign_in(elsewhere, NURSE)) as clinic:
        assert clinic.operator.role == Role.ADMINISTRATOR and len(clinic.find_patients()) == 2


def test_anyone_backs_up_but_only_an_administrator_restores(filled, drive, elsewhere):
    accounts.add_operator(filled, NURSE, Role.CLINICIAN)
    accounts.switch_operator(filled, NURSE)
    path = back_up(filled, drive).path
    for refused in (
        lambda: restore(path, elsewhere, NURSE),
        lambda: sign_in_to_replace(filled.folder, NURSE),
        lambda: backups.set_schedule(filled, Schedule(drive)),
    ):
        with pytest.raises(ClinicError, match="clinician may not"):
            refused()
    with pytest.raises(ClinicError, match="password is wrong"):
        restore(path, elsewhere, Credentials(ADMINISTRATOR.name, "not the password"))
    assert not list(elsewhere.parent.glob("clinic*"))


def test_any_changed_or_missing_byte_refuses_the_restore(filled, drive, elsewhere):
    path = back_up(filled, drive).path
    whole = path.read_bytes()
    places = [*range(0, 700, 23), *range(700, len(whole), len(whole) // 12), len(whole) - 1]
    damaged = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in places]
    for content in (*damaged, *(whole[:at] for at in places[::4]), whole[:-20], whole + b"\0"):
        path.write_bytes(content)
        with pytest.raises(ClinicError):
            restore(path, elsewhere)
        assert not list(elsewhere.parent.glob("clinic*"))


def test_a_newer_backup_or_store_is_refused(filled, drive, elsewhere, monkeypatch):
    path = back_up(filled, drive).path
    monkeypatch.setattr(migrations, "MIGRATIONS", migrations.MIGRATIONS[:-1])
    with pytest.raises(ClinicError, match="data is from a newer Kinecog"):
        restore(path, elsewhere)
    path.write_bytes(path.read_bytes().replace(MAGIC + b"\2", MAGIC + b"\3"))
    with pytest.raises(ClinicError, match="backup is from a newer Kinecog"):
        restore(path, elsewhere)


@pytest.mark.parametrize("where", ["member", "own file"])
def test_a_backup_cannot_write_outside_its_folder(filled, drive, elsewhere, tmp_path, where):
    keys, database = (filled.folder / "keys.json").read_bytes(), filled.folder / "clinic.db"
    manifest = BackupManifest(id="1", made_at=datetime.now().astimezone(), made_by_version="0")
    files = {"clinic.db": database}
    if where == "member":
        files["../../escaped.toml"] = database
    else:
        manifest.own_files["batteries/../../escaped.toml"] = "x"
    with (path := drive / "hostile.kcbackup").open("wb") as stream:
        backup_file.write_backup(stream, filled.key, keys, manifest, files, lambda _: None)
    with pytest.raises(ClinicError, match=r"no plain file|contents is damaged"):
        restore(path, elsewhere)
    assert not list(tmp_path.rglob("escaped*"))


def test_replacing_keeps_the_old_clinic_and_knows_every_copy(filled, contents, drive):
    first = back_up(filled, drive)
    filled.save_patient(Patient("Since the backup"))
    second, present = back_up(filled, drive), contents(filled)
    with pytest.raises(ClinicError, match="has this clinic open"):
        restore(first.path, filled.folder)
    filled.close()
    known = sign_in_to_replace(filled.folder, ADMINISTRATOR)
    set_aside = restore(first.path, filled.folder, known=known).set_aside
    with closing(accounts.sign_in(filled.folder, ADMINISTRATOR)) as clinic:
        assert len(clinic.find_patients()) == 2
        listed = {path for path, _ in backups.backups_made(clinic)}
        assert listed == {str(first.path), str(second.path), str(set_aside)}
    with closing(accounts.sign_in(set_aside, ADMINISTRATOR)) as clinic:
        assert contents(clinic) == present


@pytest.mark.parametrize("broken", ["clinic.db", "keys.json"])
def test_a_clinic_too_damaged_to_open_can_be_replaced(filled, drive, broken):
    path = back_up(filled, drive).path
    filled.close()
    (filled.folder / broken).write_bytes(b"noise" * 2000)
    known = sign_in_to_replace(filled.folder, ADMINISTRATOR)
    assert restore(path, filled.folder, known=known).findings.patients == 2


def test_a_backup_that_cannot_be_made_leaves_nothing(filled, drive, monkeypatch):
    def cancel(share):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        back_up(filled, drive, cancel)
    (letter := drive.parent / "letter.txt").write_text("Dear colleague")
    for place, cause in (
        (drive / "unplugged" / "a.kcbackup", "Is its drive connected"),
        (filled.folder, "outside the clinic's own"),
        (letter, "is no backup"),
    ):
        with pytest.raises(ClinicError, match=cause):
            back_up(filled, place)
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1_000_000))
        with pytest.raises(ClinicError, match="1 MB are free"):
            back_up(filled, drive)

    def write_badly(stream, *arguments):
        backup_file.write_backup(stream, *arguments)
        stream.seek(100_000)
        stream.write(bytes(512))

    monkeypatch.setattr(workflow, "write_backup", write_badly)
    with pytest.raises(ClinicError, match="did not keep what was written"):
        back_up(filled, drive)
    assert not list(drive.iterdir()) and not backups.backups_made(filled)


def test_the_schedule_keeps_the_newest_and_deletes_only_its_own(filled, drive, monkeypatch):
    assert back_up_if_due(filled) is None
    by_hand = back_up(filled, drive).path
    backups.set_schedule(filled, Schedule(drive, every_days=3, keep=2))
    made = [back_up_if_due(filled).path]
    due = [is_due(filled, date.today() + timedelta(days)) for days in (0, 2, 3, -400)]
    assert due == [False, False, True, True]  # the last: the clock was wrong when it was made
    monkeypatch.setattr(workflow, "is_due", lambda _: True)
    made += [back_up_if_due(filled).path for _ in range(2)]
    assert set(drive.iterdir()) == {by_hand, *made[1:]}
    assert {path for path, _ in backups.backups_made(filled)} == set(map(str, drive.iterdir()))

    next(filled.folder.glob("recordings/*.sealed")).unlink()
    assert "is missing" in back_up_if_due(filled).findings.problems[0]
    assert len(list(drive.iterdir())) == 4  # the earlier ones still hold that recording


def test_a_week_without_a_backup_is_mentioned(filled, drive):
    next_week = datetime.now().astimezone() + timedelta(days=8)
    assert reminder(filled) is None
    assert "has no backup" in reminder(filled, next_week)
    filled.run("UPDATE attempts SET saved_at = '2020-01-01T09:00:00+00:00'")
    back_up(filled, drive)
    assert reminder(filled, next_week) is None  # nothing is new since
