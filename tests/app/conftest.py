from contextlib import closing
from datetime import date

import pytest

from app.clinic.records import Patient
from app.clinic.security import keyring
from tests.support.builders import ADMINISTRATOR, first_or_later_start, simulated


@pytest.fixture(autouse=True)
def quick_sign_in(monkeypatch):
    """New passwords are hashed cheaply, and commands find the administrator's."""
    monkeypatch.setattr(keyring, "MEMORY_KIB", 128)
    monkeypatch.setenv("KINECOG_OPERATOR", ADMINISTRATOR.name)
    monkeypatch.setenv("KINECOG_PASSWORD", ADMINISTRATOR.password)


@pytest.fixture
def clinic(home):
    opened = first_or_later_start()
    yield opened
    opened.close()


@pytest.fixture
def visit(clinic):
    born = date(date.today().year - 78, 1, 1)
    return clinic.start_visit(clinic.save_patient(Patient("Test One", "T-1", born, "female")).id)


@pytest.fixture(scope="session")
def walk():
    return simulated("walk-3m")


@pytest.fixture
def filled(home, walk):
    """An open clinic of two patients, with a recording each and a skipped task."""
    with closing(first_or_later_start()) as clinic:
        for name, code in (("Zoë Quill", "PATIENT-Q-1"), ("王芳", "PATIENT-Q-2")):
            visit = clinic.start_visit(clinic.save_patient(Patient(name, code)).id)
            clinic.add_recording(visit, "walk-3m", walk)
        clinic.add_skip(visit, "tug", "Declined")
        yield clinic


@pytest.fixture
def drive(home):
    (folder := home / "drive").mkdir(parents=True)
    return folder


@pytest.fixture
def contents():
    """All that a clinic holds, by patient ID, in a form that can be compared."""

    def of(clinic):
        def read(attempt):
            return attempt.skip_reason or clinic.recordings.read(attempt.id).positions_m.tobytes()

        return {
            patient.code: (
                patient,
                [
                    (
                        visit,
                        [(a, read(a)) for each in clinic.attempts(visit).values() for a in each],
                    )
                    for visit in clinic.visits(patient.id)
                ],
            )
            for patient in clinic.find_patients()
        }

    return of
