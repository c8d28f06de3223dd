"""The questions that the clinic can train models for, and the models of each."""

import re
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QWidget

from app.clinic.data.own_models import OwnModel, model_file, own_models
from app.errors import REFUSALS
from app.scoring.readiness import all_targets, labelled_people, shortfall
from app.scoring.scores import reference_models
from app.scoring.target import Method, Target
from app.ui.page import Page, Shell
from app.ui.training.card_view import card_items
from app.ui.training.label_dialogs import ask_own_label
from app.ui.training.labels_page import LabelsPage
from app.ui.training.model_actions import ModelActions
from app.ui.widgets.basics import (
    STRETCH,
    Item,
    Scroller,
    button,
    card,
    choice,
    column,
    empty_state,
    label,
    panel,
    row,
)
from app.ui.widgets.dialogs import Form
from app.ui.widgets.entry_list import Entry, EntryList
from app.ui.widgets.language import shown, tr
from app.workflows.admin import demo_cohort
from app.workflows.training.clinic_training import train_models
from app.workflows.training.model_exchange import import_model
from messages import joined, long_date, msg
from models.files.card import Card
from models.files.model_file import SUFFIX

_IS_QUICK = {False: msg("Full: a few minutes"), True: msg("Quick: fewer repeats, still nested")}
_STATES = {"new": msg("Not active"), "active": msg("Active"), "retired": msg("Retired")}


