from contextlib import closing
from datetime import date

import numpy as np
import pytest

from app.workflows.admin.clinics import clinic_folder
from app.workflows.admin.restore import Access, Restore
from app.workflows.visit.guidance import batteries, prompts_of
from assessment import read_recording
from tests.support.builders import ADMINISTRATOR, first_or_later_start
from tests.support.folders import FORMATS


@pytest.mark.parametrize("version", [1, 2])
def test_a_backup_of_each_version_restores_whole(version):
    with Restore(FORMATS / f"backup-v{version}.kcbackup", clinic_folder()) as restore:
        assert restore.prepare(Access(ADMINISTRATOR), []).findings.problems == ()
        restore.complete()
    with closing(first_or_later_start()) as clinic:
        (patient,) = clinic.find_patients("simulated")
        assert (patient.code, patient.birth_date) == ("B1", date(1945, 6, 7))
        (attempt,) = clinic.attempts(clinic.visits(patient.id)[0])["natural-walk"]
        restored = clinic.recordings.read(attempt.id)
        assert "Own" in [battery.title for battery in batteries(clinic)]
        assert prompts_of(clinic, "de")["cue.go"] == {1: "Go!", 2: "Los!"}[version]
    original = read_recording(FORMATS / "recording-v2.mcap")
    np.testing.assert_array_equal(restored.positions_m, original.positions_m)
    np.testing.assert_array_equal(restored.depth.image_mm(0), original.depth.image_mm(0))
