"""The keys that presenter remotes send."""

from collections.abc import Callable, Iterable

from PySide6.QtWidgets import QWidget

from app.ui.widgets.basics import shortcut

# Forwards, back, and their "blank" and "start show" buttons.
# untranslated: keys' names
FORWARD_KEYS, BACK_KEYS = ("PgDown", "Right"), ("PgUp", "Left")
PAUSE_KEYS, REPEAT_KEYS = ("B", "."), ("F5", "Shift+F5")


def bind_keys(owner: QWidget, keys: Iterable[str], action: Callable[[], object]) -> None:
    """A key that is held down acts once, or it would stop what it has just started."""
    for key in keys:
        shortcut(owner, key, action).setAutoRepeat(False)
