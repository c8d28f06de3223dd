"""A second, large screen that faces the patient."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QScreen
from PySide6.QtWidgets import QWidget


def other_screen(window: QWidget) -> QScreen | None:
    """The largest display that the clinician's window is not on."""
    others = [screen for screen in QGuiApplication.screens() if screen is not window.screen()]
    return max(others, key=lambda s: s.size().width() * s.size().height(), default=None)


def show_to_patient(view: QWidget, owner: QWidget, screen: QScreen) -> None:
    """Fills `screen` with `view`, which closes with `owner` and leaves it the keyboard."""
    view.setParent(owner, Qt.WindowType.Window | Qt.WindowType.WindowDoesNotAcceptFocus)
    view.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
    view.setWindowTitle("Kinecog")
    view.setScreen(screen)
    view.setGeometry(screen.geometry())
    view.showFullScreen()
