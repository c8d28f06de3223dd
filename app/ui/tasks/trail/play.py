"""One game in progress: from the device to the rules, and on to the patient's screen and ears."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from app.ui.tasks.trail.game_view import GameView
from app.ui.tasks.trail.patient_window import PatientWindow
from app.ui.widgets.voice import Voice
from assessment.protocols.trail.fingertips import FingertipFeed
from assessment.protocols.trail.game import GameStage, TrailGame

_SILENCE_S = 0.5  # with no frame at all, as from an unplugged sensor
_THANKS_S = 2.5


class Play(QObject):
    over = Signal()

    def __init__(
        self,
        owner: QWidget,
        game: TrailGame,
        feed: FingertipFeed | None,
        mirror: GameView,
        voice: Voice,
        clock: Callable[[], float],
    ) -> None:
        """With no `feed`, the game is played by mouse or touch. `mirror` is the clinician's."""
        super().__init__(owner)
        self.game = game
        self.window = PatientWindow(voice.prompts, game.setup.device)
        self._feed, self._voice, self._clock = feed, voice, clock
        self._views = (self.window, mirror)
        self._heard: tuple[float, float] | None = None  # the last frame, on our clock and its own
        self._closes_s: float | None = None
        self.window.footnote = "Simulated" if feed and feed.source.origin.simulated else ""
        self.window.pointed.connect(self.advance)
        self.window.stop_asked.connect(self.stop)
        for view in self._views:
            view.game = game
        self.window.open_for(owner)
        self._present()

    def advance(self) -> None:
        now_s, before_s = self._clock(), self.game.time_s
        if self._closes_s is not None:
            if now_s >= self._closes_s:
                self.window.hide()
            return
        if self._feed is None:
            self.game.see_pointer(now_s, self.window.pointer)
        else:
            self._follow(self._feed, now_s)
        if self.game.time_s != before_s or self.game.cues:
            self._present()

    def stop(self) -> None:
        self.window.hide()
        if self._closes_s is None:
            self.game.stop()
            self._present()

    def close(self) -> None:
        self.window.hide()
        self.window.deleteLater()
        self.deleteLater()

    def _follow(self, feed: FingertipFeed, now_s: float) -> None:
        for time_s, tip_m in feed.poll(self.game.setup.hand):
            self.game.see_fingertip(time_s, tip_m)
            self._heard = now_s, time_s
        if feed.source.exhausted:
            self.game.stop()
        elif self._heard and (silent_s := now_s - self._heard[0] - _SILENCE_S) > 0:
            self.game.see_fingertip(self._heard[1] + silent_s, None)

    def _present(self) -> None:
        while self.game.cues:
            cue = self.game.cues.popleft()
            if cue.chime:
                self._voice.chime(cue.chime)
            if cue.prompt:
                caption = self._voice.say(f"trail.{cue.prompt}", **cue.values)
                for view in self._views:
                    view.caption = caption
        for view in self._views:
            view.update()
        if self.game.stage is GameStage.OVER:
            self._closes_s = self._clock() + _THANKS_S
            self.over.emit()