class ModelsPage(Page):
    back_label = msg("Patients")

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._shown: dict[str, str] = {}  # the id of the model in view, by target
        self.entries = EntryList(tr("Targets"))
        self.entries.setFixedWidth(340)
        self.entries.currentRowChanged.connect(self._show_selection)
        self._content = Scroller()
        heading = row(
            label(tr("Models"), "title"),
            STRETCH,
            button(
                "New target…", lambda: ask_own_label(self, shell, lambda new: self._list(new.name))
            ),
            button("Import a model…", self._choose_file),
            button("Labels", lambda: shell.open_page(LabelsPage(shell)), "Ctrl+L"),
        )
        self.setLayout(
            column(heading, row(self.entries, self._content, spacing=20), spacing=14, margin=24)
        )

    def entered(self) -> None:
        self.shell.show_subject(None)
        self._list()
        self.entries.setFocus()
        if self.shell.demo and not self.shell.clinic.setting("demo.models_opened"):
            self.shell.clinic.set_setting("demo.models_opened", True)
            self._simulate(all_targets(self.shell.clinic)[0])

    def file_dropped(self, path: Path) -> None:
        self.shell.jobs.run(
            tr("Importing {name}", path.name),
            lambda _: [import_model(self.shell.clinic, path)],
            self._show_new,
        )

    def _list(self, select: str | None = None) -> None:
        """An entry holds a target, the name of an imported model's target, or a shipped card."""
        clinic = self.shell.clinic
        models, targets = own_models(clinic), all_targets(clinic)
        entries = {t.name: Entry(t, t.title, *self._status(t, models)) for t in targets}
        for model in models:
            if model.target not in entries:
                active = any(m.state == "active" for m in models if m.target == model.target)
                status = (tr("Imported, active"), "good") if active else (tr("Imported"), "neutral")
                entries[model.target] = Entry(model.target, self._title(model), *status)
        for each in (model.card for model in reference_models()):
            inputs = (
                each.inputs[0].label
                if len(each.inputs) == 1
                else tr("{count} inputs", len(each.inputs))
            )
            entries[each.name] = Entry(
                each, each.label, tr("Reference model, from {inputs}", inputs)
            )
        current = list(entries).index(select) if select else self.entries.currentRow()
        self.entries.show_entries(list(entries.values()), min(max(current, 0), len(entries) - 1))
        self._show_selection()

    def _status(self, target: Target, models: list[OwnModel]) -> tuple[str, str]:
        states = {model.state for model in models if model.target == target.name}
        if states:
            return (
                (tr("Active"), "good")
                if "active" in states
                else (tr("Trained, not active"), "doubtful")
            )
        lacking = shortfall(self.shell.clinic, target)
        return (
            (re.split(" ?[(\uff08]", shown(lacking))[0], "neutral")
            if lacking
            else (tr("Ready to train"), "doubtful")
        )

    def _title(self, model: OwnModel) -> str:
        try:
            return model_file(self.shell.clinic, model).card.label
        except REFUSALS:
            return tr("Unreadable model")

    def _show_selection(self) -> None:
        chosen = self.entries.current_value()
        if isinstance(chosen, Card):
            about = label(tr("It comes with Kinecog, and is always active."), "muted")
            heading = card(label(chosen.label, "heading"), about)
            self._content.show_items(heading, *card_items(chosen), STRETCH)
        elif isinstance(chosen, Target):
            self._content.show_items(
                self._target_card(chosen), *self._model_items(chosen.name), STRETCH
            )
        else:
            self._content.show_items(*self._model_items(chosen), STRETCH)

    def _target_card(self, target: Target) -> Item:
        lacking = shortfall(self.shell.clinic, target)
        people = labelled_people(self.shell.clinic, target)
        state = tr(
            "{count} labelled patients, of whom {positives} are positive.",
            people.count,
            people.positives,
        )
        if lacking:
            state = tr(
                "So far {lacking}. {how_to_label}",
                lacking,
                target.how_to_label or tr("Label visits under Labels."),
            )
        elif target.label_from:
            state = target.how_to_label or ""
        trained = any(model.target == target.name for model in own_models(self.shell.clinic))
        action = button(
            "Train…", lambda: self._ask_training(target), "Ctrl+T", "" if trained else "primary"
        )
        action.setEnabled(lacking is None)
        if lacking and self.shell.demo and demo_cohort.can_simulate(target):
            action = button(
                "Simulate patients and train", lambda: self._simulate(target), role="primary"
            )
        line_up = row(
            column(label(target.title, "heading"), label(state, "muted"), spacing=2), action
        )
        line_up.setStretch(0, 1)
        return card(line_up)

    def _model_items(self, target: str) -> list[Item]:
        clinic = self.shell.clinic
        if not (models := [model for model in own_models(clinic) if model.target == target]):
            advice = tr("A trained model shows its card here, to be read before it is activated.")
            return [empty_state(tr("No model of the clinic's own yet"), advice)]
        model = max(models, key=lambda m: (m.id == self._shown.get(target), m.state == "active"))
        field = choice(
            dict(enumerate(map(self._describe, models))), models.index(model), tr("Model")
        )
        field.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

        field.activated.connect(lambda index: self._show_model(models[index]))
        try:
            file = model_file(clinic, model)
        except REFUSALS as refusal:
            return [field, label(str(refusal), "notice", tone="unusable")]
        actions = ModelActions(self, self.shell, model, file, self._list)
        line_up = row(field, *actions.buttons())
        line_up.setStretch(0, 1)
        problem = [label(text, "notice", tone="unusable") for text in [actions.refusal()] if text]
        *results, facts = card_items(file.card)
        return [line_up, *problem, *results, *actions.battery_items(), facts]

    def _describe(self, model: OwnModel) -> str:
        try:
            method = model_file(self.shell.clinic, model).card.method
        except REFUSALS:
            method = "unreadable"
        origin = (
            "imported" if model.imported else tr("validated best") if model.recommended else None
        )
        parts = [_STATES[model.state], origin, method, long_date(model.added_at)]
        return joined(" · ", parts)

    def _show_model(self, model: OwnModel) -> None:
        self._shown[model.target] = model.id
        self._list(model.target)

    def _show_new(self, models: list[OwnModel]) -> None:
        self._show_model(models[0])
        best = tr(" It validated best of those trained, and is recommended.") * (len(models) > 1)
        self.shell.notify(tr("Read the model's card, and then activate it.{best}", best), "good")

    def _ask_training(self, target: Target) -> None:
        boxes = {method: _method_box(method) for method in target.methods}
        length = choice(_IS_QUICK)

        def train() -> None:
            methods = [method for method, box in boxes.items() if box.isChecked()]
            quick = length.currentData()
            work = partial(train_models, self.shell.clinic, target, methods, quick)
            self.shell.jobs.run(tr("Training and validating"), work, self._show_new)

        fields: dict[str, QWidget] = {
            tr("Validation"): length,
            tr("Methods, compared on the same splits"): panel(column(*boxes.values())),
        }
        Form(self, tr("Train: {title}", target.title), fields, tr("Train"), train).open()

    def _simulate(self, target: Target) -> None:
        def show(model: OwnModel) -> None:
            self._show_model(model)
            self.shell.notify(
                tr("A demo model is trained and active. Open a visit for its score."), "good"
            )

        work = partial(demo_cohort.simulate_and_train, self.shell.clinic, target)
        self.shell.jobs.run(tr("Simulating patients, and training on them"), work, show)

    def _choose_file(self) -> None:
        kinds = tr("Kinecog models (*{suffix});;All files (*)", SUFFIX)
        if name := QFileDialog.getOpenFileName(self, tr("Choose a model"), "", kinds)[0]:
            self.file_dropped(Path(name))


def _method_box(method: Method) -> QCheckBox:
    problem = method.unavailable()
    box = QCheckBox(
        tr("{title} (not available here)", method.title) if problem else shown(method.title)
    )
    box.setToolTip(shown(problem or ""))
    box.setChecked(not problem)
    box.setEnabled(not problem and not method.always)
    return box
