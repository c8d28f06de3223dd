"""`kinecog import-patients`, `export-visit`, `export-bundle` and `import-bundle`."""

import sys
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.cli.progress_bar import progress_bar
from app.cli.root import AsJson, Audience, print_json
from app.cli.sign_in import Demo, signed_in
from app.errors import ClinicError
from app.workflows.exchange.dates import Order

if TYPE_CHECKING:
    from app.clinic.records import Visit
    from app.clinic.store import Clinic
    from app.workflows.exchange.patient_list import Preview

Day = Annotated[
    datetime | None,
    typer.Option("--date", formats=["%Y-%m-%d", "%Y-%m-%d %H:%M"], help="When the visit began."),
]
COMMANDS = typer.Typer()


@COMMANDS.command(rich_help_panel=Audience.CLINIC)
def import_patients(
    file: Annotated[Path, typer.Argument(help="CSV or Excel: name, ID, date of birth, sex.")],
    dates: Annotated[
        Order | None, typer.Option(help="How to read a date that has two meanings.")
    ] = None,
    also: Annotated[
        list[int] | None,
        typer.Option(metavar="LINE", help="Add the possible duplicate on this line all the same."),
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", help="Import; without it, only preview.")] = False,
    demo: Demo = False,
    as_json: AsJson = False,
) -> None:
    """Preview a list of patients, or import it."""
    from app.workflows.exchange.patient_list import import_list, preview_list

    with signed_in(demo=demo) as clinic:
        preview = preview_list(clinic, file, dates)
        if not as_json:
            _print_preview(preview)
        if (question := preview.question) is not None:
            answers = ", or ".join(f"--dates {k} for {day}" for k, day in question.answers.items())
            raise ClinicError(f"{question} Give {answers}.")
        added = import_list(clinic, preview, also or ()) if yes else 0
    advice = "This is a preview. With --yes, the new patients are added."
    print(f"Patients added: {added}" if yes else advice, file=sys.stderr)
    if as_json:
        print_json({"added": added, "rows": _rows(preview), "remarks": preview.remarks})


@COMMANDS.command(rich_help_panel=Audience.CLINIC)
def export_visit(
    patient: Annotated[str, typer.Argument(help="The patient's ID.")],
    day: Day = None,
    fhir: Annotated[Path | None, typer.Option(help="Write a FHIR R4 bundle to this file.")] = None,
    pdf: Annotated[Path | None, typer.Option(help="Write the report to this file.")] = None,
    trc: Annotated[Path | None, typer.Option(help="Write TRC skeletons to this folder.")] = None,
    c3d: Annotated[Path | None, typer.Option(help="Write C3D skeletons to this folder.")] = None,
    mcap: Annotated[Path | None, typer.Option(help="Write the recordings to this folder.")] = None,
    demo: Demo = False,
    as_json: AsJson = False,
) -> None:
    """Export a patient's latest visit, or that of a date, for other programs."""
    from app.clinic.roles import Act
    from app.workflows.exchange.fhir import export_fhir
    from app.workflows.exchange.task_files import Format, export_task_files
    from app.workflows.visit.reports import export_report
    from app.workflows.visit.visits import visit_results

    if not (fhir or pdf or trc or c3d or mcap):
        raise ClinicError("say what to write: --fhir, --pdf, --trc, --c3d or --mcap")
    with signed_in(demo=demo) as clinic, progress_bar("Analysing the visit") as on_progress:
        clinic.require(Act.EXPORT)
        visit, *others = _visits(clinic, patient, day)
        if day and others:
            raise ClinicError(
                f"several visits began that day; give one of: {_times([visit, *others])}"
            )
        results = visit_results(clinic, visit, on_progress)
        written = [path for path in (fhir, pdf) if path]
        if fhir:
            export_fhir(clinic, visit, results, fhir)
        if pdf:
            export_report(clinic, visit, results, pdf)
        folders: dict[Format, Path | None] = {"trc": trc, "c3d": c3d, "mcap": mcap}
        for kind, folder in folders.items():
            written += export_task_files(clinic, visit, results, folder, kind) if folder else []
    if as_json:
        print_json({"visit": visit.started_at.isoformat(), "files": list(map(str, written))})
    else:
        print(f"The visit of {visit.started_at:%Y-%m-%d %H:%M} is in:", *written, sep="\n")


@COMMANDS.command(rich_help_panel=Audience.CLINIC)
def export_bundle(
    out: Annotated[Path, typer.Argument(help="The file to write, such as clinic.kcbundle.")],
    patient: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="Only this patient's visits; else the whole cohort's."),
    ] = None,
    day: Day = None,
    demo: Demo = False,
    as_json: AsJson = False,
) -> None:
    """Write visits to a pseudonymised bundle, for a physician or for pooled training."""
    from app.workflows.exchange.bundle_export import export_cohort, export_visits

    if day and not patient:
        raise ClinicError("--date chooses among one patient's visits; give --patient too")
    with signed_in(demo=demo) as clinic, progress_bar("Writing the bundle") as on_progress:
        if patient:
            visits = dict.fromkeys(v for code in patient for v in _visits(clinic, code, day))
            done = export_visits(clinic, list(visits), out, on_progress)
        else:
            done = export_cohort(clinic, out, on_progress)
    print(done.summary(out), file=sys.stderr)
    if as_json:
        print_json(asdict(done))


@COMMANDS.command(rich_help_panel=Audience.CLINIC)
def import_bundle(
    file: Annotated[Path, typer.Argument(help="A bundle that Kinecog wrote.")],
    demo: Demo = False,
    as_json: AsJson = False,
) -> None:
    """Add the visits of a pseudonymised bundle that are not here yet."""
    from app.workflows.exchange import bundle_import

    with signed_in(demo=demo) as clinic, progress_bar("Importing the bundle") as on_progress:
        added = bundle_import.import_bundle(clinic, file, on_progress)
    if as_json:
        print_json(asdict(added))
    else:
        print(added.summary())


def _visits(clinic: "Clinic", code: str, day: datetime | None) -> list["Visit"]:
    """The newest first."""
    found = [
        each for each in clinic.all_patients() if each.code.casefold() == code.strip().casefold()
    ]
    if not found:
        raise ClinicError(f"no patient has the ID {code}")
    if not (visits := [visit for visit in clinic.visits(found[0].id) if clinic.attempts(visit)]):
        raise ClinicError(f"patient {code} has no visit yet")
    if day is None:
        return visits
    start = f"{day:%Y-%m-%d %H:%M}".removesuffix("00:00")
    if chosen := [v for v in visits if f"{v.started_at:%Y-%m-%d %H:%M}".startswith(start)]:
        return chosen
    raise ClinicError(f"patient {code} has no visit then; theirs began at {_times(visits)}")


def _times(visits: list["Visit"]) -> str:
    return ", ".join(f"'{visit.started_at:%Y-%m-%d %H:%M}'" for visit in visits)


def _rows(preview: "Preview") -> list[dict[str, Any]]:
    return [
        {
            "line": row.line,
            "name": row.patient.name,
            "id": row.patient.code or None,
            "birth_date": born.isoformat() if (born := row.patient.birth_date) else None,
            "sex": row.patient.sex,
            "status": row.status,
            "remark": row.remark or None,
        }
        for row in preview.rows
    ]


def _print_preview(preview: "Preview") -> None:
    from app.cli.printing import print_table
    from app.workflows.exchange.patient_list import PREVIEW_COLUMNS

    print_table([PREVIEW_COLUMNS, *(row.cells() for row in preview.rows)])
    print("", preview.summary(), *preview.remarks, sep="\n")
