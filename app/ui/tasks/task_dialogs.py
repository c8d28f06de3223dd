"""Questions about a task: why it was skipped or stopped, with what aid, and how it is guided."""

from collections.abc import Callable, Iterable

from PySide6.QtWidgets import QComboBox, QWidget

from app.clinic.data.annotations import conditions_of
from app.clinic.records import Attempt
from app.clinic.store import Clinic
from app.ui.page import Shell
from app.ui.widgets.basics import check_box, column, panel
from app.ui.widgets.dialogs import Form
from app.workflows.running.runner import Assignment
from app.workflows.visit import visits
from app.workflows.visit.guidance import Guidance, guidance_of, languages, prompts_of, set_guidance


def aid_field(aid: str) -> QComboBox:
    field = _suggesting(visits.AIDS, aid, "None")
    field.setAccessibleName("Walking aid")
    return field


def ask_skip(parent: QWidget, assignment: Assignment, skipped: Callable[[], object]) -> None:
    task, reason = assignment.task, _suggesting(visits.REASONS, "", "")

    def skip() -> None:
        visits.skip_task(assignment.clinic, assignment.visit, task, reason.currentText())
        skipped()

    Form(parent, f"Skip {task.title}", {"Reason (choose or type one)": reason}, "Skip", skip).open()


def ask_conditions(
    parent: QWidget, clinic: Clinic, attempt: Attempt, saved: Callable[[], object]
) -> None:
    conditions = conditions_of(clinic, attempt)
    reason = _suggesting(visits.REASONS, conditions.stop_reason or "", "It was not stopped early")
    aid = aid_field(conditions.aid or "")

    def save() -> None:
        visits.note_conditions(clinic, attempt, aid.currentText(), reason.currentText())
        saved()

    Form(
        parent, "Conditions", {"Why it was stopped": reason, "Walking aid": aid}, "Save", save
    ).open()


def ask_guidance(parent: QWidget, shell: Shell, saved: Callable[[], object] = lambda: None) -> None:
    now, language = guidance_of(shell.clinic), QComboBox()
    for code, name in languages(shell.clinic).items():
        language.addItem(name, code)
    language.setCurrentIndex(max(0, language.findData(now.language)))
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
                f"This computer has no voice for {name}: read the captions out.", "neutral"
            )
        saved()

    fields = {
        "The patient's language": language,
        "Options": panel(column(spoken, automatic, screen)),
    }
    Form(parent, "Guidance", fields, "Save", save).open()


def _suggesting(suggestions: Iterable[str], text: str, if_empty: str) -> QComboBox:
    field = QComboBox()
    field.setEditable(True)
    field.addItems(["", *suggestions] if if_empty else list(suggestions))
    field.setCurrentIndex(-1)
    field.setEditText(text)
    if (editor := field.lineEdit()) is not None:
        editor.setPlaceholderText(if_empty)
    return field
