import json
import re
import zipfile
from contextlib import ExitStack, closing
from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pytest

from app.clinic.data import annotations, consents, labels
from app.clinic.records import Patient
from app.clinic.roles import Operator, Role
from app.clinic.security import accounts
from app.errors import Cancelled, ClinicError
from app.scoring.features import feature_row
from app.workflows.exchange.bundle_export import export_cohort, export_visits
from app.workflows.exchange.bundle_import import BundleImport, import_bundle
from app.workflows.exchange.feature_table import export_features
from app.workflows.visit import visits
from assessment.measures.trial import Correction
from assessment.recording.recording import DepthStream, Stream
from assessment.tasks import get_task
from tests.support.builders import ADMINISTRATOR, simulated
from tests.support.folders import FORMATS

RELEASED = FORMATS / "bundle-v1.kcbundle"
SECRET = "Zyxwv"
TRIM = Correction(trim_s=(0.2, 16.0))
DEPTH_MM = np.arange(48, dtype=np.uint16).reshape(6, 8)


@pytest.fixture
def elsewhere(tmp_path):
    with ExitStack() as stack:

        def another(name="elsewhere"):
            return stack.enter_context(closing(accounts.set_up(tmp_path / name, ADMINISTRATOR)))

        yield another


def at(*day):
    return datetime(*day, 9, 30).astimezone()


def fill(clinic):
    """A patient whose name is in every place where somebody can type."""
    patient = Patient(f"Test {SECRET}", f"{SECRET}-1", date(1944, 3, 27), "female", SECRET)
    patient = clinic.save_patient(patient)
    visit, tug = clinic.start_visit(patient.id, at(2024, 3, 26)), simulated()
    notes = (f"“{SECRET}” is taken to be left.", f"Left out: {SECRET}.png", "Rate 29.9 Hz.")
    tug = replace(
        tug,
        origin=replace(tug.origin, notes=notes),
        colour=Stream(tug.times_s[:1], lambda _: SECRET.encode()),
        depth=DepthStream(tug.times_s[:1], lambda _: DEPTH_MM),
    )
    attempt = clinic.add_recording(visit, "tug", tug)
    annotations.add_correction(clinic, attempt, TRIM)
    visits.note_conditions(clinic, attempt, "Stick", f"{SECRET} felt dizzy")
    visits.skip_task(clinic, visit, get_task("stand-up"), f"{SECRET} declined")
    visits.skip_task(clinic, visit, get_task("repeated-stand-up"), "Unable to do it")
    fell = labels.add_label(clinic, "Fell")
    labels.set_labels(clinic, [(visit, "mmse", 27), (visit, fell.name, 1)])
    return visit


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(manifest, members)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in {**members, "manifest.json": json.dumps(manifest)}.items():
            archive.writestr(name, content)


def test_a_bundle_carries_what_training_needs_and_nothing_that_names(clinic, elsewhere, tmp_path):
    visit, path, other = fill(clinic), tmp_path / "b.kcbundle", elsewhere()
    done = export_cohort(clinic, path)
    assert import_bundle(other, path) == BundleImport(1, 1, 3, 1, 2)
    with zipfile.ZipFile(path) as archive:
        text = archive.read("manifest.json").decode() + " ".join(archive.namelist())
    assert not any(secret in text for secret in (SECRET, visit.id, visit.patient_id))
    assert not re.search(r"\b1944(0327)?\b", text)  # the random ids hold those digits by chance

    (arrived,) = other.all_visits()
    here, there = visits.visit_results(clinic, visit), visits.visit_results(other, arrived)
    assert feature_row(there.tasks) == feature_row(here.tasks) != {}
    subject = there.subject
    assert (subject.age_years, subject.sex, subject.birth_date) == (79, "female", None)
    assert done.pseudonyms == {f"{SECRET}-1": subject.code}
    assert sorted(labels.visit_labels(other, arrived).values()) == [1, 27]
    tug = there.of(get_task("tug"))
    assert (tug.analysis.correction, tug.analysis.simulated) == (TRIM, True)
    assert tug.conditions == annotations.Conditions("Stick", "Another reason")
    assert there.of(get_task("repeated-stand-up")).conditions.unable
    recording = tug.analysis.recording
    assert recording.colour is None and SECRET not in repr(recording.origin)
    assert "Rate 29.9 Hz." in recording.origin.notes
    np.testing.assert_array_equal(recording.depth.image_mm(0), DEPTH_MM)


def test_nothing_is_added_twice_by_whatever_way_it_comes(clinic, elsewhere, tmp_path):
    first, onward, pool, third = tmp_path / "1", tmp_path / "2", elsewhere(), elsewhere("third")
    fill(clinic)
    export_cohort(clinic, first)
    import_bundle(pool, first)
    export_cohort(pool, onward)
    import_bundle(third, onward)
    for receiver, path in ((pool, first), (third, first), (clinic, first), (clinic, onward)):
        assert import_bundle(receiver, path) == BundleImport()
        assert len(receiver.all_patients()) == len(list(receiver.folder.glob("recordings/*"))) == 1


