"""A path that is typed, or chosen in the system's dialog."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from app.errors import ClinicError
from app.ui.widgets.basics import button, row
from app.ui.widgets.language import tr


class PathField(QWidget):
    def __init__(self, choose: Callable[[], str]) -> None:
        super().__init__()
        self._text = QLineEdit()
        self._text.setAccessibleName(tr("Path"))
        browse = button("Choose…", lambda: self.setText(choose() or self._text.text()))
        browse.setAutoDefault(False)
        self.setFocusProxy(self._text)
        self.setLayout(row(self._text, browse))

    def setText(self, text: str) -> None:
        self._text.setText(text)

    def path(self, what: str) -> Path:
        if not (text := self._text.text().strip().strip('"')):  # Windows copies a path in quotes
            raise ClinicError("Choose {what}.", what)
        return Path(text)
