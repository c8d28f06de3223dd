from contextlib import closing
from datetime import date

import numpy as np

from app.workflows.admin.clinics import clinic_folder
from app.workflows.admin.restore import Access, Restore
from app.workflows.visit.guidance import batteries
from assessment import read_recording
from tests.support.builders import ADMINISTRATOR, first_or_later_start
from tests.support.folders import FORMATS


def test_a_version_1_backup_restores_whole():
    with Restore(FORMATS / "backup-v1.kcbackup", clinic_folder()) as restore:
        assert restore.prepare(Access(ADMINISTRATOR), []).findings.problems == ()
        restore.complete()
    with closing(first_or_later_start()) as clinic:
        (patient,) = clinic.find_patients("simulated")
        assert (patient.code, patient.birth_date) == ("B1", date(1945, 6, 7))
        (attempt,) = clinic.attempts(clinic.visits(patient.id)[0])["natural-walk"]
        restored = clinic.recordings.read(attempt.id)
        assert "Own" in [battery.title for battery in batteries(clinic)]
    original = read_recording(FORMATS / "recording-v2.mcap")
    np.testing.assert_array_equal(restored.positions_m, original.positions_m)
    np.testing.assert_array_equal(restored.depth.image_mm(0), original.depth.image_mm(0))
