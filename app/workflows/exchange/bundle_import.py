"""Importing a bundle: what is new, all of it or nothing."""

import shutil
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from datetime import date, timedelta
from itertools import count
from pathlib import Path

from app.clinic.data import annotations, consents, labels, received
from app.clinic.data.annotations import Conditions
from app.clinic.data.batteries import set_visit_battery
from app.clinic.data.received import is_pseudonym
from app.clinic.records import Attempt, Patient, Visit
from app.clinic.roles import Act
from app.clinic.storage.archive import Archive
from app.clinic.store import Clinic
from app.errors import ClinicError
from app.workflows.exchange import bundle
from app.workflows.exchange.bundle import pseudonym_of
from assessment.batteries import Battery
from assessment.errors import InputError
from assessment.progress import OnProgress, unwatched
from assessment.tasks import all_tasks
from messages import joined, labelled, msg

_NOTES = msg(
    "Received in a pseudonymised bundle, which holds ages but no date of birth. The date kept here "
    "only stands in for the age at each visit."
)
_EARLIEST_BIRTH = date(1900, 1, 1)


@dataclass
class BundleImport:
    """What was added."""

    patients: int = 0
    visits: int = 0
    attempts: int = 0
    corrections: int = 0
    labels: int = 0
    refusals: int = 0  # of research
    differing: int = 0  # labels, and visits' patients, that are otherwise here and stay so

    def summary(self) -> str:
        titles = {"attempts": "tasks", "refusals": msg("refusals of research")}
        added = {titles.get(k, k): n for k, n in asdict(self).items() if n and k != "differing"}
        counts = joined(", ", (labelled(msg(title), str(count)) for title, count in added.items()))
        text = (
            msg("Added {counts}.", counts)
            if added
            else msg("Nothing was added: all of it is here already.")
        )
        if self.differing:
            text += msg(
                " Labels that have another value here, or visits another patient, and were left as "
                "they are: {differing}.",
                self.differing,
            )
        return text


def import_bundle(clinic: Clinic, path: Path, on_progress: OnProgress = unwatched) -> BundleImport:
    clinic.require(Act.CHANGE)
    with clinic.recordings.filing():
        return _import(clinic, path, on_progress)


def _import(clinic: Clinic, path: Path, on_progress: OnProgress) -> BundleImport:
    stored: list[str] = []
    try:
        with path.open("rb") as stream, Archive(stream) as archive:
            manifest = bundle.read_manifest(archive)
            _check_known(manifest)
            # The files first: a crash leaves spare ones, which the next import replaces.
            wanted = _Filing(clinic, manifest).new_recordings()
            for index, attempt in enumerate(wanted):
                on_progress(index / len(wanted))
                stored.append(attempt.id)
                _store_recording(clinic, archive, attempt)
        on_progress(1.0)
        with clinic.audited(Act.CHANGE, msg("pseudonymised bundle imported")):
            return _Filing(clinic, manifest).file()
    except OSError as error:
        raise ClinicError("{path}: nothing was imported ({cause})", path, error.strerror) from error
    except (ClinicError, InputError) as error:
        raise ClinicError("{name}: nothing was imported: {cause}", path.name, error) from error
    finally:
        for attempt_id in stored:
            if not received.has_attempt(clinic, attempt_id):
                clinic.recordings.remove(attempt_id)


def _check_known(manifest: bundle.BundleManifest) -> None:
    tasks = {attempt.task for attempt in manifest.attempts}
    tasks.update(task for visit in manifest.visits for task in visit.battery_tasks)
    names = {name for visit in manifest.visits for name in visit.labels}
    names -= {label.name for label in manifest.labels} | {e.name for e in labels.BUILT_IN_LABELS}
    for unknown in sorted(tasks - {task.name for task in all_tasks()} | names):
        raise ClinicError(
            "this Kinecog knows no task or label {unknown!r}; update it", unknown[:60]
        )


def _store_recording(clinic: Clinic, archive: Archive, attempt: bundle.BundledAttempt) -> None:
    files = clinic.recordings
    files.remove(attempt.id)
    with archive.open(attempt.member) as member, files.create(attempt.id) as file:
        shutil.copyfileobj(member, file)
        files.sync(file)
    if files.read(attempt.id).colour is not None:
        raise ClinicError("a recording holds colour video, which no bundle may")


