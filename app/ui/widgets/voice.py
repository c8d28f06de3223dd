"""Speech and chimes. Without a sound device or a voice, the captions are all there is."""

from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
from PySide6.QtCore import QBuffer, QByteArray, QLocale, QObject, Signal
from PySide6.QtWidgets import QApplication

from assessment.language.prompts import Prompts

if TYPE_CHECKING:
    from PySide6.QtMultimedia import QAudioSink
    from PySide6.QtTextToSpeech import QTextToSpeech

Chime = Literal["tick", "go", "right", "wrong", "done"]

_RATE_HZ = 22_050
# Each note's pitch (Hz) and length (s). All lie low, where an older ear still hears well.
_NOTES: dict[Chime, list[tuple[float, float]]] = {
    "tick": [(660, 0.08)],
    "go": [(880, 0.35)],
    "right": [(784, 0.07), (1047, 0.1)],
    "wrong": [(392, 0.15), (330, 0.25)],
    "done": [(523, 0.12), (659, 0.12), (784, 0.25)],
}
_SPEECH_RATE = -0.15  # a little slower than the voice's own


class Voice(QObject):
    captioned = Signal(str)
    chimed = Signal(str)

    def __init__(self, parent: QObject, prompts: Prompts) -> None:
        super().__init__(parent)
        self.prompts = prompts
        self.muted = False
        self._playing: tuple[QAudioSink, QBuffer] | None = None

    @property
    def can_speak(self) -> bool:
        """Whether this computer has a voice for the prompts' language."""
        return self._tuned_speech() is not None

    @property
    def speaking(self) -> bool:
        speech = self._speech
        return speech is not None and speech.state() == speech.State.Speaking

    def say(self, key: str, **values: object) -> str:
        """Speaks a prompt, cutting off the one before, and returns its caption."""
        text = self.prompts.text(key, **values)
        self.captioned.emit(text)
        if not self.muted and (speech := self._tuned_speech()) is not None:
            speech.say(text)
        return text

    def hush(self) -> None:
        if self._speech is not None:
            self._speech.stop()

    def chime(self, kind: Chime) -> None:
        self.chimed.emit(kind)
        if not self.muted and not self._play(_samples(kind)):
            QApplication.beep()

    @cached_property
    def _speech(self) -> "QTextToSpeech | None":
        try:
            from PySide6.QtTextToSpeech import QTextToSpeech
        except ImportError:  # the system's sound libraries are missing
            return None
        for engine in QTextToSpeech.availableEngines():
            if engine != "mock" and (speech := QTextToSpeech(engine, self)).availableLocales():
                speech.setRate(_SPEECH_RATE)
                return speech
        return None

    def _tuned_speech(self) -> "QTextToSpeech | None":
        """A voice of another language would only garble the words."""
        if (speech := self._speech) is None:
            return None
        wanted = QLocale(self.prompts["language.locale"])
        if speech.locale().language() != wanted.language():
            fits = [
                each for each in speech.availableLocales() if each.language() == wanted.language()
            ]
            if not fits:
                return None
            speech.setLocale(wanted if wanted in fits else fits[0])
        return speech

    def _play(self, samples: bytes) -> bool:
        try:
            from PySide6.QtMultimedia import QAudioFormat, QAudioSink, QMediaDevices
        except ImportError:
            return False
        if (device := QMediaDevices.defaultAudioOutput()).isNull():
            return False
        if self._playing is not None:
            self._playing[0].stop()
        sound = QAudioFormat()
        sound.setSampleRate(_RATE_HZ)
        sound.setChannelCount(1)
        sound.setSampleFormat(QAudioFormat.SampleFormat.Int16)
        self._playing = sink, buffer = QAudioSink(device, sound), QBuffer()
        buffer.setData(QByteArray(samples))
        buffer.open(QBuffer.OpenModeFlag.ReadOnly)
        sink.start(buffer)
        return True


def _samples(kind: Chime) -> bytes:
    notes = []
    for pitch_hz, length_s in _NOTES[kind]:
        times_s = np.arange(round(length_s * _RATE_HZ)) / _RATE_HZ
        fade = np.minimum(1, np.minimum(times_s, length_s - times_s) / 0.01)  # no click
        notes.append(0.5 * fade * np.sin(2 * np.pi * pitch_hz * times_s))
    return (np.concatenate(notes) * 32767).astype("<i2").tobytes()
