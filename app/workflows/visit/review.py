"""Correcting an attempt's events. The recording itself is never touched."""

from app.clinic.data.annotations import add_correction
from app.clinic.records import Attempt
from app.clinic.store import Clinic
from assessment.analysis import Analysis, analyze_as
from assessment.measures.trial import Correction


class Review:
    """Each change is stored at once, and can be undone."""

    def __init__(self, clinic: Clinic, attempt: Attempt, analysis: Analysis) -> None:
        self._clinic, self._attempt = clinic, attempt
        self._history = [analysis]

    @property
    def analysis(self) -> Analysis:
        return self._history[-1]

    @property
    def span_s(self) -> tuple[float, float]:
        return self.analysis.correction.trim_s or (0.0, self.analysis.duration_s)

    @property
    def can_undo(self) -> bool:
        return len(self._history) > 1

    def correct(self, correction: Correction) -> None:
        corrected = analyze_as(self.analysis.task, self.analysis.recording, correction)
        add_correction(self._clinic, self._attempt, correction)
        self._history.append(corrected)

    def undo(self) -> None:
        add_correction(self._clinic, self._attempt, self._history[-2].correction)
        self._history.pop()
