"""`kinecog backup`, `kinecog restore` and `kinecog verify`."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.cli.progress_bar import progress_bar
from app.cli.root import AsJson, Audience, print_json
from app.cli.sign_in import Demo, ask, ask_credentials, signed_in
from app.errors import ClinicError

if TYPE_CHECKING:
    from app.clinic.backup.verify import Findings

RECOVERY_KEY_VARIABLE = "KINECOG_RECOVERY_KEY"
COMMANDS = typer.Typer()


@COMMANDS.command(rich_help_panel=Audience.ADMIN)
def backup(
    place: Annotated[
        Path | None, typer.Argument(help="A file such as clinic.kcbackup, or a folder.")
    ] = None,
    if_due: Annotated[
        bool, typer.Option("--if-due", help="Follow the schedule instead: for a system's timer.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Back the clinic up to one encrypted file, and read it back."""
    from app.clinic.backup.backups import schedule_of
    from app.workflows.admin.backup import back_up, back_up_if_due

    if if_due == (place is not None):
        raise ClinicError("give either a file or folder to back up to, or --if-due")
    with signed_in() as clinic, progress_bar("Backing up") as show:
        if if_due and schedule_of(clinic) is None:
            raise ClinicError("there is no schedule; `kinecog backup-schedule` sets one")
        made = back_up(clinic, place, show) if place else back_up_if_due(clinic, show)
    if made is None:
        print_json({"file": None}) if as_json else print("No backup is due.")
        return
    about = {"file": str(made.path), "made_at": made.made_at.isoformat(), "bytes": made.size_bytes}
    headline = f"Backed up {made.findings.counts} to {made.path}, and read it back."
    _report(headline, about, made.findings, as_json)


@COMMANDS.command(rich_help_panel=Audience.ADMIN)
def backup_schedule(
    folder: Annotated[Path | None, typer.Argument(help="Best on another drive.")] = None,
    every: Annotated[int, typer.Option(metavar="DAYS", help="Days between backups.")] = 1,
    keep: Annotated[int, typer.Option(help="How many to keep; older ones are deleted.")] = 7,
    off: Annotated[bool, typer.Option("--off", help="End the schedule.")] = False,
) -> None:
    """Show or set the schedule, which runs while the window is open."""
    from app.clinic.backup.backups import Schedule, schedule_of, set_schedule
    from app.results.text.backup_wording import schedule_in_words

    if folder and off:
        raise ClinicError("give either a folder or --off")
    with signed_in() as clinic:
        if folder or off:
            set_schedule(clinic, Schedule(folder, every, keep) if folder else None)
        print(schedule_in_words(schedule_of(clinic)))


@COMMANDS.command(rich_help_panel=Audience.ADMIN)
def restore(
    file: Annotated[Path, typer.Argument(help="The backup.")],
    replace: Annotated[
        bool, typer.Option("--replace", help="Set the present clinic aside, if there is one.")
    ] = False,
    with_recovery_key: Annotated[
        bool, typer.Option("--recovery-key", help="Ask for it, and make a new administrator.")
    ] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Unpack and verify the backup, but restore nothing.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Restore a backup, on this or another computer, once all of it is verified."""
    from app.workflows.admin.clinics import clinic_folder
    from app.workflows.admin.restore import Access, Restore, holds_a_clinic, sign_in_to_replace

    folder = clinic_folder()
    replaces = holds_a_clinic(folder) and not check
    if replaces and not replace:
        raise ClinicError(f"{folder} holds a clinic; --replace sets it aside, and deletes nothing")
    recovery_key = ask("Recovery key", RECOVERY_KEY_VARIABLE) if with_recovery_key else None
    credentials = ask_credentials(new=with_recovery_key and not replaces)
    known = sign_in_to_replace(folder, credentials) if replaces else []
    with Restore(file, folder) as work, progress_bar("Restoring") as show:
        restored = work.prepare(Access(credentials, recovery_key), known, show)
        if not check:
            work.complete()
    headline = (
        f"{'Verified' if check else 'Restored and verified'} {restored.findings.counts}, "
        f"as of {restored.made_at:%Y-%m-%d %H:%M}."
    )
    set_aside = str(restored.set_aside) if replaces else None
    if set_aside:
        headline += f"\nThe clinic that was here is kept in {set_aside}."
    about = {"made_at": restored.made_at.isoformat(), "set_aside": set_aside}
    _report(headline, about, restored.findings, as_json)


@COMMANDS.command(rich_help_panel=Audience.ADMIN)
def verify(demo: Demo = False, as_json: AsJson = False) -> None:
    """Check the clinic's database, its audit log and every recording."""
    from app.clinic.backup.verify import verify_as_operator

    with signed_in(demo=demo) as clinic, progress_bar("Verifying") as show:
        findings = verify_as_operator(clinic, show)
    verdict = "." if findings.problems else ": all is sound."
    _report(f"Checked {findings.counts}{verdict}", {}, findings, as_json)


def _report(headline: str, about: dict[str, Any], findings: "Findings", as_json: bool) -> None:
    """Damage ends the command with status 1, so that a script notices it."""
    from app.results.text.backup_wording import damage_in_words

    if as_json:
        print_json({**about, "sound": not findings.problems, **asdict(findings)})
    else:
        print(headline, *findings.notes, *findings.problems, sep="\n")
    if findings.problems:
        sys.exit(f"kinecog: {damage_in_words(findings)}")
