"""The menus' entries for importing and exporting."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QFileDialog, QWidget

from app.clinic.records import Visit
from app.clinic.roles import Act
from app.results.visit import VisitResults
from app.ui.exchange.patient_list_page import PatientListPage
from app.ui.page import Page
from app.ui.widgets import dialogs
from app.ui.widgets.basics import MenuItems, check_box, choice
from app.ui.widgets.jobs import Work
from app.ui.widgets.language import shown, tr
from app.workflows.exchange import bundle, bundle_export, bundle_import
from app.workflows.exchange.feature_table import export_features
from app.workflows.exchange.fhir import export_fhir
from app.workflows.exchange.task_files import Format, export_task_files
from app.workflows.visit.export import report_file_name
from messages import msg

_TABLES = msg("Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)")
_BUNDLES = msg("Kinecog bundles (*{suffix});;All files (*)", bundle.SUFFIX)


def clinic_items(page: Page) -> MenuItems:
    return {
        tr("Import a patient list…"): partial(_import_patients, page),
        tr("Import a bundle…"): partial(_import_bundle, page),
        tr("Export the cohort…"): partial(_export_cohort, page),
    }


def ask_visit_export(page: Page, visit: Visit, results: VisitResults | None) -> None:
    clinic = page.shell.clinic
    if not page.shell.allows(Act.EXPORT):
        return
    if results is None or not results.attempted:
        page.shell.notify(tr("This visit has no results to export yet."), "neutral")
        return
    all_visits = clinic.visits(visit.patient_id)
    choices = {
        tr("FHIR R4 bundle with the report, for a health record"): partial(
            _fhir, page, visit, results
        ),
        tr("Pseudonymised bundle of this visit, for another Kinecog"): partial(
            _bundle, page, [visit]
        ),
        tr("Pseudonymised bundle of all this patient's visits"): partial(_bundle, page, all_visits),
        tr("Skeletons as TRC, for OpenSim"): partial(_task_files, page, visit, results, "trc"),
        tr("Skeletons as C3D"): partial(_task_files, page, visit, results, "c3d"),
        tr("Recordings as MCAP, whole"): partial(_task_files, page, visit, results, "mcap"),
    }
    actions = list(choices.values())
    dialogs.ask_choice(
        page, tr("Export the visit"), list(choices), tr("Export"), lambda k: actions[k]()
    )


def _import_patients(page: Page) -> None:
    if not page.shell.allows(Act.CHANGE):
        return
    if name := QFileDialog.getOpenFileName(page, tr("Choose a list of patients"), "", _TABLES)[0]:
        PatientListPage.open_for(page.shell, Path(name))


def _import_bundle(page: Page) -> None:
    def show(added: bundle_import.BundleImport) -> None:
        page.entered()
        page.shell.notify(added.summary(), "doubtful" if added.differing else "good")

    if not page.shell.allows(Act.CHANGE):
        return
    if name := QFileDialog.getOpenFileName(page, tr("Choose a bundle"), "", shown(_BUNDLES))[0]:
        work = partial(bundle_import.import_bundle, page.shell.clinic, Path(name))
        page.shell.jobs.run(tr("Importing the bundle"), work, show)


def _export_cohort(page: Page) -> None:
    if not page.shell.allows(Act.EXPORT_COHORT):
        return
    kinds = {
        ".xlsx": tr("Excel workbook, with a data dictionary"),
        ".csv": tr("CSV table, with a data dictionary"),
        bundle.SUFFIX: tr("Pseudonymised bundle of recordings, for pooled training"),
    }
    clinic, kind = page.shell.clinic, choice(kinds)
    names = check_box("Add the patients' names to their IDs", False)

    def offer_names() -> None:
        names.setEnabled(kind.currentData() != bundle.SUFFIX and clinic.operator.may(Act.EXPORT))
        names.setChecked(names.isChecked() and names.isEnabled())

    def export() -> None:
        suffix = kind.currentData()
        if not (
            path := dialogs.ask_save_file(page, tr("Save the cohort"), f"kinecog-cohort{suffix}")
        ):
            return
        if suffix == bundle.SUFFIX:
            _write_bundle(page, path, partial(bundle_export.export_cohort, clinic, path))
        else:
            work = partial(export_features, clinic, path, names=names.isChecked())
            _run(page, tr("Measuring every visit"), work, lambda done: done.summary(path))

    kind.currentIndexChanged.connect(offer_names)
    offer_names()
    fields: dict[str, QWidget] = {tr("Format"): kind, tr("Names"): names}
    dialogs.Form(page, tr("Export the cohort"), fields, tr("Export"), export).open()


def _fhir(page: Page, visit: Visit, results: VisitResults) -> None:
    suggestion = report_file_name(results).removesuffix(".pdf") + "-fhir.json"
    if path := dialogs.ask_save_file(page, tr("Save the FHIR bundle"), suggestion):
        work = partial(export_fhir, page.shell.clinic, visit, results, path)
        _run(
            page,
            tr("Writing the FHIR bundle"),
            work,
            lambda _: tr("The visit is saved as {path}", path),
        )


def _bundle(page: Page, visits: list[Visit]) -> None:
    suggestion = f"kinecog-{bundle.pseudonym_code(visits[0].patient_id)}{bundle.SUFFIX}"
    if path := dialogs.ask_save_file(page, tr("Save the bundle"), suggestion):
        work = partial(bundle_export.export_visits, page.shell.clinic, visits, path)
        _write_bundle(page, path, work)


def _write_bundle(page: Page, path: Path, work: Work) -> None:
    def show(done: bundle_export.BundleExport) -> None:
        page.shell.notify(done.summary(path), "doubtful" if done.unreadable else "good")

    page.shell.jobs.run(tr("Writing the bundle"), work, show)


def _task_files(page: Page, visit: Visit, results: VisitResults, kind: Format) -> None:
    if folder := QFileDialog.getExistingDirectory(page, tr("Choose a folder for the files")):
        work = partial(export_task_files, page.shell.clinic, visit, results, Path(folder), kind)
        _run(
            page,
            tr("Writing the files"),
            work,
            lambda p: tr("Files saved in {folder}: {count}", folder, len(p)),
        )


def _run(page: Page, title: str, work: Work, summary: Callable[[Any], str]) -> None:
    page.shell.jobs.run(title, work, lambda done: page.shell.notify(summary(done), "good"))
