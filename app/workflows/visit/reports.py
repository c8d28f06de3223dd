"""The reports of a clinic's visit: drafts, signing, and the patient's page."""

from datetime import datetime
from pathlib import Path

from app.clinic.data import reports as stored
from app.clinic.data.reports import Signature, SignedReport
from app.clinic.records import Visit
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import ClinicError
from app.results.clinic_record import ClinicRecord
from app.results.visit import VisitResults
from app.workflows.visit.export import write_pdf
from app.workflows.visit.history import trends_up_to
from app.workflows.visit.letterhead import printing_of, stationery_of
from app.workflows.visit.visits import visit_results
from assessment.progress import OnProgress, part_of, unwatched
from messages import msg


def current_signature(clinic: Clinic, visit: Visit) -> SignedReport | None:
    """The newest signed report that still shows the visit as it is."""
    return next((each for each in stored.signed_reports(clinic, visit) if each.current), None)


def report_pdf(
    clinic: Clinic, visit: Visit, results: VisitResults, on_progress: OnProgress = unwatched
) -> bytes:
    """The signed report, byte for byte; or a draft, if there is none or the visit has changed."""
    if (signed := current_signature(clinic, visit)) is not None:
        return stored.signed_pdf(clinic, signed)
    return _render(clinic, visit, results, None, on_progress)


def export_report(
    clinic: Clinic,
    visit: Visit,
    results: VisitResults,
    path: Path,
    on_progress: OnProgress = unwatched,
) -> None:
    clinic.authorise(Act.EXPORT, "report", visit)
    write_pdf(report_pdf(clinic, visit, results, on_progress), path)


def export_draft(
    clinic: Clinic,
    visit: Visit,
    results: VisitResults,
    path: Path,
    on_progress: OnProgress = unwatched,
) -> None:
    clinic.authorise(Act.EXPORT, msg("draft report"), visit)
    write_pdf(_render(clinic, visit, results, None, on_progress), path)


def export_signed(clinic: Clinic, visit: Visit, report: SignedReport, path: Path) -> None:
    clinic.authorise(Act.EXPORT, msg("signed report"), visit)
    write_pdf(stored.signed_pdf(clinic, report), path)


def export_patient_page(
    clinic: Clinic,
    visit: Visit,
    results: VisitResults,
    path: Path,
    on_progress: OnProgress = unwatched,
) -> None:
    from app.report.patient_report import render_patient_report

    clinic.authorise(Act.EXPORT, "patient's page", visit)
    stationery = stationery_of(clinic, printing_of(clinic).patient_language)
    record = _record(clinic, visit, results, None, on_progress)
    write_pdf(render_patient_report(results, stationery, record), path)


def sign_report(
    clinic: Clinic, visit: Visit, known: VisitResults, on_progress: OnProgress = unwatched
) -> None:
    """Keeps the report of the visit as it is now, in the operator's name. Earlier ones stay."""
    clinic.require(Act.CHANGE)
    digest = stored.visit_digest(clinic, visit)
    results = visit_results(clinic, visit, part_of(on_progress, 0.0, 0.1), known.tasks)
    if not results.attempted:
        raise ClinicError("This visit has no task yet, so there is nothing to sign.")
    signature = Signature(clinic.operator.name, datetime.now().astimezone().replace(microsecond=0))
    pdf = _render(clinic, visit, results, signature, part_of(on_progress, 0.1, 1.0))
    printing = printing_of(clinic)
    stored.add_signed(clinic, visit, signature, (printing.language, printing.paper), digest, pdf)


def _record(
    clinic: Clinic,
    visit: Visit,
    results: VisitResults,
    signature: Signature | None,
    on_progress: OnProgress,
) -> ClinicRecord:
    trends = trends_up_to(clinic, visit, results, on_progress)
    return ClinicRecord(trends, stored.notes_of(clinic, visit), signature)


def _render(
    clinic: Clinic,
    visit: Visit,
    results: VisitResults,
    signature: Signature | None,
    on_progress: OnProgress,
) -> bytes:
    from app.report.visit_report import render_report

    stationery = stationery_of(clinic, printing_of(clinic).language)
    record = _record(clinic, visit, results, signature, part_of(on_progress, 0.0, 0.6))
    return render_report(results, part_of(on_progress, 0.6, 1.0), stationery, record)