class _Filing:
    """Adds what the clinic lacks. It knows its own records too, when they come back."""

    def __init__(self, clinic: Clinic, manifest: bundle.BundleManifest) -> None:
        self._clinic, self._manifest = clinic, manifest
        self._patients = {pseudonym_of(each.id): each for each in clinic.all_patients()}
        self._visits = {pseudonym_of(each.id): each for each in clinic.all_visits()}
        self._label_names: dict[str, str] = {}
        self._added = BundleImport()

    def new_recordings(self) -> list[bundle.BundledAttempt]:
        return [
            attempt
            for visit in self._manifest.visits
            for known in [self._attempts_of(visit)]
            for attempt in visit.attempts
            if attempt.skip_reason is None
            and attempt.id not in known
            and not received.has_attempt(self._clinic, attempt.id)
        ]

    def file(self) -> BundleImport:
        self._label_names = {each.name: self._own_label(each) for each in self._manifest.labels}
        for patient in self._manifest.patients:
            # With no new visit, a patient who has been merged into another stays so.
            if any(visit.id not in self._visits for visit in patient.visits):
                self._file_patient(patient)
            for visit in patient.visits:
                self._file_visit(patient, visit)
        refused = consents.refusals(self._clinic, "research")
        for pseudonym in set(self._manifest.refused_research) & self._patients.keys():
            # The clinic that sees the patient has the last word on their consent.
            if self._patients[pseudonym].id == pseudonym and pseudonym not in refused:
                consents.withdraw_consent(self._clinic, pseudonym, "research")
                self._added.refusals += 1
        return self._added

    def _attempts_of(self, bundled: bundle.BundledVisit) -> dict[str, Attempt]:
        visit = self._visits.get(bundled.id)
        by_task = self._clinic.attempts(visit) if visit else {}
        return {pseudonym_of(each.id): each for tries in by_task.values() for each in tries}

    def _own_label(self, bundled: bundle.BundledLabel) -> str:
        """Its name here. Two clinics' labels are one if their titles and cut-offs agree."""
        known = labels.all_labels(self._clinic)
        if bundled.name in known:
            return bundled.name
        by_title = {label.title.casefold(): label for label in known.values()}
        cut_offs = (bundled.at_most, bundled.at_least)
        for number in count(1):
            title = bundled.title + f" ({number})" * (number > 1)
            if (same := by_title.get(title.casefold())) is None:
                break
            if same not in labels.BUILT_IN_LABELS and (same.at_most, same.at_least) == cut_offs:
                return same.name
        received.define_label(self._clinic, labels.Label(bundled.name, title, None, (), *cut_offs))
        return bundled.name

    def _file_patient(self, bundled: bundle.BundledPatient) -> None:
        if (patient := self._patients.get(bundled.id)) is None:
            code = bundle.pseudonym_code(bundled.id)
            patient = Patient(
                msg("Pseudonym {code}", code), code, None, bundled.sex, _NOTES, bundled.id
            )
            self._added.patients += 1
        if is_pseudonym(patient.id):
            days = [visit.started_at.date() for visit in self._clinic.visits(patient.id)]
            earlier = [(day, patient.age_on(day)) for day in days]
            ages = [(visit.started_at.date(), visit.age_years) for visit in bundled.visits]
            born = _stand_in_birth(earlier + ages) or _stand_in_birth(ages) or patient.birth_date
            patient = replace(patient, birth_date=born, sex=patient.sex or bundled.sex)
            self._patients[bundled.id] = self._clinic.save_patient(patient)

    def _file_visit(self, patient: bundle.BundledPatient, bundled: bundle.BundledVisit) -> None:
        clinic, known, holder = (
            self._clinic,
            self._attempts_of(bundled),
            self._patients.get(patient.id),
        )
        if (visit := self._visits.get(bundled.id)) is None:
            visit = Visit(bundled.id, self._patients[patient.id].id, bundled.started_at)
            received.add_visit(clinic, visit)
            if bundled.battery_title and bundled.battery_tasks:
                battery = Battery(title=bundled.battery_title, tasks=bundled.battery_tasks)
                set_visit_battery(clinic, visit, battery)
            self._added.visits += 1
        elif holder is None or holder.id != visit.patient_id:
            self._added.differing += 1
        for attempt in bundled.attempts:
            self._correct(known.get(attempt.id) or self._file_attempt(visit, attempt), attempt)
        here = labels.visit_labels(clinic, visit)
        sent = {self._label_names.get(name, name): value for name, value in bundled.labels.items()}
        if new := [(visit, name, value) for name, value in sent.items() if name not in here]:
            labels.set_labels(clinic, new)
        self._added.labels += len(new)
        self._added.differing += sum(here.get(name, v) != v for name, v in sent.items())

    def _file_attempt(self, visit: Visit, bundled: bundle.BundledAttempt) -> Attempt:
        clinic = self._clinic
        counting = clinic.attempts(visit).get(bundled.task, [])[:1]
        attempt = Attempt(bundled.id, visit.id, bundled.task, bundled.saved_at, bundled.skip_reason)
        clinic.add_attempt(attempt)
        if counting and counting[0].saved_at > attempt.saved_at:  # an older bundle came later
            clinic.prefer(counting[0])
        conditions = Conditions(bundled.aid, bundled.stop_reason, bundled.unable)
        if conditions != Conditions():
            annotations.set_conditions(clinic, attempt, conditions)
        self._added.attempts += 1
        return attempt

    def _correct(self, attempt: Attempt, bundled: bundle.BundledAttempt) -> None:
        """The later correction counts. The earlier one is kept, as always."""
        if bundled.correction is None or bundled.corrected_at is None:
            return
        latest = received.corrected_at(self._clinic, attempt)
        if latest is None or latest < bundled.corrected_at:
            annotations.add_correction(self._clinic, attempt, bundled.correction)
            received.date_correction(self._clinic, attempt, bundled.corrected_at)
            self._added.corrections += 1


def _stand_in_birth(ages: Iterable[tuple[date, int | None]]) -> date | None:
    """The middle of the dates of birth that give each age on its day, if there are any."""
    known = [(day, age) for day, age in ages if age is not None]
    if not known:
        return None
    first = max(_years_before(day, age + 1) for day, age in known) + timedelta(1)
    last = min(_years_before(day, age) for day, age in known)
    first, last = max(first, _EARLIEST_BIRTH), min(last, date.today())
    return first + (last - first) // 2 if first <= last else None


def _years_before(day: date, years: int) -> date:
    try:
        return day.replace(year=day.year - years)
    except ValueError:  # the 29th of February
        return date(day.year - years, 2, 28)
