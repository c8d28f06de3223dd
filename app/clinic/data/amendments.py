"""Putting the filing right: merging duplicates, moving a visit, and erasing a patient."""

import shutil
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from app.clinic.data.received import is_pseudonym
from app.clinic.records import Patient, Visit
from app.clinic.roles import Act
from app.clinic.storage.database import COPIES_BEFORE_UPGRADES
from app.clinic.storage.references import delete_with_dependants, repoint_patient, repoint_visit
from app.clinic.storage.replacing_folder import leftovers
from app.clinic.storage.workspaces import remove_workspaces
from app.clinic.store import Clinic
from app.errors import ClinicError
from messages import msg

_LEFT_TO_ERASE = "left_to_erase"  # a setting: the ids of attempts whose files must still go


def merge_patients(clinic: Clinic, duplicate: Patient, kept: Patient) -> Patient:
    """`kept` gets all that `duplicate` had. Where their details differ, the notes keep both."""
    if duplicate.id == kept.id:
        raise ClinicError("Choose two different patients.")
    if is_pseudonym(kept.id) and not is_pseudonym(duplicate.id):
        raise ClinicError("That record came in a bundle. Merge it into the named one instead.")
    with clinic.audited(Act.ERASE, msg("merged with the duplicate {id}", duplicate.id[:8]), kept):
        duplicate, kept = clinic.patient(duplicate.id), clinic.patient(kept.id)
        clinic.authorise(Act.ERASE, msg("merged into {id}", kept.id[:8]), duplicate)
        if is_pseudonym(duplicate.id):  # their date of birth only stands in for an age
            duplicate = replace(duplicate, birth_date=None)
        born = msg("born {birth_date}", duplicate.birth_date) if duplicate.birth_date else None
        who = filter(None, (duplicate.name, f"ID {duplicate.code}", born, duplicate.sex))
        notes = (kept.notes, msg("Merged with {who}.", ", ".join(who)), duplicate.notes)
        _inherit_known_since(clinic, duplicate.id, kept.id)
        repoint_patient(clinic, duplicate.id, kept.id)
        delete_with_dependants(clinic, "patients", "id = ?1", duplicate.id)
        merged = replace(
            kept,
            birth_date=kept.birth_date or duplicate.birth_date,
            sex=kept.sex or duplicate.sex,
            notes="\n".join(filter(None, notes)),
        )
        return clinic.save_patient(merged)


def move_visit(clinic: Clinic, visit: Visit, patient: Patient) -> Visit:
    """A signed report of it is withdrawn, since it names the wrong patient."""
    moved = replace(visit, patient_id=patient.id)
    with clinic.audited(
        Act.CHANGE, msg("visit moved here from {patient_id}", visit.patient_id[:8]), moved
    ):
        born = clinic.patient(patient.id).birth_date
        if patient.id == visit.patient_id or visit not in clinic.visits(visit.patient_id):
            raise ClinicError("The visit is filed there already, or has been moved meanwhile.")
        if born and visit.started_at.date() < born:
            raise ClinicError("The visit is from before that patient's birth.")
        clinic.authorise(Act.CHANGE, msg("visit moved to {id}", patient.id[:8]), visit)
        _inherit_known_since(clinic, visit.patient_id, patient.id)
        repoint_visit(clinic, visit.id, patient.id)
        clinic.run("DELETE FROM signed_reports WHERE visit_id = ?", visit.id)
    return moved


def known_since(clinic: Clinic, patient: Patient) -> datetime | None:
    """When anything of theirs first came into the store; None if that is not known."""
    ((since,),) = clinic.run("SELECT known_since FROM patients WHERE id = ?", patient.id)
    return datetime.fromisoformat(since) if since else None


def erase_rows(clinic: Clinic, patient: Patient) -> None:
    """Then call `erase_files`, once this is committed."""
    with clinic.audited(Act.ERASE, msg("patient erased"), patient):
        rows = clinic.run(
            "SELECT attempts.id, attempts.id IN (SELECT attempt_id FROM unfinished_attempts) "
            "FROM attempts JOIN visits ON visits.id = visit_id WHERE patient_id = ?",
            patient.id,
        )
        for attempt_id in (id_ for id_, unfinished in rows if unfinished):
            with clinic.recordings.claim(attempt_id) as abandoned:
                if not abandoned:
                    raise ClinicError("This patient is being recorded in another window.")
        left = [*(clinic.setting(_LEFT_TO_ERASE) or ()), *(id_ for id_, _ in rows)]
        clinic.set_setting(_LEFT_TO_ERASE, left)
        delete_with_dependants(clinic, "patients", "id = ?1", patient.id)


def erase_files(clinic: Clinic) -> None:
    """Completes an erasure, also one that a crash broke off. Does nothing if there is none."""
    if (left := clinic.setting(_LEFT_TO_ERASE)) is None:
        return
    try:
        # A crash can leave a file that never got its row, and nobody can tell whose it was.
        spare = clinic.recordings.settled_ids()
        spare -= {attempt_id for (attempt_id,) in clinic.run("SELECT id FROM attempts")}
        for attempt_id in (*left, *spare):
            clinic.recordings.remove(attempt_id)
        clinic.recordings.remove_abandoned_parts()
        for copy in clinic.folder.glob(f"{COPIES_BEFORE_UPGRADES}*"):
            copy.unlink(missing_ok=True)
        for unpacked in filter(Path.exists, leftovers(clinic.folder)):  # of a broken-off restore
            shutil.rmtree(unpacked)
        remove_workspaces(clinic)
    except OSError as error:
        raise ClinicError(
            "The records are erased, but a file could not be deleted ({cause}). Kinecog tries "
            "again at each start.",
            error.strerror,
        ) from error
    clinic.rewrite()
    with clinic.transaction():
        if clinic.setting(_LEFT_TO_ERASE) == left:  # else another instance has added to it
            clinic.set_setting(_LEFT_TO_ERASE, None)


def _inherit_known_since(clinic: Clinic, giver_id: str, taker_id: str) -> None:
    clinic.run(
        "UPDATE patients SET known_since = (SELECT known_since FROM patients WHERE id IN (?1, ?2) "
        "ORDER BY julianday(known_since) NULLS FIRST LIMIT 1) WHERE id = ?2",
        *(giver_id, taker_id),
    )
