"""A table in the window's style."""

# untranslated: a style sheet

from PySide6.QtWidgets import QTableWidget

from app import palette

_STYLE = f"""
QTableView {{ background: {palette.PAPER}; border: 1px solid {palette.LINE};
    gridline-color: {palette.LINE}; selection-background-color: {palette.ACCENT_TINT};
    selection-color: {palette.INK}; }}
QTableView::item {{ padding: 0 5px; }}
QHeaderView::section {{ background: {palette.CANVAS}; border: none; padding: 8px;
    font-weight: bold; }}
QLineEdit {{ min-height: 0; border-radius: 0; }}
"""


def table(accessible_name: str) -> QTableWidget:
    widget = QTableWidget()
    widget.setAccessibleName(accessible_name)
    widget.setStyleSheet(_STYLE)
    widget.verticalHeader().hide()
    widget.verticalHeader().setDefaultSectionSize(36)
    return widget
