"""What can be done with one model: activate, retire, export, delete, and shorten the battery."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QComboBox, QFileDialog, QWidget

from app.clinic.data import own_models
from app.clinic.data.batteries import save_battery
from app.clinic.data.own_models import OwnModel
from app.scoring.own_scores import require_same_definitions
from app.ui.page import Shell
from app.ui.widgets.basics import STRETCH, Item, button, card, label, row
from app.ui.widgets.dialogs import Form
from app.workflows.training.model_exchange import export_model, short_battery
from models.errors import ModelError
from models.files.model_file import SUFFIX, ModelFile
from models.tabular.risk_model import can_shed_rows


class ModelActions:
    def __init__(
        self,
        page: QWidget,
        shell: Shell,
        model: OwnModel,
        file: ModelFile,
        changed: Callable[[], None],
    ) -> None:
        self._page, self._shell, self._changed = page, shell, changed
        self._model, self._file = model, file

    def buttons(self) -> list[Item]:
        export = button("Export…", self._ask_export)
        if self._model.state == "active":
            return [export, button("Retire", self._retire)]
        trusted = self._file.card.validation.better_than_chance
        activate = button("Activate", self._activate, role="primary" if trusted else "")
        activate.setEnabled(self.refusal() is None)
        return [button("Delete…", self._ask_delete), export, activate]

    def refusal(self) -> str | None:
        try:
            require_same_definitions(self._file.card)
        except ModelError as error:
            return str(error)
        return None

    def battery_items(self) -> list[Item]:
        offer = short_battery(self._file.card)
        if offer is None or not self._file.card.validation.better_than_chance:
            return []
        battery, saved_minutes = offer

        def save() -> None:
            title = save_battery(self._shell.clinic, battery).title
            self._shell.notify(f"“{title}” can now be chosen for a visit.", "good")

        heading = row(label("Short battery", "heading"), STRETCH, button("Save as a battery", save))
        actions = ", ".join(task.title for task in battery.definitions)
        saving = (
            f"It takes about {battery.typical_minutes} min, and saves {saved_minutes} min "
            "against the full battery."
        )
        return [card(heading, label(f"This model needs only: {actions}."), label(saving, "strong"))]

    def _activate(self) -> None:
        own_models.activate(self._shell.clinic, self._model)
        self._changed()
        self._shell.notify("The model now scores visits, in the results and the report.", "good")

    def _retire(self) -> None:
        own_models.retire(self._shell.clinic, self._model)
        self._changed()
        self._shell.notify("The model scores no more visits. It can be activated again.", "neutral")

    def _ask_delete(self) -> None:
        def delete() -> None:
            own_models.delete_model(self._shell.clinic, self._model)
            self._changed()

        warning = label("This cannot be undone. Labels and recordings are kept.")
        Form(
            self._page, "Delete the model", {self._file.card.name: warning}, "Delete", delete
        ).open()

    def _ask_export(self) -> None:
        has_rows = self._file.weights.contains_training_rows
        form = QComboBox()
        if not has_rows or can_shed_rows(self._file):
            form.addItem("Weights only: holds no patient's row", False)
        if has_rows:
            form.addItem("As trained: holds the patients' rows, without names", True)
        dialog = Form(
            self._page, "Export for another clinic", {"Form": form}, "Export…", lambda: None
        )
        dialog.accepted.connect(lambda: self._export(form.currentData()))
        dialog.open()

    def _export(self, with_rows: bool) -> None:
        folder = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        start = Path(folder) / (re.sub(r"[^\w-]+", "_", self._file.card.name) + SUFFIX)
        kinds = f"Kinecog models (*{SUFFIX})"
        if name := QFileDialog.getSaveFileName(self._page, "Export the model", str(start), kinds)[
            0
        ]:
            self._shell.jobs.run(
                "Exporting the model",
                lambda _: export_model(
                    self._shell.clinic, self._file, Path(name), with_rows=with_rows
                ),
                lambda _: self._shell.notify(f"The model is saved as {name}", "good"),
            )
