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
from app.ui.widgets.language import tr
from app.workflows.training.model_exchange import export_model, short_battery
from messages import joined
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
            self._shell.notify(tr("“{title}” can now be chosen for a visit.", title), "good")

        heading = row(
            label(tr("Short battery"), "heading"), STRETCH, button("Save as a battery", save)
        )
        actions = joined(", ", (task.title for task in battery.definitions))
        saving = tr(
            "It takes about {minutes} min, and saves {saved_minutes} min against the full battery.",
            battery.typical_minutes,
            saved_minutes,
        )
        return [
            card(
                heading,
                label(tr("This model needs only: {actions}.", actions)),
                label(saving, "strong"),
            )
        ]

    def _activate(self) -> None:
        own_models.activate(self._shell.clinic, self._model)
        self._changed()
        self._shell.notify(
            tr("The model now scores visits, in the results and the report."), "good"
        )

    def _retire(self) -> None:
        own_models.retire(self._shell.clinic, self._model)
        self._changed()
        self._shell.notify(
            tr("The model scores no more visits. It can be activated again."), "neutral"
        )

    def _ask_delete(self) -> None:
        def delete() -> None:
            own_models.delete_model(self._shell.clinic, self._model)
            self._changed()

        warning = label(tr("This cannot be undone. Labels and recordings are kept."))
        Form(
            self._page,
            tr("Delete the model"),
            {self._file.card.name: warning},
            tr("Delete"),
            delete,
        ).open()

    def _ask_export(self) -> None:
        has_rows = self._file.weights.contains_training_rows
        form = QComboBox()
        if not has_rows or can_shed_rows(self._file):
            form.addItem(tr("Weights only: holds no patient's row"), False)
        if has_rows:
            form.addItem(tr("As trained: holds the patients' rows, without names"), True)
        dialog = Form(
            self._page,
            tr("Export for another clinic"),
            {tr("Form"): form},
            tr("Export…"),
            lambda: None,
        )
        dialog.accepted.connect(lambda: self._export(form.currentData()))
        dialog.open()

    def _export(self, with_rows: bool) -> None:
        folder = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        start = Path(folder) / (re.sub(r"[^\w-]+", "_", self._file.card.name) + SUFFIX)
        kinds = tr("Kinecog models (*{suffix})", SUFFIX)
        if name := QFileDialog.getSaveFileName(
            self._page, tr("Export the model"), str(start), kinds
        )[0]:
            self._shell.jobs.run(
                tr("Exporting the model"),
                lambda _: export_model(
                    self._shell.clinic, self._file, Path(name), with_rows=with_rows
                ),
                lambda _: self._shell.notify(tr("The model is saved as {name}", name), "good"),
            )
