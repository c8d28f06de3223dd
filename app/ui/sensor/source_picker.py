"""Choosing what a task is recorded from, and how that source is doing."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from app.clinic.data import consents
from app.clinic.records import Visit
from app.ui.page import Shell
from app.ui.widgets import dialogs
from app.ui.widgets.basics import STRETCH, button, column, label, row
from app.ui.widgets.language import tr
from app.workflows.running import feeds, sensor
from app.workflows.running.recorder import space_warning
from assessment.capture.live import LiveSensor
from assessment.tasks import Task
from messages import joined

_WATCH_MS = 500


class SourcePicker(QWidget):
    chosen = Signal(object)  # a Feed, or None

    def __init__(
        self,
        shell: Shell,
        task: Task,
        visit: Visit | None = None,
        simulated: Callable[[], feeds.Feed] | None = None,
    ) -> None:
        super().__init__()
        self._shell, self._task, self._visit = shell, task, visit
        self._simulated = simulated or partial(feeds.simulated_feed, task)
        self._keeps_images = task.family == "motor"
        self._feed: feeds.Feed | None = None
        self._sensors = sensor.live_sensors()
        self._name = label(role="small")
        self.warning = label(role="notice", tone="doubtful")
        self.colour = QCheckBox(tr("Colour video"))
        self.colour.clicked.connect(self._ask_for_colour)
        self._withdraw = button("Withdraw consent", self._withdraw_consent)
        self._withdraw.setStyleSheet("min-height: 26px; padding: 0 8px; font-size: 13px")
        buttons = row(
            *(button(s.profile.label, partial(self._choose_sensor, s)) for s in self._sensors),
            button("Simulated person", lambda: self._use(self._simulated())),
            button("Replay a file…", self._choose_file, "Ctrl+O"),
            spacing=6,
        )
        self.setStyleSheet("QPushButton, QPushButton:focus { padding: 0 8px; }")
        video = row(self.colour, STRETCH, self._withdraw)
        self.setLayout(column(self.warning, self._name, video, buttons, spacing=6))
        self._timer = QTimer(self, interval=_WATCH_MS)
        self._timer.timeout.connect(self._show_state)
        self._show_colour()
        self.warning.hide()

    def choose_default(self) -> None:
        # A real patient's record gets simulated data only if someone asks for it.
        if self._shell.demo:
            self._use(self._simulated())
        else:
            live = sensor.usable_sensor()
            self._use(feeds.live_feed(self._shell.clinic, live) if live else None)

    def open_file(self, path: Path) -> None:
        if self.isEnabled():
            self._shell.jobs.run(
                tr("Opening {name}", path.name), partial(feeds.file_feed, path), self._use
            )

    def _choose_sensor(self, live: LiveSensor) -> None:
        if live.lacks:
            self._shell.notify(live.status.advice or "", "neutral")
        else:
            self._use(feeds.live_feed(self._shell.clinic, live))

    def _choose_file(self) -> None:
        if (path := dialogs.ask_recording_file(self)) is not None:
            self.open_file(path)

    def _use(self, feed: feeds.Feed | None) -> None:
        self._feed = feed
        self._show_colour()
        self.chosen.emit(feed)
        self._show_state()
        self._timer.start()

    def _show_state(self) -> None:
        feed = self._feed
        name, warnings = feed.description if feed else tr("none chosen"), []
        for each in self._sensors:
            if feed is None and each.lacks:
                name += " " + tr("(a live {sensor} needs {system})", each.profile.label, each.lacks)
        if feed is not None and (live := feed.live) is not None:
            status = live.status
            if status.rate_hz is not None:
                name += tr(
                    ", {rate:.0f} frames a second, {dropped} dropped", status.rate_hz, live.dropped
                )
            on_floor = status.delivering and self._task.family != "trail"
            warnings = [status.advice or (sensor.floor_warning(live) if on_floor else None)]
        if self.isEnabled():  # while it records, the space that the task needs is shrinking too
            depth = self._keeps_images and feed is not None and feed.has_depth
            clinic, colour = self._shell.clinic, self.colour.isChecked()
            warnings.append(space_warning(clinic, self._task, depth=depth, colour=colour))
        self._name.setText(tr("Source: {name}", name))
        self.warning.setText(joined(" ", warnings))
        self.warning.setVisible(any(warnings))

    def _has_consent(self) -> bool:
        visit = self._visit
        return visit is not None and consents.has_consent(
            self._shell.clinic, visit.patient_id, "video"
        )

    def _show_colour(self, wanted: bool = False) -> None:
        live = self._feed.live if self._feed else None
        offered = live is not None and self._visit is not None and self._keeps_images
        consents = offered and self._has_consent()
        self.colour.setVisible(offered)
        self.colour.setChecked(wanted and consents)
        self._withdraw.setVisible(consents)
        if live is not None:
            live.filming = wanted and consents

    def _ask_for_colour(self, wanted: bool) -> None:
        self._show_colour(wanted)
        if not wanted or self._visit is None or self._has_consent():
            return
        patient_id, given_by = self._visit.patient_id, QLineEdit()

        def record() -> None:
            consents.give_consent(self._shell.clinic, patient_id, "video", given_by.text())
            self._show_colour(True)

        question = tr("Colour video shows the patient's face. Who has agreed to it?")
        fields: dict[str, QWidget] = {question: given_by}
        dialogs.Form(
            self, tr("Consent to colour video"), fields, tr("Record consent"), record
        ).open()

    def _withdraw_consent(self) -> None:
        if self._visit is not None:
            consents.withdraw_consent(self._shell.clinic, self._visit.patient_id, "video")
        self._show_colour()
        self._shell.notify(
            tr("Consent is withdrawn. Video that is already recorded stays."), "neutral"
        )
