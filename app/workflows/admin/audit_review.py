"""An administrator's look at the audit log."""

from dataclasses import dataclass

from app.clinic import audit
from app.clinic.records import Patient
from app.clinic.roles import Act
from app.clinic.store import Clinic
from messages import msg


@dataclass(frozen=True)
class AuditReview:
    entries: list[audit.AuditEntry]  # the newest first
    problems: list[str]  # of the whole log
    seal: str


def review_log(
    clinic: Clinic,
    patient: Patient | None = None,
    limit: int | None = None,
    earlier_seal: str | None = None,
) -> AuditReview:
    clinic.authorise(Act.MANAGE, msg("audit log read"))
    problems = audit.check(clinic)
    if earlier_seal is not None and not audit.holds_seal(clinic, earlier_seal):
        problems.append(
            msg("The log does not hold that seal: it was rewritten, or replaced by an older copy.")
        )
    entries = audit.entries(clinic, patient.id if patient else None, -1 if limit is None else limit)
    return AuditReview(entries, problems, audit.seal(clinic))