def test_a_later_bundle_adds_what_is_new_and_ages_stay_right(clinic, elsewhere, tmp_path):
    visit, path, other = fill(clinic), tmp_path / "b", elsewhere()
    export_cohort(clinic, path)
    import_bundle(other, path)
    later = clinic.start_visit(visit.patient_id, at(2024, 3, 27))
    visits.skip_task(clinic, later, get_task("tug"), "Pain")
    export_visits(clinic, [later], path)
    assert import_bundle(other, path) == BundleImport(visits=1, attempts=1)
    (patient,) = other.all_patients()
    assert [patient.age_on(each.started_at.date()) for each in other.all_visits()] == [79, 80]

    labels.set_labels(clinic, [(visit, "stroke", 1), (visit, "mmse", 20)])
    export_cohort(clinic, path)
    assert import_bundle(other, path) == BundleImport(labels=1, differing=1)
    assert list(labels.label_values(other, "mmse").values()) == [27]


def test_two_clinics_pool_under_one_label_and_a_refusal_follows(clinic, elsewhere, tmp_path):
    second, pool, path = elsewhere("second"), elsewhere("pool"), tmp_path / "b"
    for sender in (second, clinic):
        visit = fill(sender)
        export_cohort(sender, path)
        import_bundle(pool, path)
    (fell,) = labels.own_labels(pool)
    assert len(pool.all_patients()) == len(labels.label_values(pool, fell.name)) == 2

    consents.withdraw_consent(clinic, visit.patient_id, "research")
    with pytest.raises(ClinicError, match="no visit"):
        export_cohort(clinic, path)
    export_visits(clinic, [visit], path)
    assert import_bundle(pool, path) == BundleImport(refusals=1)
    assert export_features(pool, tmp_path / "all.csv").visits == 1


def first_visit(manifest):
    return manifest["patients"][0]["visits"][0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda m, _: m.update(format_version=2), "newer Kinecog"),
        (lambda m, _: m.pop("format"), "not a Kinecog bundle"),
        (lambda m, _: first_visit(m)["attempts"][0].update(id="../../x"), "attempts.0.id"),
        (lambda m, _: first_visit(m)["attempts"][0].update(task="dance"), "dance"),
        (lambda m, _: first_visit(m)["labels"].update(mmse=99), "MMSE must be"),
        (lambda m, _: m["patients"].append(m["patients"][0]), "the same id"),
        (lambda _, files: files.clear(), "lacks recordings/"),
        (lambda _, files: files.update(dict.fromkeys(files, b"text")), "recording"),
    ],
)
def test_a_faulty_bundle_adds_nothing(elsewhere, tmp_path, change, cause):
    path, other = tmp_path / "b.kcbundle", elsewhere()
    path.write_bytes(RELEASED.read_bytes())
    rewritten(path, change)
    with pytest.raises(ClinicError, match=f"b.kcbundle: nothing was imported: .*{cause}"):
        import_bundle(other, path)
    assert (other.all_patients(), labels.own_labels(other)) == ([], [])
    assert not list(other.folder.glob("recordings/*"))


def test_a_cancelled_import_leaves_nothing(clinic):
    def cancel_at_the_end(share):
        if share == 1:
            raise Cancelled

    with pytest.raises(Cancelled):
        import_bundle(clinic, RELEASED, cancel_at_the_end)
    assert not clinic.all_visits() and not list(clinic.folder.glob("recordings/*"))


def test_an_unreadable_recording_is_named_and_the_rest_travels(clinic, elsewhere, tmp_path):
    visit = fill(clinic)
    clinic.recordings.remove(clinic.attempts(visit)["tug"][0].id)
    done = export_cohort(clinic, tmp_path / "b")
    assert done.unreadable == (f"{get_task('tug').title} of {SECRET}-1, 2024-03-26",)
    assert import_bundle(elsewhere(), tmp_path / "b").attempts == 2


def test_roles_are_checked(clinic, visit, tmp_path):
    clinic.operator = Operator("Test", Role.CLINICIAN)
    for export in (export_cohort, export_features):
        with pytest.raises(ClinicError, match="may not export a cohort"):
            export(clinic, tmp_path / "b")
    clinic.operator = Operator("Test", Role.RESEARCHER)
    for refused in (
        lambda: export_visits(clinic, [visit], tmp_path / "b"),
        lambda: export_features(clinic, tmp_path / "b", names=True),
        lambda: import_bundle(clinic, RELEASED),
    ):
        with pytest.raises(ClinicError, match="researcher may not"):
            refused()
    assert not (tmp_path / "b").exists()


def test_a_bundle_of_version_1_still_imports(clinic):
    assert import_bundle(clinic, RELEASED) == BundleImport(1, 1, 3, 1, 2)
    results = visits.visit_results(clinic, *clinic.all_visits())
    assert (results.day, results.subject.age_years) == (date(2024, 3, 26), 79)
    assert feature_row(results.tasks)["tug.total_time"] == pytest.approx(13.5, abs=0.1)
