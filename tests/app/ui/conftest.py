import random
import secrets
from contextlib import ExitStack, closing

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTextToSpeech import QTextToSpeech
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QRadioButton,
    QScrollBar,
    QWidget,
)

from app.ui.shell.main_window import MainWindow
from app.ui.widgets.dialogs import Form
from app.ui.widgets.theme import apply_theme
from assessment.capture.kinect_v2 import sdk, sensor
from tests.support.builders import first_or_later_start

CONTROLS = (QAbstractButton, QAbstractItemView, QAbstractSlider, QAbstractSpinBox, QComboBox)
CONTROLS += (QLineEdit, QPlainTextEdit)


def inaccessible_controls(window):
    """Checked on every page that any test shows: each control has a name, and Tab reaches it."""
    for widget in window.findChildren(QWidget):
        is_part = isinstance(widget, QScrollBar) or any(
            isinstance(each, CONTROLS) for each in ancestors(widget)
        )
        if isinstance(widget, CONTROLS) and widget.isVisible() and not is_part:
            text = widget.text() if isinstance(widget, QAbstractButton) else ""
            name = widget.accessibleName() or text
            by_tab = widget.focusPolicy() & Qt.FocusPolicy.TabFocus or isinstance(
                widget, QRadioButton
            )
            if not (name and by_tab):
                yield f"{type(widget).__name__} {name!r}"


def ancestors(widget):
    while (widget := widget.parentWidget()) is not None:
        yield widget


class User:
    """Does only what a person at the window can do."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window

    @property
    def page(self):
        return self.window.page

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.window.jobs.busy, timeout=30_000)
        self.qtbot.wait(10)
        assert not list(inaccessible_controls(self.window))

    def can_press(self, text):
        buttons = self.window.findChildren(QPushButton)
        return [b for b in buttons if b.text().endswith(text) and b.isVisible() and b.isEnabled()]

    def press(self, text, wait=True):
        self.qtbot.waitUntil(lambda: bool(self.can_press(text)), timeout=30_000)
        self.qtbot.mouseClick(self.can_press(text)[0], Qt.MouseButton.LeftButton)
        if wait:
            self.settle()

    def menu(self, button, title):
        (action,) = (a for a in self.can_press(button)[0].menu().actions() if title in a.text())
        action.trigger()
        self.settle()

    def key(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow, timeout=30_000)
        self.qtbot.keyClick(self.window.focusWidget() or self.window, key, modifier)
        self.settle()

    def choose(self, entries, row):
        centre = entries.visualItemRect(entries.item(row)).center()
        self.qtbot.mouseClick(entries.viewport(), Qt.MouseButton.LeftButton, pos=centre)
        self.settle()

    def fill(self, *texts):
        (form,) = (each for each in self.window.findChildren(Form) if each.isVisible())
        for field, text in zip(form.fields.values(), texts, strict=False):
            field.setCurrentText(text) if isinstance(field, QComboBox) else field.setText(text)
        self.qtbot.mouseClick(form.confirm, Qt.MouseButton.LeftButton)
        self.settle()

    def drop(self, path):
        content = QMimeData()
        content.setUrls([QUrl.fromLocalFile(str(path))])
        details = (Qt.DropAction.CopyAction, content, Qt.LeftButton, Qt.NoModifier)
        try:
            entering = QDragEnterEvent(QPointF(600, 400), *details)
        except TypeError:  # the older Qt that Wine can load
            entering = QDragEnterEvent(QPoint(600, 400), *details)
        QApplication.sendEvent(self.window, entering)
        assert entering.isAccepted()
        QApplication.sendEvent(self.window, QDropEvent(QPointF(600, 400), *details))
        self.settle()

    def reads(self):
        return "\n".join(
            each.text() for each in self.window.findChildren(QLabel) if each.isVisible()
        )


@pytest.fixture(scope="session")
def themed(qapp):
    apply_theme(qapp)


@pytest.fixture(autouse=True)
def same_boards_and_questions(monkeypatch):
    """On one board in six, the simulated player's wrong move passes through the right dot."""
    monkeypatch.setattr(secrets, "randbits", random.Random(1).getrandbits)


@pytest.fixture(autouse=True)
def no_sensor_and_no_voice(monkeypatch):
    """So that the tests take the same path on Windows, and stay quiet."""
    monkeypatch.setattr(sdk, "CAN_CAPTURE", False)
    monkeypatch.setattr(sensor, "CAN_CAPTURE", False)
    monkeypatch.setattr(QTextToSpeech, "availableEngines", lambda: ["mock"])


@pytest.fixture
def start(qtbot, themed, home):
    """Starts the application, as often as a test likes, on the same data folder."""
    with ExitStack() as stack:

        def started(demo=False):
            window = MainWindow(stack.enter_context(closing(first_or_later_start(demo))), demo=demo)
            qtbot.addWidget(window)
            stack.callback(window.jobs.shut_down)
            window.resize(1366, 700)
            window.show()
            qtbot.waitExposed(window)
            QApplication.processEvents()  # what the window does first, before anyone can click
            return User(qtbot, window)

        yield started
