"""The cohort as a table: one row for each visit, with its labels and the feature bank."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from app.clinic.data.consents import refusals
from app.clinic.data.labels import BUILT_IN_LABELS, Label, all_labels, visit_labels
from app.clinic.records import Visit
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.scoring.features import feature_row
from app.workflows.exchange.tables import (
    Cell,
    DictionaryLine,
    is_workbook,
    write_dictionary,
    write_table,
)
from app.workflows.visit.visits import attempt_result
from assessment.features import Feature, feature_definitions
from assessment.measures.definitions import measure_definitions
from assessment.progress import OnProgress, unwatched
from assessment.quality import Verdict
from messages import msg

YES_OR_NO = msg("yes or no")
# untranslated: for analysis scripts
SIMULATED = DictionaryLine(
    "simulated", YES_OR_NO, "", "Simulated", "Not recorded from a real person."
)

# untranslated: for analysis scripts
_NAME = DictionaryLine("name", "text", "", "The patient's name")
# untranslated: for analysis scripts
_ABOUT = (
    DictionaryLine(
        "patient", "text", "", "The patient's ID", "A patient has one row for each visit."
    ),
    DictionaryLine("visit_date", "date", "", "Date of the visit", "Year-month-day."),
    DictionaryLine("age_years", "number", "years", "Age at the visit", "Completed years."),
    DictionaryLine("sex", "female or male", "", "Sex"),
    SIMULATED,
    DictionaryLine(
        "corrected",
        YES_OR_NO,
        "",
        "Corrected",
        "A clinician edited or trimmed a recording.",
    ),
    DictionaryLine("walking_aid", "text", "", "Walking aids", "All that were used in the visit."),
    DictionaryLine("doubtful", "text", "", "Tasks whose recording is doubtful"),
    DictionaryLine(
        "not_measured",
        "text",
        "",
        "Tasks that were skipped, unusable or unreadable",
        "An empty cell in any column means not known or not measured, never 0. A value that "
        "carries a warning in the report is left empty too.",
    ),
)
# untranslated: for analysis scripts
_FAMILIES = {
    "time": "A statistic of the signal over time",
    "frequency": "A spectral statistic",
}


@dataclass(frozen=True)
class CohortExport:
    visits: int
    refused: int  # patients who are left out, since they said no to research
    dictionary: Path | None  # a workbook holds its own

    def summary(self, path: Path) -> str:
        where = self.dictionary.name if self.dictionary else msg("its second sheet")
        refused = msg("Patients left out for refusing research: {refused}.", self.refused)
        return msg(
            "Visits written to {path}: {visits}. The data dictionary is {where}.",
            path,
            self.visits,
            where,
        ) + (" " + refused if self.refused else "")


def export_features(
    clinic: Clinic, path: Path, on_progress: OnProgress = unwatched, *, names: bool = False
) -> CohortExport:
    """CSV or Excel, by the path's ending. Without `names`, a patient appears by their ID alone."""
    dictionary = None if is_workbook(path) else path.parent / f"{path.stem}-dictionary.csv"
    if names:
        clinic.require(Act.EXPORT)
    clinic.authorise(
        Act.EXPORT_COHORT, msg("cohort table") + (msg(", with names") if names else "")
    )
    refused = refusals(clinic, "research")
    visits = [v for v in clinic.all_visits() if v.patient_id not in refused and clinic.attempts(v)]
    columns = [
        *((_ABOUT[0], _NAME, *_ABOUT[1:]) if names else _ABOUT),
        *map(_label_column, all_labels(clinic).values()),
        *map(_feature_column, feature_definitions().values()),
    ]
    write_table(path, columns, _rows(clinic, visits, on_progress))
    if dictionary is not None:
        write_dictionary(dictionary, columns)
    return CohortExport(len(visits), len(refused), dictionary)


def measure_column(name: str, label: str, measure: str) -> DictionaryLine:
    about = measure_definitions()[measure]
    details = (about.definition, about.worse, about.trust, about.revision)
    return DictionaryLine(name, "number", about.unit, label, *details)


def yes_or_no(flag: object) -> str:
    return "yes" if flag else "no"


def _rows(
    clinic: Clinic, visits: list[Visit], on_progress: OnProgress
) -> Iterator[dict[str, Cell]]:
    labels = all_labels(clinic)
    for index, visit in enumerate(visits):
        on_progress(index / len(visits))
        results = [attempt_result(clinic, tries[0]) for tries in clinic.attempts(visit).values()]
        analyses = [result.analysis for result in results if result.analysis]
        verdicts = {analysis.task.name: analysis.quality.verdict for analysis in analyses}
        tasks = sorted(result.task.name for result in results)
        patient, day = clinic.patient(visit.patient_id), visit.started_at.date()
        yield {
            "patient": patient.code,
            "name": patient.name,
            "visit_date": day,
            "age_years": patient.age_on(day),
            "sex": patient.sex,
            "simulated": yes_or_no(any(analysis.simulated for analysis in analyses)),
            "corrected": yes_or_no(any(analysis.correction for analysis in analyses)),
            "walking_aid": "; ".join(sorted({r.conditions.aid or "" for r in results} - {""})),
            "doubtful": "; ".join(t for t in tasks if verdicts.get(t) is Verdict.DOUBTFUL),
            "not_measured": "; ".join(
                t for t in tasks if verdicts.get(t) in (None, Verdict.UNUSABLE)
            ),
            **{
                _label_column(labels[name]).name: value if labels[name].bounds else yes_or_no(value)
                for name, value in visit_labels(clinic, visit).items()
            },
            **feature_row(results),
        }


def _label_column(label: Label) -> DictionaryLine:
    name = f"label.{label.name}" if label in BUILT_IN_LABELS else f"label.own.{label.title}"
    kind = "number" if label.bounds else YES_OR_NO
    # untranslated: for analysis scripts
    return DictionaryLine(
        name, kind, "", label.title, "Entered by the clinic; not measured by Kinecog."
    )


def _feature_column(feature: Feature) -> DictionaryLine:
    task, measure, *_ = feature.name.split(".")
    if feature.family == "motor":
        known_as = f"sppb_{measure}" if task == "sppb" else measure
        return measure_column(feature.name, feature.label, known_as)
    # untranslated: for analysis scripts
    definition = f"{_FAMILIES[feature.family]}, taken while the task is being done."
    return DictionaryLine(
        feature.name, "number", feature.unit, feature.label, definition, revision=feature.revision
    )
