"""The window's language. Every Message passes through here on its way to the screen."""

from assessment.language.messages import UNTRANSLATED, Translation, msg

_current = UNTRANSLATED


def speak(translation: Translation) -> None:
    """For the widgets that are made from now on."""
    global _current
    _current = translation


def shown(text: str) -> str:
    """A Message in the window's language. What a user typed stays as it is."""
    return _current(text)


def tr(english: str, /, **values: object) -> str:
    """Marks a message and translates it at once: for the screen only, never for the store."""
    return shown(msg(english, **values))
