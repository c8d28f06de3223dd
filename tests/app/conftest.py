from datetime import date

import pytest

from app.clinic.records import Patient
from app.workflows.clinics import open_clinic


@pytest.fixture
def clinic(home):
    opened = open_clinic()
    yield opened
    opened.close()


@pytest.fixture
def visit(clinic):
    born = date(date.today().year - 78, 1, 1)
    return clinic.start_visit(clinic.save_patient(Patient("Test One", "T-1", born, "female")).id)
