"""The page from which a clinic is backed up, verified and restored."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QFileDialog, QWidget

from app.clinic.backup import backups
from app.clinic.backup.backups import Copy, Kind, Schedule
from app.clinic.backup.verify import Findings, verify_as_operator
from app.clinic.roles import Act
from app.results.text.backup_wording import damage_in_words, moment, schedule_in_words
from app.ui.backups.path_field import PathField
from app.ui.backups.restoring import RESTORE_NEXT
from app.ui.page import Page, Shell
from app.ui.widgets import dialogs
from app.ui.widgets.basics import STRETCH, Scroller, button, card, choice, column, label, row
from app.ui.widgets.language import tr
from app.workflows.admin.backup import Backup, back_up, suggested_name
from messages import joined, labelled, msg

_MAX_LINES = 30
_WHAT = msg(
    "A backup is one encrypted file with every patient, recording, model and operator. Keep it on "
    "another drive. It opens with the passwords, or the recovery key, of the day it was made."
)


class BackupsPage(Page):
    back_label = msg("Patients")

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._findings: Findings | None = None
        self._content = Scroller()
        restore = button("Restore a backup…", self._restore)
        now = button("Back up now…", self._back_up, "Ctrl+B", "primary")
        restore.setEnabled(self._may_manage)
        now.setEnabled(not shell.demo)
        heading = row(
            label(tr("Backups"), "title"), STRETCH, button("Verify", self._verify), restore, now
        )
        what = tr("The demo is not backed up: its patients are simulated.") if shell.demo else _WHAT
        self.setLayout(column(heading, label(what, "muted"), self._content, margin=24))

    @property
    def _may_manage(self) -> bool:
        return not self.shell.demo and self.shell.clinic.operator.may(Act.MANAGE)

    def entered(self) -> None:
        self.shell.show_subject(None)
        found = [_findings_card(self._findings)] if self._findings else []
        self._content.show_items(*found, self._schedule_card(), self._copies_card(), STRETCH)

    def _schedule_card(self) -> QWidget:
        schedule = backups.schedule_of(self.shell.clinic)
        buttons = [button("Set the schedule…", self._ask_schedule)]
        if schedule:
            buttons.append(button("End the schedule", lambda: self._set_schedule(None)))
        for each in buttons:
            each.setEnabled(self._may_manage)
        text = label(schedule_in_words(schedule))
        return card(label(tr("Schedule"), "heading"), text, row(*buttons, STRETCH))

    def _copies_card(self) -> QWidget:
        lines = [_describe(copy) for copy in backups.copies(self.shell.clinic)]
        return card(label(tr("Backups made"), "heading"), label(_listed(lines) or tr("None yet.")))

    def _back_up(self) -> None:
        if path := dialogs.ask_save_file(self, tr("Back up to"), suggested_name()):
            work = partial(back_up, self.shell.clinic, path)
            self.shell.jobs.run(tr("Backing up"), work, self._backed_up)

    def _backed_up(self, backup: Backup) -> None:
        self._findings = backup.findings if backup.findings.problems else None
        self.entered()
        text = tr(
            "Backed up {counts} to {path}, and read it back.", backup.findings.counts, backup.path
        )
        self.shell.notify(text, "doubtful" if backup.findings.problems else "good")

    def _verify(self) -> None:
        work = partial(verify_as_operator, self.shell.clinic)
        self.shell.jobs.run(tr("Verifying"), work, self._verified)

    def _verified(self, findings: Findings) -> None:
        self._findings = findings
        self.entered()

    def _ask_schedule(self) -> None:
        schedule = backups.schedule_of(self.shell.clinic)
        folder = PathField(lambda: QFileDialog.getExistingDirectory(self, tr("Back up to")))
        folder.setText(str(schedule.folder) if schedule else "")
        shown = schedule or Schedule(Path())
        days, keep = _numbers(shown.every_days, 1, 2, 7, 30), _numbers(shown.keep, 3, 7, 14, 30)
        fields = {
            tr("Folder, best on another drive"): folder,
            tr("Days between backups"): days,
            tr("Backups to keep; older ones are deleted"): keep,
        }

        def submit() -> None:
            self._set_schedule(
                Schedule(folder.path("a folder"), days.currentData(), keep.currentData())
            )

        dialogs.Form(self, tr("Backup schedule"), fields, tr("Save"), submit).open()

    def _set_schedule(self, schedule: Schedule | None) -> None:
        backups.set_schedule(self.shell.clinic, schedule)
        self.entered()

    def _restore(self) -> None:
        """The clinic cannot be replaced while it is open."""
        self.window().setProperty(RESTORE_NEXT, True)
        if not self.window().close():
            self.window().setProperty(RESTORE_NEXT, False)


def _numbers(current: int, *usual: int) -> QComboBox:
    return choice({number: str(number) for number in sorted({current, *usual})}, current)


def _findings_card(findings: Findings) -> QWidget:
    verdict, tone = (
        (damage_in_words(findings), "unusable")
        if findings.problems
        else (tr("All is sound."), "good")
    )
    summary = label(
        tr("Checked {counts}. {verdict}", findings.counts, verdict), "notice", tone=tone
    )
    details = _listed([*findings.problems, *findings.notes])
    return card(
        label(tr("Verification"), "heading"), summary, *([label(details)] if details else [])
    )


def _describe(copy: Copy) -> str:
    how = tr("replaced by a restore") if copy.kind == Kind.SET_ASIDE else tr(copy.kind)
    what = joined(", ", [moment(copy.made_at), how if copy.finished else tr("not finished")])
    return labelled(what, str(copy.path))


def _listed(lines: list[str]) -> str:
    more = [tr("and {count} more", len(lines) - _MAX_LINES)] if len(lines) > _MAX_LINES else []
    return joined("\n", [*lines[:_MAX_LINES], *more])
