"""A list of large, two-line entries: patients, visits, tasks."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from app import palette
from app.ui.widgets.language import shown

Index = QModelIndex | QPersistentModelIndex
_ENTRY = Qt.ItemDataRole.UserRole


@dataclass(frozen=True)
class Entry:
    value: Any
    title: str
    detail: str
    tone: str = "neutral"  # of the detail


class EntryList(QListWidget):
    def __init__(self, accessible_name: str) -> None:
        super().__init__()
        self.setAccessibleName(accessible_name)
        self.setItemDelegate(_EntryPainter(self))
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_entries(self, entries: list[Entry], current_row: int = 0) -> None:
        """Emits no signal: the caller knows what it has selected."""
        self.blockSignals(True)
        self.clear()
        for entry in entries:
            item = QListWidgetItem(
                shown(entry.title + ", " + entry.detail), self
            )  # for screen readers
            item.setData(_ENTRY, entry)
        self.setCurrentRow(current_row)
        self.blockSignals(False)

    def select(self, value: Any) -> None:
        values = [self.item(row).data(_ENTRY).value for row in range(self.count())]
        self.setCurrentRow(values.index(value))

    def current_value(self) -> Any:
        item = self.currentItem()
        return item.data(_ENTRY).value if item else None


class _EntryPainter(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, 68)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        entry: Entry = index.data(_ENTRY)
        selected = bool(option.state & QStyle.StateFlag.State_Selected)
        focused = bool(option.state & QStyle.StateFlag.State_HasFocus)
        box = QRectF(option.rect).adjusted(1, 1, -1, -7)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(palette.ACCENT if selected else palette.LINE), 1 + focused))
        painter.setBrush(QColor(palette.ACCENT_TINT if selected else palette.PAPER))
        painter.drawRoundedRect(box, 9, 9)
        lines = [(entry.title, palette.INK, 15), (entry.detail, palette.TONES[entry.tone][0], 13)]
        for number, (text, colour, size_px) in enumerate(lines):
            font = QFont(option.font)
            font.setPixelSize(size_px)
            font.setBold(number == 0)
            painter.setFont(font)
            painter.setPen(QColor(colour))
            place = QRectF(box.left() + 14, box.top() + 8 + 22 * number, box.width() - 28, 22)
            text = painter.fontMetrics().elidedText(
                shown(text), Qt.TextElideMode.ElideRight, int(place.width())
            )
            painter.drawText(place, Qt.AlignmentFlag.AlignVCenter, text)
        painter.restore()
