"""Asks what a wearable file does not show, beside its first rows."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from app.ui.widgets.basics import choice, column, label, row
from app.ui.widgets.dialogs import Form
from app.ui.widgets.language import shown, tr
from assessment.errors import InputError
from assessment.recording.wearable.column_names import ColumnRole, SensorColumn
from assessment.recording.wearable.layouts import columns_of, header_names
from assessment.recording.wearable.mapping import Mapping, NeedsMapping
from assessment.recording.wearable.sensors import AXES, Placement
from assessment.tables.numbers import parse_number
from assessment.tables.table import Table
from messages import full_stop, msg, sentence

_PREVIEW_ROWS = 4
_UNUSED = "-"
_SENSORS = {
    "acc": msg("Acceleration"),
    "gyr": msg("Gyroscope"),
    "ankle_acc": msg("Ankle acceleration"),
    "thigh_acc": msg("Thigh acceleration"),
    "lower_back_acc": msg("Lower back acceleration"),
    "left_wrist_acc": msg("Left wrist acceleration"),
    "right_wrist_acc": msg("Right wrist acceleration"),
}
_MEANINGS = {
    _UNUSED: msg("Not used"),
    "time": msg("Time"),
    **{f"{name}_{axis}": text + f" {axis}" for name, text in _SENSORS.items() for axis in AXES},
    "left_foot_force": msg("Left foot force"),
    "right_foot_force": msg("Right foot force"),
    "freeze": msg("Freeze label (0 or 1)"),
    "subject": msg("Person"),
}


@dataclass(frozen=True, eq=False)
class MappingQuestion:
    path: Path
    mapping: Mapping  # the answers so far
    lacking: NeedsMapping
    head: Table
    subjects: list[str]


class MappingDialog(Form):
    def __init__(
        self,
        parent: QWidget,
        question: MappingQuestion,
        usual_placement: Placement | None,
        answered: Callable[[Mapping], None],
    ) -> None:
        mapping, asked = question.mapping, question.lacking.field
        columns = columns_of(question.head, mapping.columns)
        self.meanings = [_meaning_box(each) for each in columns]
        self.rate = QLineEdit(f"{mapping.rate_hz:g}" if mapping.rate_hz else "")
        self.rate.setPlaceholderText(tr("As the file shows"))
        self.unit = _choice({"g": "g", "mg": "mg", "m/s2": "m/s²"}, mapping.unit)
        places = {place.value: sentence(place.words) for place in Placement}
        usual = usual_placement if asked == "placement" else None
        self.placement = _choice(places, mapping.placement or usual)
        self.side = _choice({"left": tr("Left"), "right": tr("Right")}, mapping.side)
        self.subject = _choice({name: name for name in question.subjects}, mapping.subject)
        self.subject.setItemText(0, tr("Choose…"))
        table = _preview(question.head, self.meanings)
        sensor = {
            tr("Rate (Hz)"): self.rate,
            tr("Unit of acceleration"): self.unit,
            tr("Worn on the"): self.placement,
            tr("The patient's side"): self.side,
        }
        details = row()
        for name, field in sensor.items():
            field.setAccessibleName(name)
            details.addLayout(column(label(name, "small"), field, spacing=4), 1)
        fields: dict[str, QWidget] = {tr("What each column holds"): table}
        if len(question.subjects) > 1:
            fields[tr("Whose rows")] = self.subject
        title = tr("Import {name}", question.path.name)
        super().__init__(parent, title, fields, tr("Import"), lambda: answered(self._mapping()))
        problem = (
            shown(question.lacking.problem).removeprefix(question.path.name).lstrip(": \uff1a")
        )
        notice = label(full_stop(sentence(problem)), "notice", tone="doubtful")
        layout = cast(QVBoxLayout, self.layout())
        layout.insertWidget(1, notice)
        layout.insertLayout(3, details)
        self.setMinimumWidth(820)
        {"columns": table, "rate_hz": self.rate}.get(asked, getattr(self, asked, table)).setFocus()

    def _mapping(self) -> Mapping:
        rate_hz = None
        if text := self.rate.text().lower().removesuffix("hz").strip():
            rate_hz = parse_number(text.replace(",", "."))
            if rate_hz is None or math.isnan(rate_hz):
                raise InputError("Write the rate as a number, such as 100.")
        placement = self.placement.currentData()
        return Mapping(
            rate_hz=rate_hz,
            unit=self.unit.currentData(),
            placement=Placement(placement) if placement else None,
            side=self.side.currentData(),
            subject=self.subject.currentData(),
            columns=tuple(box.currentData() for box in self.meanings),
        )


def _choice(options: dict[str, str], chosen: str | None) -> QComboBox:
    return choice({None: tr("As the file shows"), **options}, chosen and str(chosen))


def _meaning_box(known: SensorColumn) -> QComboBox:
    box = choice(_MEANINGS)
    if known.role is not ColumnRole.UNUSED and known.name not in _MEANINGS:
        box.insertItem(1, known.name, known.name)
    box.setCurrentIndex(max(0, box.findData(known.name)))
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.view().setMinimumWidth(240)
    return box


def _preview(head: Table, meanings: list[QComboBox]) -> QTableWidget:
    rows = min(_PREVIEW_ROWS, len(head.values))
    table = QTableWidget(1 + rows, len(meanings))
    names = [
        name or tr("Column {index}", index) for index, name in enumerate(header_names(head), 1)
    ]
    table.setHorizontalHeaderLabels(names)
    table.verticalHeader().hide()
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
    table.setTabKeyNavigation(False)
    table.horizontalHeader().setDefaultSectionSize(185)
    table.verticalHeader().setDefaultSectionSize(24)
    table.setRowHeight(0, 46)
    for index, box in enumerate(meanings):
        box.setAccessibleName(names[index])
        table.setCellWidget(0, index, box)
        for line in range(rows):
            value = head.values[line, index]
            text = head.words.get(index, {}).get(line, "" if math.isnan(value) else f"{value:.10g}")
            table.setItem(1 + line, index, QTableWidgetItem(text))
    table.setFixedHeight(94 + 24 * rows)
    return table
