"""A page that plays: one position in time, and the controls that move it."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QSlider, QStyle

from app.ui.page import Page, Shell
from app.ui.widgets.basics import button, choice, label, row, shortcut
from app.ui.widgets.language import tr
from assessment.signals.skeleton.motion import frames_in, seconds

_SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0)
_TICK_MS = 16
_HANDLE_PX = 22  # as in the theme


class _Slider(QSlider):
    """A click goes to that place, where Qt's would go one second towards it."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at_px, span_px = round(event.position().x()) - _HANDLE_PX // 2, self.width() - _HANDLE_PX
        self.setValue(
            QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), at_px, span_px)
        )
        super().mousePressEvent(event)


class PlayerPage(Page):
    """A subclass gives the slider its range in frames, and lays out `controls`."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._played_s = 0.0  # finer than the slider, which would round slow motion to a stop
        self._last_tick_s = 0.0
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName(tr("Position in the recording"))
        self.slider.setPageStep(frames_in(1.0))
        self.slider.valueChanged.connect(self._show_frame)
        self.slider.sliderPressed.connect(self._pause)
        self.speed = choice({speed: f"{speed:g}×" for speed in _SPEEDS}, 1.0, tr("Speed"))
        self.clock = label(role="strong", wrap=False)
        self.clock.setMinimumWidth(120)
        self._play = button("Play", self._toggle, "Space", "primary")
        self._play.setFixedWidth(96)
        shortcut(self, "Home", lambda: self.seek(self.slider.minimum()))
        shortcut(self, "End", lambda: self.seek(self.slider.maximum()))
        self.controls = row(
            self._play,
            button("‹ Frame", lambda: self.seek(self.slider.value() - 1), "Left"),
            button("Frame ›", lambda: self.seek(self.slider.value() + 1), "Right"),
            self.slider,
            self.clock,
            self.speed,
        )

    def show_time(self, time_s: float) -> None:
        raise NotImplementedError

    @property
    def time_s(self) -> float:
        return seconds(self.slider.value())

    def entered(self) -> None:
        self.slider.setFocus()

    def leaving(self) -> None:
        self._pause()

    def _toggle(self) -> None:
        if self._timer.isActive():
            self._pause()
            return
        if self.slider.value() == self.slider.maximum():
            self.slider.setValue(self.slider.minimum())
        self._last_tick_s = time.monotonic()
        self._play.setText(tr("Pause"))
        self._timer.start()

    def _pause(self) -> None:
        self._timer.stop()
        self._play.setText(tr("Play"))

    def seek(self, frame: int) -> None:
        self._pause()
        self.slider.setValue(frame)

    def _tick(self) -> None:
        now_s = time.monotonic()
        self._played_s += (now_s - self._last_tick_s) * self.speed.currentData()
        self._last_tick_s = now_s
        self.slider.setValue(frames_in(self._played_s))
        if self.slider.value() == self.slider.maximum():
            self._pause()

    def _show_frame(self, frame: int) -> None:
        if frame != frames_in(self._played_s):
            self._played_s = seconds(frame)
        self.show_time(seconds(frame))
