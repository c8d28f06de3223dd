import json
from datetime import date

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from tests.support.builders import simulated, write_csv


@pytest.fixture
def choose(monkeypatch):
    """Answers whichever file dialog opens next."""

    def chosen(path):
        for dialog in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(path), ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))
        return path

    return chosen


def test_a_list_is_previewed_asked_about_and_imported(start, choose, tmp_path):
    user = start()
    choose(tmp_path / "ward.csv").write_text(
        "ID,Name,DOB\n1,<b>Test</b>,03/04/1941\n2,Test Twin,1950-01-01\n3,Test Twin,1950-01-01\n"
    )
    user.menu("Clinic", "Import a patient list")
    page, clinic = user.page, user.page.shell.clinic
    assert "Which date is 03/04/1941" in user.reads() and not user.can_press("Add 1 patient")
    page.answer.setCurrentText("4 March 1941 (month first)")
    user.settle()
    assert user.can_press("Add 2 patients") and clinic.all_patients() == []
    page.table.setCurrentCell(0, 5)
    user.qtbot.keyClick(page.table, Qt.Key.Key_Space)
    user.press("Add 3 patients")
    assert "Patients added from ward.csv: 3" in user.reads() and "<b>Test</b>" in user.reads()
    assert {each.birth_date for each in clinic.all_patients()} == {
        date(1941, 3, 4),
        date(1950, 1, 1),
    }


def test_a_visit_and_the_cohort_are_exported(start, choose, tmp_path):
    user = start()
    user.press("New patient")
    user.fill("Test One", "T-1")
    user.press("New visit")
    user.drop(write_csv(tmp_path / "tug.csv", simulated()))
    for name, choice in (
        ("visit", "FHIR R4 bundle with the report, for a health record"),
        ("visit", "Pseudonymised bundle of this visit, for another Kinecog"),
        ("skeletons", "Skeletons as C3D"),
    ):
        choose(tmp_path / name)
        user.menu("More", "Export for other programs")
        user.fill(choice)
    assert json.loads((tmp_path / "visit.json").read_bytes())["resourceType"] == "Bundle"
    assert [path.name[-8:] for path in (tmp_path / "skeletons").iterdir()] == ["-tug.c3d"]

    user.key(Qt.Key.Key_Escape)
    choose(tmp_path / "visit.kcbundle")
    user.menu("Clinic", "Import a bundle")
    assert "Nothing was added" in user.reads()
    choose(tmp_path / "all")
    user.menu("Clinic", "Export the cohort")
    user.fill()
    row = dict(zip(*load_workbook(tmp_path / "all.xlsx")["Data"].values, strict=True))
    assert (row["patient"], row["tug.total_time"]) == ("T-1", pytest.approx(13.5, abs=0.1))
