"""The game at full screen, where it also takes the mouse's or the touch's place."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QCloseEvent, QInputDevice, QMouseEvent, QResizeEvent, QTouchEvent
from PySide6.QtWidgets import QWidget

from app.ui.tasks import presenter
from app.ui.tasks.trail.game_view import GameView
from app.ui.widgets.basics import button
from app.ui.widgets.patient_screen import other_screen, show_to_patient
from assessment.arrays import Floats
from assessment.language.prompts import Prompts
from assessment.recording.logs.trail_log import Device

_TOUCHES = (QEvent.Type.TouchBegin, QEvent.Type.TouchUpdate, QEvent.Type.TouchEnd)


class PatientWindow(GameView):
    """It heeds only the device that the game is recorded under."""

    pointed = Signal()
    stop_asked = Signal()

    def __init__(self, prompts: Prompts, device: Device) -> None:
        super().__init__(prompts)
        # A finger lifted from the glass leaves its place behind: searching is on the clock.
        self.pointer: Floats | None = None
        self._device = device
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_AcceptTouchEvents)
        self._stop = button("Stop", self.stop_asked.emit)
        self._stop.setParent(self)
        self._stop.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        if device == "mouse":
            self.setCursor(Qt.CursorShape.CrossCursor)

    def open_for(self, owner: QWidget) -> None:
        if (screen := other_screen(owner)) is not None:
            self._stop.hide()
            show_to_patient(self, owner, screen)
            return
        # The only display: the game covers the clinician's controls, so it takes over their keys.
        self.setParent(owner, Qt.WindowType.Window)
        self.setWindowTitle("Kinecog")
        # untranslated: keys' names
        keys = (
            "Esc",
            "Space",
            *presenter.FORWARD_KEYS,
            *presenter.BACK_KEYS,
            *presenter.PAUSE_KEYS,
        )
        presenter.bind_keys(self, keys, self.stop_asked.emit)
        self.showFullScreen()
        self.activateWindow()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QTouchEvent) and event.type() in _TOUCHES:
            place = event.points()[0].position()
            if event.type() == QEvent.Type.TouchBegin and self.childAt(place.toPoint()):
                event.ignore()  # so that it becomes a click on Stop
                return False
            if self._device == "touch":
                self._point_at(place)
            return True
        return super().event(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._device == "mouse" and event.deviceType() != QInputDevice.DeviceType.TouchScreen:
            self._point_at(event.position())

    def leaveEvent(self, event: QEvent) -> None:
        if self._device == "mouse":
            self.pointer = None

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._stop.adjustSize()
        self._stop.move(
            self.width() - self._stop.width() - 8, self.height() - self._stop.height() - 8
        )

    def closeEvent(self, event: QCloseEvent) -> None:
        if event.spontaneous():
            self.stop_asked.emit()

    def _point_at(self, place: QPointF) -> None:
        board = self.board
        self.pointer = np.array((place - board.topLeft()).toTuple()) / board.width()
        self.pointed.emit()
