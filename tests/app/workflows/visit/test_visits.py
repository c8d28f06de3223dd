"""A visit of several actions: the SPPB, the feature table, corrections, and batteries."""

import csv

import pytest

from app.clinic.data.batteries import save_battery
from app.clinic.records import Patient
from app.errors import ClinicError
from app.scoring.features import feature_row
from app.workflows.exchange.feature_table import export_features
from app.workflows.visit import guidance, visits
from app.workflows.visit.export import export_pdf
from app.workflows.visit.review import Review
from assessment.batteries import Battery, shipped_batteries
from assessment.features import feature_definitions
from assessment.measures import corrections
from assessment.tasks import get_task
from tests.support.builders import pdf_pages, simulated

SPPB = ("side-by-side", "semi-tandem", "tandem-stand", "walk-3m", "repeated-stand-up")


def do(clinic, visit, tasks, **changes):
    """A change is a reason to skip a task, or how the person moves in it."""
    for task in tasks:
        change = changes.get(task.replace("-", "_"), {})
        if isinstance(change, str):
            visits.skip_task(clinic, visit, get_task(task), change)
        else:
            clinic.add_recording(visit, task, simulated(task, **change))
    return visits.visit_results(clinic, visit)


@pytest.mark.parametrize(
    ("changes", "points"),
    [
        ({}, [4, 4, 3, 11]),
        ({"tandem_stand": {"hold_s": 5}, "walk_3m": {"step_length_m": 0.32}}, [3, 2, 3, 8]),
        ({"semi_tandem": {"hold_s": 5}, "tandem_stand": "Declined"}, [1, 4, 3, 8]),
        ({"repeated_stand_up": "Unable to do it", "tandem_stand": "Not safe today"}, [2, 4, 0, 6]),
        ({"walk_3m": "No time"}, [4, None, 3, None]),
    ],
)
def test_sppb_points_and_total(clinic, visit, changes, points):
    results = do(clinic, visit, SPPB, **changes)
    assert [measure.value for measure in results.sppb.values()] == points
    assert feature_row(results.tasks).get("sppb.total") == points[-1]


def test_the_sppb_brings_the_fuller_reference_models_into_use(clinic, visit):
    results = do(clinic, visit, [*SPPB, "tug", "natural-walk"])
    assert [each.score.card.name for each in results.scores if each.score] == [
        "falls-full",
        "cognition-full",
    ]


def test_the_feature_table_has_a_row_a_visit_and_no_zero_for_a_skip(clinic, visit, tmp_path):
    do(clinic, visit, ["walk-3m", "stand-up"], stand_up="Pain")
    other = clinic.start_visit(clinic.save_patient(Patient("Test Two", "=1+1")).id)
    do(clinic, other, ["stand-up"])
    assert export_features(clinic, tmp_path / "features.csv").visits == 2
    with (tmp_path / "features.csv").open(encoding="utf-8-sig", newline="") as stream:
        first, second = csv.DictReader(stream)
    assert list(first)[-len(feature_definitions()) :] == list(feature_definitions())
    assert (first["patient"], second["patient"], first["simulated"]) == ("T-1", "'=1+1", "yes")
    assert float(first["walk-3m.step_length.left"]) == pytest.approx(0.55, abs=0.01)
    assert {value for name, value in first.items() if name.startswith("stand-up.")} == {""}


def test_a_correction_is_kept_beside_the_untouched_recording_and_reported(clinic, visit, tmp_path):
    result = do(clinic, visit, ["repeated-stand-up"]).tasks[0]
    visits.note_conditions(clinic, result.attempt, "Rollator", "Pain")
    before = clinic.recording_path(result.attempt).read_bytes()
    review, analysis = Review(clinic, result.attempt, result.analysis), result.analysis
    review.correct(corrections.without(analysis.correction, analysis.events, analysis.events[0]))

    results = visits.visit_results(clinic, visit, known=(result,))
    assert results.tasks[0].analysis.measures["repetitions"].value == 4
    assert clinic.recording_path(result.attempt).read_bytes() == before
    export_pdf(results, tmp_path / "report.pdf")
    said = "Walking aid: Rollator. Stopped: Pain. Corrected by a clinician: rise events edited"
    assert said in pdf_pages(tmp_path / "report.pdf")[0]
    review.undo()
    assert not visits.visit_results(clinic, visit).tasks[0].analysis.correction


def test_the_first_page_holds_the_whole_battery(clinic, visit, tmp_path):
    full = shipped_batteries()[0]
    export_pdf(do(clinic, visit, ["tug", *full.tasks]), tmp_path / "report.pdf")
    first = pdf_pages(tmp_path / "report.pdf")[0]
    assert all(task.title in first for task in full.definitions)
    assert "total 11 points" in first and "(L 1.80, R 1.80)" in first


def test_a_clinic_has_batteries_from_the_window_and_from_files(clinic, home):
    save_battery(clinic, Battery(title=" Falls  clinic", tasks=("nudge", "tug", "nudge")))
    (home / "batteries").mkdir()
    (home / "batteries/hands.toml").write_text('title = "Hands"\ntasks = ["finger-tapping"]')
    *shipped, from_file, own = guidance.batteries(clinic)
    assert [each.title for each in shipped] == [
        "Full motor battery",
        "Quick screen",
        "SPPB",
        "Timed Up and Go",
    ]
    assert (from_file.title, own) == (
        "Hands",
        Battery(title="Falls clinic", tasks=("nudge", "tug")),
    )
    with pytest.raises(ClinicError, match="comes with Kinecog"):
        save_battery(clinic, Battery(title="sppb", tasks=("tug",)))
    (home / "batteries/hands.toml").write_text('title = "Hands"\ntasks = ["clapping"]')
    with pytest.raises(ClinicError, match=r"hands\.toml.*no task 'clapping'"):
        guidance.batteries(clinic)
