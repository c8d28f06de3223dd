"""The answer buttons: any device that sends keys."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

from app.clinic.store import Clinic
from app.ui.widgets.language import tr
from assessment.protocols.dual.buttons import Debouncer
from assessment.recording.logs.dual_task_log import Means, Side
from messages import msg

_SETTING = "dual_task_keys"
_KEY_EVENTS = (QEvent.Type.KeyPress, QEvent.Type.KeyRelease, QEvent.Type.ShortcutOverride)


@dataclass(frozen=True)
class KeyRole:
    side: Side
    by: Means
    title: str
    default_key: Qt.Key

    @property
    def name(self) -> str:
        return f"{self.by}-{self.side}"


ROLES = (
    KeyRole("left", "button", msg("Patient's left button"), Qt.Key.Key_Left),
    KeyRole("right", "button", msg("Patient's right button"), Qt.Key.Key_Right),
    KeyRole("left", "clinician", msg("Clinician's key for the left answer"), Qt.Key.Key_1),
    KeyRole("right", "clinician", msg("Clinician's key for the right answer"), Qt.Key.Key_2),
)


def saved_keys(clinic: Clinic) -> dict[KeyRole, int]:
    saved = clinic.setting(_SETTING, {})
    return {role: int(saved.get(role.name, role.default_key.value)) for role in ROLES}


def save_keys(clinic: Clinic, keys: dict[KeyRole, int]) -> None:
    clinic.set_setting(_SETTING, {role.name: key for role, key in keys.items()})


def key_name(key: int) -> str:
    return QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText) or tr(
        "key {key}", key
    )


class AnswerKeys(QObject):
    """Takes the mapped keys before any shortcut or focused widget can, while it listens."""

    pressed = Signal(object)  # the Role
    ignored = Signal(object)  # the Role of a bounce or a repeat
    captured = Signal(int)  # any key, while `capturing`

    def __init__(self, page: QWidget, clock: Callable[[], float] = time.perf_counter) -> None:
        super().__init__(page)
        self.capturing = False
        self._clock = clock
        self._roles: dict[int, KeyRole] = {}
        self._debouncer = Debouncer()

    def listen(self, keys: dict[KeyRole, int]) -> None:
        self._roles = {key: role for role, key in keys.items()}
        if application := QApplication.instance():
            application.installEventFilter(self)

    def stop(self) -> None:
        self._debouncer.forget()
        if application := QApplication.instance():
            application.removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.WindowDeactivate:
            self._debouncer.forget()
        if kind not in _KEY_EVENTS or not isinstance(event, QKeyEvent):
            return False
        key, now_s = event.key(), self._clock()
        if QApplication.activeModalWidget() or not (self.capturing or key in self._roles):
            return False
        event.accept()
        if kind == QEvent.Type.KeyRelease and not event.isAutoRepeat():
            self._debouncer.up(key, now_s)
        elif kind == QEvent.Type.KeyPress and self.capturing:
            self.captured.emit(key)
        elif kind == QEvent.Type.KeyPress:
            if not event.isAutoRepeat() and self._debouncer.down(key, now_s):
                self.pressed.emit(self._roles[key])
            else:
                self.ignored.emit(self._roles[key])
        return True
