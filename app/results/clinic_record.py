"""What a clinic's report has beyond the results of the visit itself."""

from dataclasses import dataclass

from app.clinic.data.reports import Notes, Signature
from app.results.trends.trend import Trend


@dataclass(frozen=True)
class ClinicRecord:
    trends: tuple[Trend, ...]  # of what this visit has, up to this visit
    notes: Notes
    signature: Signature | None = None
