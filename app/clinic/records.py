"""What the store keeps."""

from dataclasses import dataclass
from datetime import date, datetime

from assessment.measures.references import Sex


@dataclass(frozen=True)
class Patient:
    name: str
    code: str = ""  # the clinic's own patient number; the store gives one if it is empty
    birth_date: date | None = None
    sex: Sex | None = None
    notes: str = ""
    id: str = ""  # empty until stored

    def age_on(self, day: date) -> int | None:
        if self.birth_date is None:
            return None
        birthday_to_come = (day.month, day.day) < (self.birth_date.month, self.birth_date.day)
        return day.year - self.birth_date.year - birthday_to_come


@dataclass(frozen=True)
class Visit:
    id: str
    patient_id: str
    started_at: datetime  # in the clinic's time, with its offset


@dataclass(frozen=True)
class Attempt:
    """One try at a task: a recording, or the reason why there is none."""

    id: str
    visit_id: str
    task: str
    saved_at: datetime
    skip_reason: str | None
