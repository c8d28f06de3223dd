"""Composing a battery of the clinic's own."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from app.clinic.data.batteries import delete_battery, own_batteries, save_battery
from app.clinic.store import Clinic
from app.ui.widgets.basics import STRETCH, button, column, label, panel, row
from app.ui.widgets.dialogs import Form
from app.ui.widgets.language import shown, tr
from assessment.batteries import Battery
from assessment.tasks import all_tasks

_NAME = Qt.ItemDataRole.UserRole


class TaskChecklist(QListWidget):
    def __init__(self, chosen: Battery | None) -> None:
        super().__init__()
        self.setAccessibleName(tr("Tasks: tick with Space, order with Alt+Up and Alt+Down"))
        self.setProperty("role", "checklist")
        self.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.setMinimumHeight(300)
        planned = chosen.definitions if chosen else []
        for task in [*planned, *(task for task in all_tasks() if task not in planned)]:
            item = QListWidgetItem(shown(task.title), self)
            item.setData(_NAME, task.name)
            item.setCheckState(
                Qt.CheckState.Checked if task in planned else Qt.CheckState.Unchecked
            )
        self.setCurrentRow(0)

    def ticked(self) -> tuple[str, ...]:
        items = map(self.item, range(self.count()))
        return tuple(i.data(_NAME) for i in items if i.checkState() == Qt.CheckState.Checked)

    def move_current(self, rows: int) -> None:
        if 0 <= (to := self.currentRow() + rows) < self.count():
            self.insertItem(to, self.takeItem(self.currentRow()))
            self.setCurrentRow(to)


def ask_battery(
    parent: QWidget,
    clinic: Clinic,
    start: Battery | None,
    saved: Callable[[Battery | None], object],
) -> None:
    """Starts from a battery. One of the clinic's own can be changed under its name, or deleted."""
    own = start if start in own_batteries(clinic) else None
    title, tasks = QLineEdit(own.title if own else ""), TaskChecklist(start)
    length = label(role="small")

    def composed() -> Battery:
        return Battery(title=title.text(), tasks=tasks.ticked())

    def show_length() -> None:
        minutes = composed().typical_minutes
        length.setText(tr("About {minutes} min", minutes) if tasks.ticked() else "")

    def delete(battery: Battery) -> None:
        delete_battery(clinic, battery)
        form.accept()
        saved(None)

    tasks.itemChanged.connect(show_length)
    show_length()
    tools = row(
        button("Up", partial(tasks.move_current, -1), "Alt+Up"),
        button("Down", partial(tasks.move_current, 1), "Alt+Down"),
        length,
        STRETCH,
    )
    if own is not None:
        tools.addWidget(button("Delete battery", partial(delete, own)))
    fields: dict[str, QWidget] = {
        tr("Name"): title,
        tr("Tasks, in their order"): panel(column(tasks, tools)),
    }

    def save() -> None:
        saved(save_battery(clinic, composed()))

    form = Form(parent, tr("Compose a battery"), fields, tr("Save"), save)
    form.open()
