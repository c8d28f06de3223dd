"""No word of the window may pass by the catalogue."""

import re

import pytest
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QGraphicsTextItem,
    QGraphicsView,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QWidget,
)

from app.clinic.data.annotations import conditions_of
from app.clinic.records import Patient
from app.ui.families import family_of
from app.ui.tasks import task_dialogs
from app.ui.trends.compare_page import ComparePage
from app.ui.visit.visit_page import VisitPage
from app.ui.widgets import language
from app.workflows.admin.window_language import window_translation
from assessment.language.catalogues import load_translation
from assessment.language.prompts import english_prompts
from assessment.tasks import get_task
from messages import msg
from tests.support.blank_language import blank_language, with_english
from tests.support.builders import simulated

TASKS = ("tug", "heel-tapping", "trail", "dual-task", "freezing", "wrist-use")
# Markup, what the patient is told in their own language, keys' names, and what was typed.
_NO_WORDS = (
    r"<[^>]*>|&\w+;|Test \w+|mqtt:\S+|/\S+|\b(Left|Right|Down|Space|Esc|Del)\b(?! [a-z])|\+\w+"
    r"|\w+-(tug|full|daphnet)|\d+-[0-9a-f]{16}|Kinect"
)


@pytest.fixture
def drawn(monkeypatch):
    texts, draw = set(), QPainter.drawText
    monkeypatch.setattr(language, "_current", blank_language())
    monkeypatch.setattr(QPainter, "drawText", lambda *given: texts.add(given[-1]) or draw(*given))
    return texts


def texts_in(window):
    window.grab()
    for widget in window.findChildren(QWidget):
        yield from (widget.toolTip(), widget.accessibleName(), widget.windowTitle())
        if isinstance(widget, QLabel | QAbstractButton):
            yield widget.text()
        elif isinstance(widget, QLineEdit):
            yield widget.placeholderText()
        elif isinstance(widget, QComboBox):
            yield from map(widget.itemText, range(widget.count()))
        elif isinstance(widget, QMenu):
            yield from (action.text() for action in widget.actions())
        elif isinstance(widget, QGraphicsView):
            items = widget.scene().items()
            yield from (i.toPlainText() for i in items if isinstance(i, QGraphicsTextItem))


def test_every_page_and_form(start, drawn, monkeypatch):
    user = start()
    shell, clinic = user.page.shell, user.page.shell.clinic
    patient = clinic.save_patient(Patient("Test One"))
    for tasks in (TASKS[:1], TASKS):
        visit = clinic.start_visit(patient.id)
        for name in tasks:
            clinic.add_recording(visit, name, simulated(name))

    def look(act):
        page = user.page
        act()
        user.settle()
        drawn.update(texts_in(user.window))
        while form := QApplication.activeModalWidget():
            form.close()
        while user.page is not page:
            user.window.go_back()
            user.settle()

    def look_behind(*titles):
        marks = {language.tr(title) for title in titles}
        for button in user.page.findChildren(QPushButton):
            for action in button.menu().actions() if button.menu() else ():
                look(action.trigger)
            if button.text() in marks and button.isEnabled():
                look(button.click)

    monkeypatch.setattr("PySide6.QtWidgets.QFileDialog.getOpenFileName", lambda *_: ("", ""))
    look(user.page.entered)
    look_behind()
    for open_it in ("_open_models", "_open_trends", "_add_patient"):
        look(getattr(user.page, open_it))
    look(lambda: shell.open_page(ComparePage(shell, patient, [get_task("tug")], get_task("tug"))))
    shell.open_page(page := VisitPage(shell, visit))
    user.settle()
    look_behind()
    look(page._open_report)
    for task in map(get_task, TASKS):
        look(lambda task=task: page.tasks.select(task))
        look(lambda task=task: page._panel(task)._replay(page.results.of(task)))
        if record_page := family_of(task).record_page:
            look(lambda make=record_page, task=task: shell.open_page(make(shell, visit, task)))

    prompts = sorted(english_prompts().values(), key=len, reverse=True)
    assert len(drawn) > 100
    assert with_english(drawn - set(prompts), _NO_WORDS) == set()


def test_the_choice_holds_from_the_next_start(start):
    user = start()
    user.press("Language…")
    (field,) = (form := QApplication.activeModalWidget()).fields.values()
    field.setCurrentText("中文")
    form.confirm.click()
    assert re.search("下次启动", user.reads())
    assert window_translation()(msg("Patients")) == "患者"


def test_a_reason_chosen_in_chinese_is_stored_as_the_sppb_knows_it(start, monkeypatch, qtbot):
    monkeypatch.setattr(language, "_current", load_translation("zh"))
    user = start()
    clinic = user.page.shell.clinic
    visit = clinic.start_visit(clinic.save_patient(Patient("Test One")).id)
    attempt = clinic.add_recording(visit, "tug", simulated())
    task_dialogs.ask_conditions(user.page, clinic, attempt, lambda: None)
    reason, aid = (form := QApplication.activeModalWidget()).fields.values()
    reason.setCurrentIndex(1)
    aid.setEditText("手杖")
    assert re.search("[\u4e00-\u9fff]", reason.currentText())
    form.confirm.click()
    conditions = conditions_of(clinic, attempt)
    assert (conditions.stop_reason, conditions.aid) == ("Unable to do it", "Stick")
    assert conditions.unable
