"""What is said during a motor task, and when. Everything that is said is also a caption."""

import time

from PySide6.QtCore import QObject, Signal

from app.ui.widgets.voice import Chime, Voice
from assessment.protocols.guided import Phase
from assessment.tasks import Task

_LISTENING_S = 8.0  # at least, since with no voice the clinician reads the instruction out
_REPEAT_ADVICE_S = 6.0
_CHIMES: dict[str, Chime] = {"cue.go": "go", "cue.stop": "done", "cue.hold_on": "wrong"}


class Narrator(QObject):
    captioned = Signal(str)

    def __init__(self, parent: QObject, voice: Voice, task: Task) -> None:
        super().__init__(parent)
        self._voice = voice
        self._instruction = f"instruction.{task.name}"
        self._instructed_s: float | None = None
        self._advised: tuple[str, float] | None = None

    @property
    def instructed(self) -> bool:
        """Whether the patient has had the whole instruction."""
        if self._instructed_s is None or self._voice.speaking:
            return False
        return time.monotonic() - self._instructed_s >= _LISTENING_S

    def instruct(self, *, aloud: bool) -> None:
        self._instructed_s = time.monotonic() if aloud else None
        self.captioned.emit(self._voice.prompts[self._instruction])
        if aloud:
            self._voice.say(self._instruction)

    def follow(self, cues: list[str], problem: str | None, phase: Phase) -> None:
        for cue in cues:
            self._voice.chime(_CHIMES.get(cue, "tick"))
            self.captioned.emit(self._voice.say(cue))
        if phase is not Phase.INSTRUCTION or not self.instructed:
            return
        now_s = time.monotonic()
        advice, since_s = self._advised or (None, now_s)
        if problem and (problem != advice or now_s - since_s >= _REPEAT_ADVICE_S):
            self._advised = problem, now_s
            self.captioned.emit(self._voice.say(problem))
        elif advice and not problem:
            self._advised = None
            self.captioned.emit(self._voice.prompts[self._instruction])
