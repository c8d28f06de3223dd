"""The frame around the pages: who the patient is, the way back, notices and progress."""

import textwrap
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QMainWindow, QProgressBar, QSizePolicy, QStackedWidget, QWidget

from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import REFUSALS
from app.results.text.wording import DISCLAIMER, subject_details
from app.results.visit import Subject
from app.ui.access.operators_page import ask_own_password
from app.ui.access.screen_lock import ScreenLock
from app.ui.backups.scheduled import ScheduledBackups
from app.ui.page import Page, Shell
from app.ui.patients.patients_page import PatientsPage
from app.ui.shell.resume import offer_to_resume
from app.ui.widgets.basics import (
    STRETCH,
    MenuItems,
    button,
    column,
    label,
    menu_button,
    panel,
    pill,
    restyle,
    row,
)
from app.ui.widgets.dialogs import ask_language
from app.ui.widgets.jobs import Jobs
from app.ui.widgets.language import shown, tr
from app.ui.widgets.voice import Voice
from app.workflows.visit.guidance import guidance_of, prompts_of
from assessment.language.prompts import Prompts

_HEADER_NAME_PX = 500
_PREFERRED_SIZE = QSize(1440, 900)


class MainWindow(QMainWindow):
    def __init__(self, clinic: Clinic, *, demo: bool = False) -> None:
        super().__init__()
        self.setWindowTitle(tr("Kinecog demo") if demo else "Kinecog")
        self.setAcceptDrops(True)
        self.resize(_PREFERRED_SIZE.boundedTo(self.screen().availableSize() * 0.94))
        self._pages = QStackedWidget()
        self._focus_before_work: QWidget | None = None
        self.jobs = Jobs(self)
        self._clinic = clinic
        parts = (self._header(demo), self._notice(), self._pages, self._footer())
        self.screen_lock = ScreenLock(
            clinic, panel(column(*parts, spacing=0)), lambda: self.page.in_task
        )
        self.screen_lock.operator_changed.connect(self._greet_operator)
        self.setCentralWidget(self.screen_lock)
        QShortcut(QKeySequence("Ctrl+Q"), self).activated.connect(self.close)

        self.jobs.started.connect(self._show_work)
        self.jobs.progressed.connect(self._show_progress)
        self.jobs.ended.connect(lambda: self._show_work(None))
        self.jobs.failed.connect(lambda text: self.notify(text, "unusable"))
        self.jobs.cancelled.connect(lambda: self.notify(tr("Cancelled."), "neutral"))
        self._show_work(None)
        self.voice = Voice(self, Prompts())
        shell = Shell(
            clinic,
            demo,
            self.jobs,
            self.voice,
            self.open_page,
            self.replace_page,
            self.go_back,
            self.show_subject,
            self.notify,
        )
        self.open_page(PatientsPage(shell))
        QTimer.singleShot(0, self, lambda: offer_to_resume(self, shell))
        self.scheduled_backups = ScheduledBackups(self, shell, lambda: self.page.in_task)
        guidance = guidance_of(clinic)
        self.voice.muted = not guidance.spoken
        try:
            self.voice.prompts = prompts_of(clinic, guidance.language)
        except REFUSALS as refusal:
            self.notify(str(refusal), "doubtful")

    @property
    def page(self) -> Page:
        page = self._pages.currentWidget()
        assert isinstance(page, Page)
        return page

    def open_page(self, page: Page) -> None:
        if page.in_task and not page.shell.allows(Act.CHANGE):
            page.deleteLater()
            return
        self._pages.setCurrentIndex(self._pages.addWidget(page))
        self._enter_page()

    def replace_page(self, page: Page) -> None:
        if self._close_page():
            self.open_page(page)

    def go_back(self) -> None:
        if self._pages.count() > 1 and self._close_page():
            self._enter_page()

    def show_subject(self, subject: Subject | None) -> None:
        name = subject.name or "" if subject else ""
        self.subject_name.ensurePolished()
        metrics = self.subject_name.fontMetrics()
        self.subject_name.setText(
            metrics.elidedText(name, Qt.TextElideMode.ElideRight, _HEADER_NAME_PX)
        )
        self.subject_details.setText(subject_details(subject) if subject else "")

    def notify(self, text: str, tone: str) -> None:
        self.notice.setText(text)
        restyle(self.notice, tone=tone)
        self._notice_row.show()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        is_free = not (self.jobs.busy or self.screen_lock.locked)
        if is_free and any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if len(paths) > 1:
            self.notify(tr("Drop one recording at a time."), "neutral")
        elif paths and not self.jobs.busy:
            self.page.file_dropped(paths[0])

    def closeEvent(self, event: QCloseEvent) -> None:
        self.jobs.shut_down()
        while self._pages.count() > 1:
            if not self._close_page():
                self._show_work(None)
                event.ignore()
                return
        event.accept()

    def _lock(self) -> None:
        if self.page.in_task:
            self.notify(
                tr("The screen does not lock during a task. Leave the task first."), "neutral"
            )
        else:
            self.screen_lock.lock()

    def _greet_operator(self) -> None:
        """A colleague starts at the list of patients, unless a page still waits for its work."""
        self._operator.setText(_operator_text(self._clinic))
        if not self.jobs.busy:
            while self._pages.count() > 1 and self._close_page():
                pass
            self._enter_page()

    def _close_page(self) -> bool:
        """False if the page could not keep its work; asked a second time, it lets go of it."""
        page = self.page
        try:
            page.leaving()
        except REFUSALS as refusal:
            if not page.property("warned"):
                page.setProperty("warned", True)
                self.notify(
                    tr("{refusal} Leave again to try once more, or else lose it.", refusal),
                    "unusable",
                )
                return False
        self._pages.removeWidget(page)
        page.deleteLater()
        return True

    def _enter_page(self) -> None:
        self._pages.setCurrentIndex(self._pages.count() - 1)
        self._notice_row.hide()
        self._back.setVisible(self._pages.count() > 1)
        self._back.setText(f"‹  {shown(self.page.back_label)}")
        self.page.entered()

    def _header(self, demo: bool) -> QWidget:
        self._back = button("Back", self.go_back, "Esc")
        self.subject_name = label(role="heading", wrap=False)
        self.subject_details = label(role="small", wrap=False)
        for line in (self.subject_name, self.subject_details):
            line.setAlignment(Qt.AlignmentFlag.AlignRight)
        line_up = row(label("Kinecog", "brand", wrap=False), self._back, spacing=20)
        if demo:
            line_up.addWidget(pill(tr("Demo: all patients are simulated"), "simulated"))
        line_up.addStretch()
        line_up.addLayout(column(self.subject_name, self.subject_details, spacing=0))
        line_up.setContentsMargins(24, 8, 24, 8)
        header = panel(line_up, "bar")
        header.setFixedHeight(62)
        return header

    def _notice(self) -> QWidget:
        self.notice = label(role="notice")
        line_up = row(self.notice, button("Dismiss", lambda: self._notice_row.hide()))
        line_up.setStretch(0, 1)
        line_up.setContentsMargins(24, 12, 24, 0)
        self._notice_row = panel(line_up)
        self._notice_row.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        return self._notice_row

    def _footer(self) -> QWidget:
        self._work_title = label(role="strong", wrap=False)
        self._progress = QProgressBar(textVisible=False)
        self._progress.setFixedWidth(220)
        self._progress.setAccessibleName(tr("Progress"))
        cancel = button("Cancel", self.jobs.cancel, "Esc")
        cancel.setStyleSheet("min-height: 30px")
        self._work = panel(row(self._work_title, self._progress, cancel))
        account: MenuItems = {
            tr("Lock the screen") + "\tCtrl+Shift+L": self._lock,
            tr("Change your password…"): lambda: ask_own_password(self, self._clinic),
        }
        self._operator = menu_button(_operator_text(self._clinic), account)
        self._operator.setStyleSheet("min-height: 30px; font-size: 13px; padding-right: 26px")
        language = button("Language…", lambda: ask_language(self, self.notify))
        language.setStyleSheet("min-height: 30px; font-size: 13px")
        line_up = row(label(DISCLAIMER, "small", wrap=False), STRETCH, self._work, language)
        if self._clinic.key is not None:
            line_up.addWidget(self._operator)
        line_up.setContentsMargins(24, 0, 24, 6)
        footer = panel(line_up)
        footer.setFixedHeight(40)
        return footer

    def _show_work(self, title: str | None) -> None:
        """While work runs, only its Cancel button can be used."""
        working = title is not None
        if working:
            self._focus_before_work = self.focusWidget()
            self._notice_row.hide()
        self._work_title.setText((title or "")[:60])
        self._progress.setRange(0, 0)
        self._work.setVisible(working)
        self._pages.setEnabled(not working)
        self._back.setEnabled(not working)
        if not working and self._focus_before_work in self.findChildren(QWidget):
            self._focus_before_work.setFocus()

    def _show_progress(self, share: float) -> None:
        self._progress.setRange(0, 100)
        self._progress.setValue(round(100 * share))


def _operator_text(clinic: Clinic) -> str:
    name = textwrap.shorten(clinic.operator.name, 30, placeholder="…").replace("&", "&&")
    return tr("Signed in: {name}", name)
