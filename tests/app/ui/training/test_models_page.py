import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from app.clinic.data.batteries import own_batteries
from app.clinic.data.labels import visit_labels
from app.clinic.data.own_models import own_models
from app.ui.training.label_dialogs import ask_labels
from app.ui.training.models_page import ModelsPage
from app.ui.visit.visit_page import VisitPage
from app.workflows.admin import demo, demo_cohort
from models.files.model_file import read_model_file
from models.tabular.recipe import Recipe


@pytest.fixture
def small_demo(start, monkeypatch):
    """The demo with one short action, one patient to look at, and few forests."""

    def fill(clinic, *_):
        visit = demo.visit_of(clinic, demo.add_patient(clinic, "New", "NEW", 80, "male"), 0)
        demo.perform(clinic, visit, ["walk-3m"], demo.person_with(0.9, 7))

    def of(method="bagged", **_):
        return Recipe(method, splits=10, trees=5, permutations=19)

    monkeypatch.setattr(demo_cohort, "COHORT_TASKS", ("walk-3m",))
    monkeypatch.setattr(Recipe, "of", of)
    monkeypatch.setattr("app.workflows.admin.demo.fill_demo", fill)
    return start(demo=True)


def settle_long(user):
    user.qtbot.waitUntil(lambda: not user.window.jobs.busy, timeout=300_000)
    user.settle()


def first_visit(user):
    clinic = user.page.shell.clinic
    return clinic.visits(clinic.find_patients("NEW")[0].id)[0]


def test_the_demo_trains_a_model_that_can_be_read_used_exported_and_retired(
    small_demo, monkeypatch, tmp_path
):
    user, shell = small_demo, small_demo.page.shell
    shell.open_page(ModelsPage(shell))
    settle_long(user)
    for words in ("Demo model", "ROC curve", "Calibration", "Confusion", "Selected features"):
        assert words in user.reads()
    assert "32 labelled patients, of whom 10 are positive" in user.reads()
    assert user.window.minimumSizeHint().width() <= 1280
    user.press("Save as a battery")
    assert [battery.tasks for battery in own_batteries(shell.clinic)] == [("walk-3m",)]

    shell.open_page(VisitPage(shell, first_visit(user)))
    user.settle()
    assert user.page.results.scores[0].score.probability > 0.5 and "raises it by" in user.reads()
    shell.go_back()

    path = tmp_path / "svd.kcmodel"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    user.press("Export…")
    user.fill()
    assert not read_model_file(path).weights.contains_training_rows
    user.press("Retire")
    user.drop(path)
    user.press("Activate")
    states = {(model.imported, model.state) for model in own_models(shell.clinic)}
    assert states == {(True, "active"), (False, "retired"), (False, "new")}

    user.press("Train…")
    user.press("Train", wait=False)
    user.qtbot.waitUntil(lambda: user.window.jobs.busy, timeout=30_000)
    user.press("Cancel")
    assert "Cancelled" in user.reads() and len(own_models(shell.clinic)) == 3
    path.write_bytes(path.read_bytes()[:-40])
    user.drop(path)
    assert "svd.kcmodel: the file is damaged" in user.reads()


def test_labelling_a_visit_by_hand_and_from_a_spreadsheet(small_demo, tmp_path):
    user, shell = small_demo, small_demo.page.shell
    visit = first_visit(user)
    ask_labels(user.page, shell, visit)
    user.fill("Yes", "Unknown", "No", "35")
    assert "MMSE must be a number from 0 to 30" in user.reads()
    user.fill("Yes", "Unknown", "No", "25")
    assert visit_labels(shell.clinic, visit) == {"svd": 1, "parkinsons": 0, "mmse": 25}

    shell.clinic.set_setting("demo.models_opened", True)
    shell.open_page(ModelsPage(shell))
    assert "1 of at least 30 labelled patients" in user.reads()
    user.press("New target…")
    user.fill("Fell")
    assert user.page.entries.current_value().title == "Fell" and not user.can_press("Train…")

    user.press("Labels")
    table = user.page.table
    table.item(0, 3).setText("perhaps")
    assert table.item(0, 3).text() == "yes" and "was not saved" in user.reads()
    table.item(0, 4).setText("N")
    assert table.item(0, 4).text() == "no" and not table.item(0, 0).flags() & Qt.ItemIsEditable
    (tmp_path / "labels.csv").write_text("Patient ID;MMSE;Fell\nnew;22;yes\n")
    user.drop(tmp_path / "labels.csv")
    assert "replace a different one: 1" in user.reads()
    user.fill()
    assert [table.item(0, k).text() for k in range(3, 9)] == ["yes", "no", "no", "22", "", "yes"]
