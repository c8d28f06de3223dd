"""What the window costs with 10,000 patients, as a ratio to 1,000; and what encryption costs.

    python -m benchmarks.scale

The patients are generated, with five visits of six tasks each, in an encrypted store.
"""

import os
import random
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from app.clinic.records import Patient
from app.clinic.security import accounts
from app.clinic.security.keyring import Credentials, Keyring
from app.clinic.store import Clinic
from app.ui.patients.patients_page import PatientsPage
from app.ui.shell.main_window import MainWindow
from app.ui.widgets.theme import apply_theme
from assessment.simulation.person import SimulatedPerson
from assessment.simulation.simulator import simulate
from assessment.tasks import get_task

SIZES, VISITS, ROUNDS = (1_000, 10_000), 5, 15
TASKS = ("tug", "natural-walk", "stand-up", "side-by-side", "trail", "dual-task")
OPERATOR = Credentials("Benchmark", "words for the benchmark")
_SYLLABLES = [first + second for first in "bdfghklmnprstvz" for second in "aeiou"]

Costs = dict[str, list[float]]


def generated_names(count: int) -> list[str]:
    """The smaller clinic's are the larger one's first. Some surnames are common, as in life."""
    rng = random.Random(0)
    words = ["".join(rng.choices(_SYLLABLES, k=3)).title() for _ in range(3_300)]
    given, surnames = words[:300], words[300:]
    weights = [1 / (rank + 20) for rank in range(len(surnames))]
    return [f"{rng.choice(given)} {rng.choices(surnames, weights)[0]}" for _ in range(count)]


def fill(folder: Path, count: int) -> None:
    now = datetime.now().astimezone()
    with closing(accounts.set_up(folder, OPERATOR)) as clinic, clinic.transaction() as connection:
        for name in generated_names(count):
            patient = clinic.save_patient(Patient(name, birth_date=date(1945, 1, 1), sex="female"))
            for visit in range(VISITS):
                clinic.start_visit(patient.id, now - timedelta(days=180 * visit))
        for order, task in enumerate(TASKS):
            connection.execute(
                "INSERT INTO attempts SELECT lower(hex(randomblob(16))), id, ?, started_at, "
                "NULL, ? FROM visits",
                (task, order),
            )


def timed(costs: Costs, name: str, work: Callable[[], object]) -> None:
    """Processor time, until the window is painted."""
    start_s = time.process_time()
    work()
    QApplication.processEvents()
    costs[name].append(time.process_time() - start_s)


def use_window(folder: Path, name: str, row: int, costs: Costs) -> None:
    key = Keyring(folder).unlock(OPERATOR)  # Argon2id is left out: it would hide any difference
    windows: list[MainWindow] = []

    def open_window() -> None:
        clinic = Clinic(folder, key)
        clinic.operator = accounts.operators(clinic)[0]
        windows.append(MainWindow(clinic))
        windows[0].show()

    timed(costs, "Opening the window", open_window)
    page = windows[0].page
    assert isinstance(page, PatientsPage)
    timed(costs, "Opening a patient", partial(page.patients.setCurrentRow, row))
    surname = name.split()[1]
    for end in range(1, len(surname) + 1):
        timed(costs, "Searching: a keystroke", partial(page.search.setText, surname[:end]))
    for title, text in (("full name", name), ("patient ID", f"P{row:04}"), ("no match", "xq")):
        timed(costs, f"Searching: {title}", partial(page.search.setText, text))
    windows[0].close()
    page.shell.clinic.close()
    windows[0].deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def print_scale(root: Path) -> None:
    costs: dict[int, Costs] = {size: defaultdict(list) for size in SIZES}
    for size in SIZES:
        fill(root / str(size), size)
    for row, name in enumerate(generated_names(ROUNDS), 1):
        for size in SIZES:  # in turn, so that both meet the same load
            use_window(root / str(size), name, row, costs[size])
    for name in costs[SIZES[0]]:
        small, large = (1000 * statistics.median(costs[size][name]) for size in SIZES)
        print(f"{name:24} {small:6.1f} ms {large:6.1f} ms {large / small:5.2f}× (goal: 1.5×)")


def print_encryption(root: Path) -> None:
    costs: Costs = defaultdict(list)
    start_s = time.perf_counter()
    with closing(accounts.set_up(root / "sealed", OPERATOR)) as sealed:
        accounts.new_recovery_key(sealed)
        print(f"First start, without the typing: {time.perf_counter() - start_s:.2f} s")
        recording = simulate(get_task("tug"), SimulatedPerson())
        with closing(Clinic(root / "plain")) as plain:
            for _ in range(ROUNDS):
                for kind, clinic in (("plain", plain), ("sealed", sealed)):
                    timed(costs, f"Saving {kind}", partial(clinic.recordings.save, "a", recording))
                    timed(costs, f"Reading {kind}", partial(clinic.recordings.read, "a"))
    for verb in ("Saving", "Reading"):
        plain_s, sealed_s = (statistics.median(costs[f"{verb} {k}"]) for k in ("plain", "sealed"))
        print(f"{verb} a skeleton recording, encrypted: {sealed_s / plain_s:.2f}× unencrypted")


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    apply_theme(QApplication(["kinecog"]))
    with tempfile.TemporaryDirectory() as folder:
        print_scale(Path(folder))
        print_encryption(Path(folder))


if __name__ == "__main__":
    main()
