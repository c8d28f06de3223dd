"""Work on a clinic, done by another process that is killed, or whose disk takes no more."""

import multiprocessing
import os
import signal
import sys
from contextlib import closing

from app.clinic.records import Patient
from app.clinic.security import accounts, keyring
from app.clinic.storage import migrations
from app.errors import ClinicError
from app.workflows.admin.backup import back_up
from app.workflows.admin.restore import Access, Restore
from tests.support.builders import ADMINISTRATOR, simulated

WALK = simulated("walk-3m")
LATER_STEP = """
    ALTER TABLE patients ADD COLUMN later TEXT DEFAULT 'filled';
    CREATE TABLE ballast AS WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n LIMIT 600)
    SELECT randomblob(1000) FROM n;
"""
DONE, REFUSED, KILLED = "done", "refused", "killed"

_CHANGING = {"write", "fsync", "execute", "executescript", "backup", "flock"}
_MOVING = {"replace", "rename", "unlink", "rmdir", "mkdir"}
_EXIT_REFUSED = 3


def save(home):
    with closing(accounts.sign_in(home / "clinic", ADMINISTRATOR)) as clinic:
        patient = clinic.save_patient(Patient("Newcomer", "NEW", notes="long " * 8000))
        clinic.add_recording(clinic.start_visit(patient.id), "walk-3m", WALK)


def migrate(home):
    migrations.MIGRATIONS += (LATER_STEP,)
    accounts.sign_in(home / "clinic", ADMINISTRATOR).close()


def encrypt(home):
    accounts.set_up(home / "clinic", ADMINISTRATOR).close()


def backup(home):
    with closing(accounts.sign_in(home / "clinic", ADMINISTRATOR)) as clinic:
        back_up(clinic, home / "drive" / "only.kcbackup")


def restore(home):
    with Restore(home / "drive" / "only.kcbackup", home / "clinic") as work:
        work.prepare(Access(ADMINISTRATOR), [])
        work.complete()


def run(work, home, *, kill_at=None, file_limit_bytes=None, dies_at_limit=False):
    """Gives how it ended, and the name of each step that it began.

    It is killed before step number `kill_at`. With a limit, the system lets no file grow past it:
    the write fails as on a full disk or, if `dies_at_limit`, ends the process half-way through.
    """
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["pytest", __name__])
    received, sent = context.Pipe(duplex=False)
    arguments = (work, home, kill_at, file_limit_bytes, dies_at_limit, sent)
    process = context.Process(target=_suffer, args=arguments)
    process.start()
    sent.close()
    process.join()
    endings = {0: DONE, _EXIT_REFUSED: REFUSED, -signal.SIGKILL: KILLED, -signal.SIGXFSZ: KILLED}
    ending = endings[process.exitcode]
    return ending, received.recv() if ending == DONE else []


def moments(steps, others):
    """Just before and after each step that moves a file, and evenly among the rest."""
    moving = {n + k for n, name in enumerate(steps) if name == "rename" for k in (0, 1)}
    moving |= {n for n, name in enumerate(steps) if name == "replace"}
    return sorted({*moving, *range(0, len(steps), len(steps) // others + 1)} - {len(steps)})


def _suffer(work, home, kill_at, file_limit_bytes, dies_at_limit, report):
    import resource

    keyring.MEMORY_KIB = 128
    steps = []

    def watch(_frame, event, function):
        if event == "c_call" and function.__name__ in _CHANGING | _MOVING:
            if function.__name__ == "replace" and function is not os.replace:
                return
            if len(steps) == kill_at:
                os.kill(os.getpid(), signal.SIGKILL)
            steps.append(function.__name__)

    if file_limit_bytes is not None:
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL if dies_at_limit else signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (file_limit_bytes, file_limit_bytes))
    else:
        sys.setprofile(watch)
    try:
        work(home)
    except ClinicError:
        os._exit(_EXIT_REFUSED)
    sys.setprofile(None)
    report.send(steps)
