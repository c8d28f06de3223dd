"""The live freezing monitor: it watches a sensor, sounds the cue, and records into the visit."""

from collections import deque
from contextlib import suppress
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLineEdit, QSpinBox

from app import palette
from app.clinic.records import Visit
from app.errors import REFUSALS
from app.results.text.wording import SIMULATED
from app.results.wearable import clock_time
from app.ui.page import Page, Shell
from app.ui.tasks.wearable.importing import open_asking
from app.ui.widgets import dialogs
from app.ui.widgets.basics import STRETCH, button, card, column, label, panel, pill, restyle, row
from app.ui.widgets.plot_style import styled_plot
from app.workflows.files.freezing_file import Samples
from app.workflows.monitor import monitor as live
from app.workflows.monitor.mqtt import EXAMPLE_ADDRESS, Address, MqttStream
from app.workflows.monitor.streams import Replay, SensorStream
from app.workflows.running.recorder import AttemptRecorder
from assessment.recording.recording import Calibration
from assessment.recording.wearable.mapping import Mapping, NeedsMapping
from assessment.recording.wearable.recordings import is_kinecog_recording, signals_of
from assessment.signals.freezing.detector import STARTS_ABOVE
from assessment.signals.freezing.spectra import STEP_S
from assessment.signals.freezing.weights import shipped_networks
from assessment.simulation.person import SimulatedPerson
from assessment.simulation.wearable.freezing_walk import simulate
from assessment.tasks import Task

_POLL_MS = 20
_SHOWN_S = 60.0
_ADDRESS, _TEMPO = "freezing.address", "freezing.beats_per_min"
_TONES = {
    live.MonitorState.FROZEN: "unusable",
    live.MonitorState.MOVING: "good",
    live.MonitorState.SILENT: "doubtful",
    live.MonitorState.DISCONNECTED: "doubtful",
}


