"""The preview of a patient list: what becomes of each row, before anything is stored."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableWidgetItem

from app.ui.page import Page, Shell
from app.ui.widgets.basics import STRETCH, button, column, label, panel, row
from app.ui.widgets.language import shown, tr
from app.ui.widgets.table import table
from app.workflows.exchange.dates import Order
from app.workflows.exchange.patient_list import (
    PREVIEW_COLUMNS,
    Preview,
    Row,
    import_list,
    preview_list,
)
from messages import joined, long_date, msg, plural, with_remark

_RESULT = PREVIEW_COLUMNS.index(msg("Result"))
_WIDEST_COLUMN_PX = 280


class PatientListPage(Page):
    back_label = msg("Patients")

    @classmethod
    def open_for(cls, shell: Shell, path: Path) -> None:
        work = partial(preview_list, shell.clinic, path, None)
        shell.jobs.run(
            tr("Reading the list"), work, lambda it: shell.open_page(cls(shell, path, it))
        )

    def __init__(self, shell: Shell, path: Path, preview: Preview) -> None:
        super().__init__(shell)
        self._path, self._preview = path, preview
        self._also: set[int] = set()
        self._import = button("Import", self._store, "Ctrl+Return", "primary")
        self._summary, self._remarks = label(role="heading"), label(role="muted")
        self.table = table(tr("The list's rows"))
        self.table.setColumnCount(len(PREVIEW_COLUMNS))
        self.table.setHorizontalHeaderLabels([shown(each) for each in PREVIEW_COLUMNS])
        self.table.setTabKeyNavigation(False)
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.table.horizontalHeader().setSectionResizeMode(
            len(PREVIEW_COLUMNS) - 1, QHeaderView.ResizeMode.Stretch
        )
        self.table.itemChanged.connect(self._tick)
        self.answer = QComboBox()
        heading = row(
            label(tr("Import {name}", path.name), "title", wrap=False), STRETCH, self._import
        )
        layout = column(heading, self._summary, self._remarks, self.table, spacing=14, margin=24)
        if (question := preview.question) is not None:
            self.answer.setAccessibleName(shown(str(question)))
            self.answer.setPlaceholderText(tr("Choose one"))
            for order, day in question.answers.items():
                self.answer.addItem(
                    shown(with_remark(long_date(day), msg(order.replace("-", " ")))), order
                )
            self.answer.currentIndexChanged.connect(self._read_again)
            asked = label(
                tr("{question} The answer holds for the whole list.", str(question)), wrap=False
            )
            layout.insertWidget(1, panel(row(asked, self.answer, STRETCH, margin=14), "card"))
        self.setLayout(layout)
        self._show(preview)

    def entered(self) -> None:
        self.shell.show_subject(None)
        (self.answer if self._preview.question else self.table).setFocus()

    def _read_again(self) -> None:
        self._import.setEnabled(False)  # what is shown no longer follows the answer
        work = partial(
            preview_list, self.shell.clinic, self._path, Order(self.answer.currentData())
        )
        self.shell.jobs.run(tr("Reading the list"), work, self._show)

    def _show(self, preview: Preview) -> None:
        self._preview, self._also = preview, set()
        self._summary.setText(preview.summary())
        advice = [tr("Tick a possible duplicate to add it as another person.")]
        is_similar = any(each.status == "similar" for each in preview.rows)
        self._remarks.setText(joined(" ", preview.remarks + advice * is_similar))
        self.table.blockSignals(True)
        self.table.setRowCount(len(preview.rows))
        # What needs a look comes first.
        for index, each in enumerate(sorted(preview.rows, key=_urgency)):
            for place, text in enumerate(each.cells()):
                item = QTableWidgetItem(shown(text))
                item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
                if place == _RESULT and each.status == "similar":
                    item.setFlags(item.flags() | Qt.ItemFlag.ItemIsUserCheckable)
                    item.setCheckState(Qt.CheckState.Unchecked)
                    item.setData(Qt.ItemDataRole.UserRole, each.line)
                self.table.setItem(index, place, item)
        self.table.blockSignals(False)
        for place in range(len(PREVIEW_COLUMNS) - 1):
            width_px = self.table.sizeHintForColumn(place) + 24
            least_px = self.table.horizontalHeader().sectionSizeHint(place)
            self.table.setColumnWidth(place, min(max(width_px, least_px), _WIDEST_COLUMN_PX))
        self._offer_import()

    def _tick(self, item: QTableWidgetItem) -> None:
        self._also ^= {item.data(Qt.ItemDataRole.UserRole)}
        self._offer_import()

    def _offer_import(self) -> None:
        count = len(self._preview.to_add(self._also))
        self._import.setEnabled(count > 0 and self._preview.question is None)
        self._import.setText(shown(plural("Add {count} patient", "Add {count} patients", count)))

    def _store(self) -> None:
        def done(count: int) -> None:
            self.shell.go_back()
            self.shell.notify(
                tr("Patients added from {name}: {count}", self._path.name, count), "good"
            )

        work = partial(import_list, self.shell.clinic, self._preview, self._also)
        self.shell.jobs.run(tr("Adding the patients"), work, done)


def _urgency(each: Row) -> int:
    return ("problem", "unclear", "similar", "new", "known").index(each.status)
