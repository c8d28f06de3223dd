"""What the window and the shell say of backups."""

from datetime import datetime, timedelta

from app.clinic.backup.backups import Schedule, last_backup, recording_span
from app.clinic.backup.verify import Findings
from app.clinic.store import Clinic
from app.results.text.wording import long_date

_REMIND_AFTER = timedelta(days=7)


def moment(at: datetime) -> str:
    return f"{long_date(at.date())}, {at:%H:%M}"


def reminder(clinic: Clinic, now: datetime | None = None) -> str | None:
    """Once a week has passed with recordings that no backup holds."""
    if (span := recording_span(clinic)) is None:
        return None
    last, now = last_backup(clinic), now or datetime.now().astimezone()
    since = last.made_at if last else span[0]
    if span[1] < since or now - since < _REMIND_AFTER:
        return None
    state = f"was last backed up on {long_date(since.date())}" if last else "has no backup"
    return f"This clinic {state}. Make one under Clinic, Backups."


def schedule_in_words(schedule: Schedule | None) -> str:
    if schedule is None:
        return "No backup is scheduled."
    when = "Every day" if schedule.every_days == 1 else f"Every {schedule.every_days} days"
    kept = "The newest is kept" if schedule.keep == 1 else f"The newest {schedule.keep} are kept"
    return f"{when}, while Kinecog is open, to {schedule.folder}. {kept}."


def damage_in_words(findings: Findings) -> str:
    count = len(findings.problems)
    return (
        f"The clinic's data is damaged ({count} problem{'s' * (count != 1)} found). "
        "Keep all earlier backups: one of them may hold what is lost."
    )