class MonitorPage(Page):
    back_label = "Visit"
    in_task = True

    def __init__(self, shell: Shell, visit: Visit, task: Task) -> None:
        super().__init__(shell)
        self._visit, self._task = visit, task
        self.monitor: live.Monitor | None = None
        self.speed = 1.0  # of a replay
        self._recorder: AttemptRecorder | None = None
        self._recent: deque[tuple[float, float]] = deque(maxlen=round(_SHOWN_S / STEP_S))
        self._timer = QTimer(self, interval=_POLL_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._poll)

        self.address = QLineEdit(shell.clinic.setting(_ADDRESS, EXAMPLE_ADDRESS))
        self.address.setAccessibleName("The sensor's MQTT broker and topic")
        self.tempo = QSpinBox(suffix=" beats a minute")
        self.tempo.setAccessibleName("Tempo of the cue")
        self.tempo.setRange(live.MIN_BEATS_PER_MIN, live.MAX_BEATS_PER_MIN)
        self.tempo.setValue(shell.clinic.setting(_TEMPO, live.DEFAULT_BEATS_PER_MIN))
        sources = row(label("Sensor", "muted", wrap=False), self.address)
        sources.addWidget(button("Connect", self._connect, role="" if shell.demo else "primary"))
        sources.addWidget(button("Replay a file…", self._choose_file))
        if shell.demo:
            sources.addWidget(button("Simulated patient", self._simulate, role="primary"))
        self._sources = panel(sources)
        self._stop = button("Stop and save", self._save, "Space", "primary")
        self._stop.setEnabled(False)
        self._state = label("Not started", "notice", tone="neutral")
        self._state.setStyleSheet("font-size: 28px; font-weight: 600; padding: 16px;")
        self._clock = label(role="strong", wrap=False)
        self._simulated = pill(SIMULATED, "simulated")
        self._simulated.hide()

        self._plot = styled_plot("Probability of a freeze (%). The cue starts above the line.")
        plot = pg.PlotWidget(background=palette.PAPER, plotItem=self._plot)
        plot.setAccessibleName("Probability of a freeze in the last minute")
        self._plot.setRange(xRange=(0, _SHOWN_S), yRange=(0, 100))
        self._plot.setLabel("bottom", "Time (s)")
        self._plot.addLine(y=100 * STARTS_ABOVE, pen=pg.mkPen(palette.MUTED, dash=[4, 4]))
        self._curve = self._plot.plot(pen=pg.mkPen(palette.ACCENT, width=2))

        heading = row(label(task.title, "title", wrap=False), STRETCH, self._simulated)
        advice = card(label(task.setup), label(task.safety, "strong"), self._sources)
        cue = row(label("Cue", "muted", wrap=False), self.tempo)
        cue.addWidget(button("Try it", lambda: shell.voice.chime("tick")))
        controls = row(cue, STRETCH, self._clock, self._stop)
        self.setLayout(
            column(heading, advice, self._state, card(plot), controls, spacing=14, margin=24)
        )

    def leaving(self) -> None:
        self._halt()
        if self._recorder is not None:
            self._recorder.finish()

    def file_dropped(self, path: Path) -> None:
        if self._recorder is None:
            self._replay(path)

    def _connect(self) -> None:
        text = self.address.text()

        def connected(stream: SensorStream) -> None:
            self.shell.clinic.set_setting(_ADDRESS, text.strip())
            self._start(stream)

        self.shell.jobs.run(
            "Connecting", lambda _: MqttStream(Address.parse(text), Mapping()), connected
        )

    def _choose_file(self) -> None:
        if (path := dialogs.ask_recording_file(self)) is not None:
            self._replay(path)

    def _replay(self, path: Path) -> None:
        def play(mapping: Mapping) -> None:
            self.shell.jobs.run(
                f"Reading {path.name}",
                lambda _: Replay(Samples.of_file(path, mapping), self.speed),
                self._start,
            )

        if is_kinecog_recording(path):
            play(Mapping())
        else:
            open_asking(self, self._task, path, lambda file: play(file.mapping))

    def _simulate(self) -> None:
        recording = simulate(self._task, SimulatedPerson(step_length_m=0.35))
        self._start(Replay(Samples.of_signals(signals_of(recording), recording.origin), self.speed))

    def _start(self, stream: SensorStream) -> None:
        self.monitor = live.Monitor(stream, shipped_networks())
        self._sources.setEnabled(False)
        self._stop.setEnabled(True)
        self._stop.setFocus()
        self._simulated.setVisible(stream.origin.simulated)
        self.shell.voice.say(f"instruction.{self._task.name}")
        self._timer.start()

    def _poll(self) -> None:
        assert self.monitor is not None
        self.monitor.beats_per_min = self.tempo.value()
        try:
            update = self.monitor.poll()
        except REFUSALS as refusal:
            self._fail(refusal)
            return
        if update.beat:
            self.shell.voice.chime("tick")
        self._record(self.monitor, update)
        self._show(self.monitor, update)
        if self.monitor.stream.ended or self.monitor.time_s >= self._task.time_limit_s:
            self._save()

    def _record(self, monitor: live.Monitor, update: live.Update) -> None:
        for signal in (signal for piece in update.pieces for signal in piece):
            for time_s, values in zip(signal.times_s.tolist(), signal.values.tolist(), strict=True):
                self._recorder = self._recorder or AttemptRecorder(
                    self.shell.clinic, self._visit, self._task, monitor.stream.origin, Calibration()
                )
                sample = dict(zip(signal.channels, values, strict=True))
                self._recorder.add_sample(signal.sensor.name, time_s, sample)

    def _show(self, monitor: live.Monitor, update: live.Update) -> None:
        self._clock.setText(clock_time(monitor.time_s))
        text = (
            f"{update.state}: the cue sounds"
            if update.state is live.MonitorState.FROZEN
            else update.state
        )
        if text != self._state.text():
            self._state.setText(text)
            restyle(self._state, tone=_TONES.get(update.state, "neutral"))
        if len(update.decisions.windows):
            percent = 100 * update.decisions.probability
            self._recent.extend(zip(update.decisions.starts_s + STEP_S / 2, percent, strict=True))
            times_s, percent = np.array(self._recent).T
            self._curve.setData(times_s, percent, connect=np.diff(times_s, append=0) < 1.5 * STEP_S)
            end_s = max(_SHOWN_S, times_s[-1])
            self._plot.setXRange(end_s - _SHOWN_S, end_s)

    def _fail(self, refusal: Exception) -> None:
        """What was recorded until now can still be saved."""
        self._halt()
        text = str(refusal)
        if isinstance(refusal, NeedsMapping):
            text = f"{refusal.problem}; name the keys as in ankle_acc_x [g], and send a time"
        self.shell.notify(text[0].upper() + text[1:], "unusable")
        self._state.setText("Stopped")
        restyle(self._state, tone="neutral")
        self._sources.setEnabled(self._recorder is None)
        self._stop.setEnabled(self._recorder is not None)

    def _halt(self) -> None:
        self._timer.stop()
        if self.monitor is not None:
            self.monitor.close()
            self.monitor = None
            with suppress(*REFUSALS):  # a tempo that is not remembered must not cost the recording
                self.shell.clinic.set_setting(_TEMPO, self.tempo.value())

    def _save(self) -> None:
        self._halt()
        if (recorder := self._recorder) is None:
            self.shell.go_back()
        else:
            self.shell.jobs.run(
                "Saving", lambda _: recorder.finish(), lambda _: self.shell.go_back()
            )
