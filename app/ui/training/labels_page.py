"""Every visit's labels in one table, to type in or to import."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QHeaderView, QTableWidgetItem

from app.clinic.data.labels import (
    Label,
    all_labels,
    label_values,
    recorded_visits,
    set_label,
    set_labels,
)
from app.clinic.records import Visit
from app.clinic.roles import Act
from app.errors import REFUSALS
from app.ui.page import Page, Shell
from app.ui.widgets.basics import STRETCH, button, column, label, row
from app.ui.widgets.dialogs import Form
from app.ui.widgets.language import shown, tr
from app.ui.widgets.table import table
from app.workflows.training.label_import import LabelImport, parse_label, read_labels
from messages import msg

_WHO = (msg("Patient ID"), msg("Name"), msg("Visit"))
_ADVICE = msg(
    "Type yes, no or a number into a cell; it is saved at once. Empty means unknown, and is not "
    "trained on. A spreadsheet needs a column Patient ID, columns named like these or Diagnosis, "
    "and a Date where a patient has several visits."
)


class LabelsPage(Page):
    back_label = msg("Models")

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._visits: list[Visit] = []
        self._labels: list[Label] = []
        self.table = table(tr("Labels of each visit"))
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setMinimumSectionSize(150)
        self.table.itemChanged.connect(self._save)
        heading = row(
            label(tr("Labels"), "title"),
            STRETCH,
            button("Import a spreadsheet…", self._choose_file, "Ctrl+I", "primary"),
        )
        self.setLayout(column(heading, label(_ADVICE, "muted"), self.table, spacing=14, margin=24))

    def entered(self) -> None:
        clinic, table = self.shell.clinic, self.table
        clinic.authorise(Act.VIEW, tr("the labels of all visits"))
        visits, self._labels = recorded_visits(clinic), list(all_labels(clinic).values())
        self._visits = [visit for visit, _, _ in visits]
        values = [label_values(clinic, each.name) for each in self._labels]
        table.blockSignals(True)
        table.setRowCount(len(visits))
        table.setColumnCount(len(_WHO) + len(self._labels))
        table.setHorizontalHeaderLabels(
            [shown(each) for each in (*_WHO, *(each.title for each in self._labels))]
        )
        for index, (visit, code, name) in enumerate(visits):
            for place, text in enumerate((code, name, f"{visit.started_at:%Y-%m-%d}")):
                fixed = QTableWidgetItem(text)
                fixed.setFlags(Qt.ItemFlag.ItemIsEnabled)
                table.setItem(index, place, fixed)
            for place, (each, by_visit) in enumerate(zip(self._labels, values, strict=True)):
                text = each.format(by_visit[visit.id]) if visit.id in by_visit else ""
                cell = QTableWidgetItem(text := shown(text))
                cell.setData(Qt.ItemDataRole.UserRole, text)
                cell.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                table.setItem(index, len(_WHO) + place, cell)
        table.blockSignals(False)
        table.setCurrentCell(0, len(_WHO))
        table.setFocus()

    def file_dropped(self, path: Path) -> None:
        self.shell.jobs.run(
            tr("Reading {name}", path.name),
            lambda _: read_labels(self.shell.clinic, path),
            partial(self._confirm, path),
        )

    def _save(self, cell: QTableWidgetItem) -> None:
        kind = self._labels[cell.column() - len(_WHO)]
        text = cell.data(Qt.ItemDataRole.UserRole)
        try:
            value = parse_label(
                kind, {tr("yes"): "yes", tr("no"): "no"}.get(cell.text(), cell.text())
            )
            set_label(self.shell.clinic, self._visits[cell.row()], kind.name, value)
            text = "" if value is None else shown(kind.format(value))
        except REFUSALS as refusal:
            self.shell.notify(
                tr("{refusal} “{text}” was not saved.", refusal, cell.text()), "unusable"
            )
        self.table.blockSignals(True)
        cell.setText(text)
        cell.setData(Qt.ItemDataRole.UserRole, text)
        self.table.blockSignals(False)

    def _choose_file(self) -> None:
        kinds = tr("Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)")
        if name := QFileDialog.getOpenFileName(self, tr("Choose a table of labels"), "", kinds)[0]:
            self.file_dropped(Path(name))

    def _confirm(self, path: Path, found: LabelImport) -> None:
        if not found.entries:
            self.shell.notify(found.summary(), "unusable")
            return

        def store() -> None:
            set_labels(self.shell.clinic, found.entries)
            self.entered()
            self.shell.notify(tr("The labels of {name} are saved.", path.name), "good")

        Form(
            self, tr("Import labels"), {path.name: label(found.summary())}, tr("Import"), store
        ).open()
