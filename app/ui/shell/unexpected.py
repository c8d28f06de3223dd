"""Showing an error that nothing caught. The window stays open, and so does the visit."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QMessageBox

from app.error_log import report_uncaught
from app.ui.shell.main_window import MainWindow
from app.ui.widgets.language import shown


class UnexpectedErrors(QObject):
    _arose = Signal(str)  # from any thread

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.window: MainWindow | None = None
        self.box = QMessageBox(QMessageBox.Icon.Warning, "Kinecog", "")
        self.box.setTextFormat(Qt.TextFormat.PlainText)
        self._arose.connect(self._show, Qt.ConnectionType.QueuedConnection)
        report_uncaught(lambda text: self._arose.emit(shown(text)))

    def _show(self, text: str) -> None:
        if self.window is not None and QApplication.activeModalWidget() is None:
            self.window.notify(text, "unusable")  # it blocks nothing, so a task can go on
        else:
            self.box.setText(text)
            self.box.show()
