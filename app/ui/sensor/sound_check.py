"""Whether the window will be able to chime and speak."""

# untranslated: only `kinecog doctor` prints these

from PySide6.QtCore import QCoreApplication

from app.ui.widgets.voice import Voice
from assessment.capture.live import Check
from assessment.language.prompts import Prompts


def check_sound() -> Check:
    """Raises ImportError where Qt's sound libraries do not load."""
    from PySide6.QtMultimedia import QMediaDevices

    application = QCoreApplication.instance() or QCoreApplication(["kinecog"])
    if (device := QMediaDevices.defaultAudioOutput()).isNull():
        remedy = "Connect speakers. Until then, instructions are only shown."
        return Check("sound", "warning", "There is no sound device.", remedy)
    if not Voice(application, Prompts("en")).can_speak:
        remedy = "Install one in the system's speech settings. Until then, there are only chimes."
        return Check("sound", "warning", "There is no voice to speak with.", remedy)
    return Check("sound", "ok", f"Chimes and speech go to {device.description()}.")
