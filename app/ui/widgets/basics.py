"""The small pieces of which all pages are made."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from app.ui.widgets.language import shown, tr

STRETCH = None  # as an item of a row or column: takes up the spare room
Item = QWidget | QLayout | None
MenuItems = dict[str, Callable[[], object]]  # by title, after which a tab may bring a key
Box = TypeVar("Box", bound=QBoxLayout)


class _Label(QLabel):
    def setText(self, text: str) -> None:
        super().setText(shown(text))


def label(text: str = "", role: str = "", *, wrap: bool = True, tone: str = "") -> QLabel:
    """It shows a Message in the window's language, also one that is set later."""
    widget = _Label()
    widget.setTextFormat(Qt.TextFormat.PlainText)  # Qt would otherwise render markup in a name
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    widget.setProperty("tone", tone)
    return widget


def pill(text: str, tone: str) -> QLabel:
    widget = label(text, "pill", wrap=False, tone=tone)
    widget.setFixedHeight(24)
    return widget


def restyle(widget: QWidget, **properties: str) -> None:
    for name, value in properties.items():
        widget.setProperty(name, value)
    widget.style().unpolish(widget)
    widget.style().polish(widget)


def button(text: str, action: Callable[[], object], key: str = "", role: str = "") -> QPushButton:
    widget = QPushButton(tr(text))
    widget.setProperty("role", role)
    widget.setCursor(Qt.CursorShape.PointingHandCursor)
    widget.clicked.connect(lambda: action())
    if key:
        # Unlike the button's own shortcut, this one survives a change of its text.
        shortcut(widget, key, widget.click)
        widget.setToolTip(QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText))
    return widget


def check_box(text: str, checked: bool) -> QCheckBox:
    widget = QCheckBox(tr(text))
    widget.setChecked(checked)
    return widget


def choice(options: Mapping[Any, str], chosen: object = None, name: str = "") -> QComboBox:
    """From each value's text. Its `currentData` is the value, and `name` is for screen readers."""
    widget = QComboBox()
    widget.setAccessibleName(name)
    for value, text in options.items():
        widget.addItem(shown(text), value)
    widget.setCurrentIndex(max(0, widget.findData(chosen)))
    return widget


def menu_button(text: str, items: MenuItems) -> QPushButton:
    widget = QPushButton(tr(text))
    widget.setMenu(menu := QMenu(widget))
    # The open menu swallows the event by which the button would learn that the mouse has left.
    menu.aboutToHide.connect(partial(widget.setAttribute, Qt.WidgetAttribute.WA_UnderMouse, False))
    for title, action in items.items():
        menu.addAction(title).triggered.connect(partial(_call, action))
        if key := title.partition("\t")[2]:
            shortcut(widget, key, action)
    return widget


def _call(action: Callable[[], object], *_: object) -> None:
    action()


def shortcut(owner: QWidget, key: str, action: Callable[[], object]) -> QShortcut:
    """Works while `owner` is visible and enabled."""
    created = QShortcut(QKeySequence(key), owner)
    created.activated.connect(action)
    return created


def row(*items: Item, spacing: int = 10, margin: int = 0) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, spacing, margin)


def column(*items: Item, spacing: int = 10, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, spacing, margin)


def panel(layout: QLayout, role: str = "") -> QFrame:
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


def card(*items: Item) -> QFrame:
    return panel(column(*items, margin=18), "card")


def empty_state(title: str, advice: str) -> QFrame:
    lines = [label(title, "heading"), label(advice, "muted")]
    for line in lines:
        line.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return panel(column(STRETCH, *lines, STRETCH, margin=36))


class Scroller(QScrollArea):
    """A column whose content is replaced as a whole."""

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_items(self, *items: Item) -> None:
        if (old := self.takeWidget()) is not None:
            old.deleteLater()  # not at once: one of its buttons may be what called us
        self.setWidget(panel(column(*items, spacing=14)))


def _filled(box: Box, items: tuple[Item, ...], spacing: int, margin: int) -> Box:
    box.setSpacing(spacing)
    box.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item)
        else:
            box.addWidget(item)
    return box
