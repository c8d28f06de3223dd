"""What the window and the shell say of backups."""

from datetime import datetime, timedelta

from app.clinic.backup.backups import Schedule, last_backup, recording_span
from app.clinic.backup.verify import Findings
from app.clinic.store import Clinic
from messages import long_date, msg, plural

_REMIND_AFTER = timedelta(days=7)


def moment(at: datetime) -> str:
    return long_date(at.date()) + f", {at:%H:%M}"


def reminder(clinic: Clinic, now: datetime | None = None) -> str | None:
    """Once a week has passed with recordings that no backup holds."""
    if (span := recording_span(clinic)) is None:
        return None
    last, now = last_backup(clinic), now or datetime.now().astimezone()
    since = last.made_at if last else span[0]
    if span[1] < since or now - since < _REMIND_AFTER:
        return None
    state = msg("This clinic was last backed up on {day}.", long_date(since.date()))
    state = state if last else msg("This clinic has no backup.")
    return state + " " + msg("Make one under Clinic, Backups.")


def schedule_in_words(schedule: Schedule | None) -> str:
    if schedule is None:
        return msg("No backup is scheduled.")
    when = plural("Every day", "Every {count} days", schedule.every_days)
    kept = plural("The newest is kept", "The newest {count} are kept", schedule.keep)
    return msg("{when}, while Kinecog is open, to {folder}. {kept}.", when, schedule.folder, kept)


def damage_in_words(findings: Findings) -> str:
    found = plural("{count} problem", "{count} problems", len(findings.problems))
    return msg(
        "The clinic's data is damaged ({problems} found). Keep all earlier backups: one of them "
        "may hold what is lost.",
        found,
    )
