"""Questions about a task: why it was skipped or stopped, with what aid, and how it is guided."""

from collections.abc import Callable, Iterable

from PySide6.QtWidgets import QComboBox, QWidget

from app.clinic.data.annotations import conditions_of
from app.clinic.records import Attempt
from app.clinic.store import Clinic
from app.ui.page import Shell
from app.ui.widgets.basics import check_box, choice, column, panel
from app.ui.widgets.dialogs import Form
from app.ui.widgets.language import shown, tr
from app.workflows.running.runner import Assignment
from app.workflows.visit import visits
from app.workflows.visit.guidance import Guidance, guidance_of, languages, prompts_of, set_guidance


class Suggesting(QComboBox):
    """Offers words in the window's language, and takes any other."""

    def __init__(self, suggestions: Iterable[str], text: str = "", if_empty: str = "") -> None:
        super().__init__(editable=True)
        self._english = {shown(each): each for each in suggestions}
        self.addItems([""] * bool(if_empty) + list(self._english))
        self.setCurrentIndex(-1)
        self.setEditText(tr(text) if text in self._english.values() else text)
        if (editor := self.lineEdit()) is not None:
            editor.setPlaceholderText(if_empty)

    def value(self) -> str:
        """A suggestion is stored in English, since the SPPB and the trends go by it."""
        return self._english.get(self.currentText().strip(), self.currentText())


def aid_field(aid: str) -> Suggesting:
    field = Suggesting(visits.AIDS, aid, tr("None"))
    field.setAccessibleName(tr("Walking aid"))
    return field


def ask_skip(parent: QWidget, assignment: Assignment, skipped: Callable[[], object]) -> None:
    task, reason = assignment.task, Suggesting(visits.REASONS)

    def skip() -> None:
        visits.skip_task(assignment.clinic, assignment.visit, task, reason.value())
        skipped()

    Form(
        parent,
        tr("Skip {title}", task.title),
        {tr("Reason (choose or type one)"): reason},
        tr("Skip"),
        skip,
    ).open()


def ask_conditions(
    parent: QWidget, clinic: Clinic, attempt: Attempt, saved: Callable[[], object]
) -> None:
    conditions = conditions_of(clinic, attempt)
    reason = Suggesting(
        visits.REASONS, conditions.stop_reason or "", tr("It was not stopped early")
    )
    aid = aid_field(conditions.aid or "")

    def save() -> None:
        visits.note_conditions(clinic, attempt, aid.value(), reason.value())
        saved()

    Form(
        parent,
        tr("Conditions"),
        {tr("Why it was stopped"): reason, tr("Walking aid"): aid},
        tr("Save"),
        save,
    ).open()


def ask_guidance(parent: QWidget, shell: Shell, saved: Callable[[], object] = lambda: None) -> None:
    now = guidance_of(shell.clinic)
    language = choice(languages(shell.clinic), now.language)
    spoken = check_box("Speak the prompts and sound the chimes", now.spoken)
    automatic = check_box("Tasks start and end by themselves", now.automatic)
    screen = check_box("Use a second screen for the patient, if there is one", now.patient_screen)

    def save() -> None:
        chosen = Guidance(
            language.currentData(), *(b.isChecked() for b in (spoken, automatic, screen))
        )
        shell.voice.prompts = prompts_of(shell.clinic, chosen.language)
        shell.voice.muted = not chosen.spoken
        set_guidance(shell.clinic, chosen)
        if chosen.spoken and not shell.voice.can_speak:
            name = language.currentText()
            shell.notify(
                tr("This computer has no voice for {name}: read the captions out.", name), "neutral"
            )
        saved()

    fields = {
        tr("The patient's language"): language,
        tr("Options"): panel(column(spoken, automatic, screen)),
    }
    Form(parent, tr("Guidance"), fields, tr("Save"), save).open()
