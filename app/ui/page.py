"""What all pages share, and what they may ask of the window."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import ClinicError
from app.results.visit import Subject
from app.ui.widgets.jobs import Jobs
from app.ui.widgets.language import tr
from app.ui.widgets.voice import Voice
from messages import msg


@dataclass(frozen=True)
class Shell:
    clinic: Clinic
    demo: bool
    jobs: Jobs
    voice: Voice
    open_page: Callable[["Page"], None]
    replace_page: Callable[["Page"], None]  # the one in front
    go_back: Callable[[], None]
    show_subject: Callable[[Subject | None], None]
    notify: Callable[[str, str], None]  # text, tone

    def allows(self, act: Act) -> bool:
        """Says why not, before the operator has begun what the workflow would refuse."""
        try:
            self.clinic.require(act)
        except ClinicError as refusal:
            self.notify(str(refusal), "doubtful")
            return False
        return True


class Page(QWidget):
    back_label = msg("Back")
    in_task = False  # it leads a patient through a task, so nothing may interrupt it

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self.shell = shell

    def entered(self) -> None:
        """The page has come to the front: for the first time, or again."""

    def leaving(self) -> None:
        """The page is about to go for good. It must keep whatever would be lost."""

    def file_dropped(self, path: Path) -> None:
        self.shell.notify(tr("To import a recording, drop it on a patient's visit."), "neutral")
