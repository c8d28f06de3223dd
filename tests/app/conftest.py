from datetime import date

import pytest

from app.clinic.records import Patient
from app.clinic.security import keyring
from tests.support import ADMINISTRATOR, first_or_later_start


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
