"""A disk that is really full: a small one in memory, which only this test's process can see."""

import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from app.clinic.backup.verify import verify
from app.clinic.security import accounts, keyring
from app.clinic.storage import migrations
from app.errors import ClinicError
from app.workflows.admin import backup, restore
from tests.support import disasters
from tests.support.builders import ADMINISTRATOR
from tests.support.folders import ROOT

_ON_A_SMALL_DISK = 'mount -t tmpfs -o size=6m tmpfs "$0" && exec "$@"'


def test_whatever_room_is_left_the_clinic_stays_whole(filled, drive, home, tmp_path):
    backup.back_up(filled, drive / "only.kcbackup")
    filled.close()
    (disk := tmp_path / "disk").mkdir()
    on_disk = ["unshare", "--map-root-user", "--mount", "sh", "-c", _ON_A_SMALL_DISK, disk]
    if not shutil.which("unshare") or subprocess.run([*on_disk, "true"]).returncode:
        pytest.skip("this system lets no process mount a disk of its own")
    command = [
        *on_disk,
        sys.executable,
        "-m",
        "tests.app.clinic.test_store_on_a_full_disk",
        home,
        disk,
    ]
    result = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert result.returncode == 0, result.stderr
    for work in ("save", "migrate", "backup", "restore"):
        assert f"{work} refused" in result.stdout and f"{work} done" in result.stdout


def fill_and_work(start, disk):
    keyring.MEMORY_KIB = 128
    backup._SPARE_BYTES = restore._SPARE_BYTES = -(10**9)  # else they refuse before they begin
    steps, home, ballast = migrations.MIGRATIONS, disk / "home", disk / "ballast"
    for work in (disasters.save, disasters.migrate, disasters.backup, disasters.restore):
        for room_kb in (0, 12, 40, 100, 200, 400, 700, 3000):
            migrations.MIGRATIONS = steps
            shutil.copytree(start, home)
            ballast.write_bytes(bytes(shutil.disk_usage(disk).free - 1024 * room_kb))
            try:
                work(home)
                print(work.__name__, "done")
            except ClinicError as refusal:
                assert "disk is full" in str(refusal) or "No space left" in str(refusal), refusal
                print(work.__name__, "refused")
            ballast.unlink()
            with closing(accounts.sign_in(home / "clinic", ADMINISTRATOR)) as clinic:
                findings = verify(clinic, deep=False)
            assert findings.problems == () and findings.recordings >= 2
            assert [path.name for path in (home / "drive").iterdir()] == ["only.kcbackup"]
            shutil.rmtree(home)


if __name__ == "__main__":
    fill_and_work(*map(Path, sys.argv[1:]))
