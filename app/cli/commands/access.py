"""`kinecog setup`, `kinecog recover` and `kinecog audit`."""

import sys
from contextlib import closing
from dataclasses import asdict
from typing import Annotated

import typer

from app.cli.root import AsJson, Audience, print_json
from app.cli.sign_in import Demo, ask, ask_credentials, signed_in
from app.errors import ClinicError

COMMANDS = typer.Typer()


@COMMANDS.command(rich_help_panel=Audience.ADMIN)
def setup(as_json: AsJson = False) -> None:
    """Create the clinic's administrator and recovery key, as the window's first start does."""
    from app.clinic.security import accounts
    from app.workflows.admin.clinics import clinic_folder

    if accounts.is_set_up(clinic_folder()):
        raise ClinicError(f"the clinic in {clinic_folder()} is already set up")
    with closing(accounts.set_up(clinic_folder(), ask_credentials(new=True))) as clinic:
        key = accounts.new_recovery_key(clinic)
        print(
            "Print this recovery key and lock it away. If every administrator forgets their "
            "password, nothing else opens the records.",
            file=sys.stderr,
        )
        if as_json:
            print_json({"recovery_key": key})
        else:
            print(key)
        sys.stdout.flush()
        accounts.confirm_recovery_key(clinic)


@COMMANDS.command(rich_help_panel=Audience.ADMIN)
def recover() -> None:
    """Become an administrator with a new password, by the recovery key."""
    from app.clinic.security import accounts
    from app.workflows.admin.clinics import clinic_folder, require_set_up

    require_set_up()
    key = ask("Recovery key", "KINECOG_RECOVERY_KEY")
    with closing(accounts.recover(clinic_folder(), key, ask_credentials(new=True))) as clinic:
        print(f"{clinic.operator.name} is an administrator, with the new password.")


@COMMANDS.command(rich_help_panel=Audience.ADMIN)
def audit(
    last: Annotated[int | None, typer.Option(min=0, help="Print only so many entries.")] = None,
    seal: Annotated[
        str | None, typer.Option(help="Also check a seal that was noted down earlier.")
    ] = None,
    demo: Demo = False,
    as_json: AsJson = False,
) -> None:
    """Print who viewed, changed, exported or erased what. Fails if the log was tampered with."""
    from app.workflows.admin.audit_review import review_log

    with signed_in(demo=demo) as clinic:
        review = review_log(clinic, limit=last, earlier_seal=seal)
    if as_json:
        entries = [asdict(entry) for entry in reversed(review.entries)]
        print_json({"entries": entries, "problems": review.problems, "seal": review.seal})
    else:
        for entry in reversed(review.entries):
            cells = (entry.number, entry.at, entry.operator, entry.act, entry.patient, entry.what)
            print(*cells, sep="\t")
    if review.problems:
        raise ClinicError(" ".join(review.problems))
    print(f"The log is intact. Its seal is {review.seal}", file=sys.stderr)
