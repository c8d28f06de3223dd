"""The window's language. Every Message passes through here on its way to the screen."""

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from app.workflows.admin.window_language import window_translation
from messages import UNTRANSLATED, Translation, msg, msg_in

_current = UNTRANSLATED


def speak(translation: Translation) -> None:
    """For the widgets that are made from now on."""
    global _current
    _current = translation


def speak_as_chosen(application: QCoreApplication) -> None:
    """Qt has catalogues of its own for its file dialogs and menus."""
    translation = window_translation()
    speak(translation)
    qt_texts, folder = QTranslator(application), QLibraryInfo.LibraryPath.TranslationsPath
    if qt_texts.load(QLocale(translation.code), "qtbase", "_", QLibraryInfo.path(folder)):
        application.installTranslator(qt_texts)


def shown(text: str) -> str:
    """A Message in the window's language. What a user typed stays as it is."""
    return _current(text)


def tr(english: str, *values: object) -> str:
    """Marks a message and translates it at once: for the screen only, never for the store."""
    return shown(msg(english, *values))


def initial_of(side: str) -> str:
    return shown(msg_in("side", "L") if side == "left" else msg_in("side", "R"))
