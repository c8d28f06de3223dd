"""The live freezing monitor: it watches a sensor, sounds the cue, and records into the visit."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QLineEdit, QSpinBox

from app import palette
from app.clinic.records import Visit
from app.errors import REFUSALS
from app.results.text.wording import SIMULATED
from app.results.wearable import clock_time
from app.ui.page import Shell
from app.ui.tasks.runner_page import RunnerPage
from app.ui.tasks.wearable.importing import open_asking
from app.ui.widgets import dialogs
from app.ui.widgets.basics import STRETCH, button, card, column, label, panel, pill, restyle, row
from app.ui.widgets.language import tr
from app.ui.widgets.plot_style import styled_plot
from app.workflows.files.freezing_file import Samples
from app.workflows.monitor import monitor as live
from app.workflows.monitor.mqtt import EXAMPLE_ADDRESS, Address, MqttStream
from app.workflows.monitor.runner import MonitorRunner
from app.workflows.monitor.streams import Replay, SensorStream
from app.workflows.running.runner import RunState
from assessment.recording.wearable.mapping import Mapping
from assessment.recording.wearable.recordings import is_kinecog_recording, signals_of
from assessment.signals.freezing.detector import STARTS_ABOVE
from assessment.signals.freezing.spectra import STEP_S
from assessment.simulation.person import SimulatedPerson
from assessment.simulation.wearable.freezing_walk import simulate
from assessment.tasks import Task
from messages import msg

_SHOWN_S = 60.0
_ADDRESS, _TEMPO = "freezing.address", "freezing.beats_per_min"
_TONES = {
    live.MonitorState.FROZEN: "unusable",
    live.MonitorState.MOVING: "good",
    live.MonitorState.SILENT: "doubtful",
    live.MonitorState.DISCONNECTED: "doubtful",
}


class MonitorPage(RunnerPage[MonitorRunner]):
    """Choosing a source starts the run at once. Start takes the source that was chosen last."""

    no_runner = msg("Not started")

    def __init__(self, shell: Shell, visit: Visit, task: Task) -> None:
        super().__init__(shell, visit, task)
        self.speed = 1.0  # of a replay
        self._open_source: Callable[[], None] = self._simulate if shell.demo else self._connect
        self._recent: deque[tuple[float, float]] = deque(maxlen=round(_SHOWN_S / STEP_S))

        self.address = QLineEdit(shell.clinic.setting(_ADDRESS, EXAMPLE_ADDRESS))
        self.address.setAccessibleName(tr("The sensor's MQTT broker and topic"))
        self.tempo = QSpinBox(suffix=" " + tr("beats a minute"))
        self.tempo.setAccessibleName(tr("Tempo of the cue"))
        self.tempo.setRange(live.MIN_BEATS_PER_MIN, live.MAX_BEATS_PER_MIN)
        self.tempo.setValue(shell.clinic.setting(_TEMPO, live.DEFAULT_BEATS_PER_MIN))
        sources = row(label(tr("Sensor"), "muted", wrap=False), self.address)
        sources.addWidget(button("Connect", self._connect))
        sources.addWidget(button("Replay a file…", self._choose_file))
        if shell.demo:
            sources.addWidget(button("Simulated patient", self._simulate))
        self.settings.append(panel(sources))
        restyle(self.status, role="notice", tone="neutral")
        self.status.setStyleSheet("font-size: 28px; font-weight: 600; padding: 16px;")
        self._elapsed = label(role="strong", wrap=False)
        self._simulated = pill(SIMULATED, "simulated")
        self._simulated.hide()

        self._plot = styled_plot(tr("Probability of a freeze (%). The cue starts above the line."))
        plot = pg.PlotWidget(background=palette.PAPER, plotItem=self._plot)
        plot.setAccessibleName(tr("Probability of a freeze in the last minute"))
        self._plot.setRange(xRange=(0, _SHOWN_S), yRange=(0, 100))
        self._plot.setLabel("bottom", tr("Time (s)"))
        self._plot.addLine(y=100 * STARTS_ABOVE, pen=pg.mkPen(palette.MUTED, dash=[4, 4]))
        self._curve = self._plot.plot(pen=pg.mkPen(palette.ACCENT, width=2))

        heading = row(label(task.title, "title", wrap=False), STRETCH, self._simulated)
        advice = card(label(task.setup), label(task.safety, "strong"), *self.settings)
        cue = row(label(tr("Cue"), "muted", wrap=False), self.tempo)
        cue.addWidget(button("Try it", lambda: shell.voice.chime("tick")))
        controls = row(self.skip, cue, STRETCH, self._elapsed, self.redo, self.main)
        parts = heading, advice, self.status, card(plot), self.verdict, controls
        self.setLayout(column(*parts, spacing=14, margin=24))

    def leaving(self) -> None:
        with suppress(*REFUSALS):  # a tempo that is not remembered must not cost the recording
            self.shell.clinic.set_setting(_TEMPO, self.tempo.value())
        super().leaving()

    def file_dropped(self, path: Path) -> None:
        if self.state is not RunState.RUNNING:
            self._replay(path)

    def open_runner(self) -> None:
        """There is none until a stream is open."""
        self._recent.clear()
        self._curve.clear()
        self._elapsed.clear()
        self._simulated.hide()

    @property
    def state(self) -> RunState:
        return self.runner.state if self.runner else RunState.READY

    def start(self) -> None:
        self._open_source()

    def advance(self, runner: MonitorRunner) -> None:
        runner.monitor.beats_per_min = self.tempo.value()
        if (update := runner.advance()) is None:
            return
        if update.beat:
            self.shell.voice.chime("tick")
        self._elapsed.setText(clock_time(runner.monitor.time_s))
        if len(update.decisions.windows):
            percent = 100 * update.decisions.probability
            self._recent.extend(zip(update.decisions.starts_s + STEP_S / 2, percent, strict=True))
            times_s, percent = np.array(self._recent).T
            self._curve.setData(times_s, percent, connect=np.diff(times_s, append=0) < 1.5 * STEP_S)
            end_s = max(_SHOWN_S, times_s[-1])
            self._plot.setXRange(end_s - _SHOWN_S, end_s)

    def describe(self, runner: MonitorRunner) -> str:
        if runner.state is RunState.FINISHED:
            return tr("Stopped")
        state = runner.monitor.state
        return tr("Freezing: the cue sounds") if state is live.MonitorState.FROZEN else tr(state)

    def show_state(self) -> None:
        super().show_state()
        tone = "neutral"
        if self.runner is not None and self.state is RunState.RUNNING:
            tone = _TONES.get(self.runner.monitor.state, tone)
        if tone != self.status.property("tone"):
            restyle(self.status, tone=tone)

    def _connect(self) -> None:
        text = self.address.text()

        def connected(stream: SensorStream) -> None:
            self.shell.clinic.set_setting(_ADDRESS, text.strip())
            self._watch(self._connect, stream)

        self.shell.jobs.run(
            tr("Connecting"), lambda _: MqttStream(Address.parse(text), Mapping()), connected
        )

    def _choose_file(self) -> None:
        if (path := dialogs.ask_recording_file(self)) is not None:
            self._replay(path)

    def _replay(self, path: Path) -> None:
        def play(mapping: Mapping) -> None:
            self.shell.jobs.run(
                tr("Reading {name}", path.name),
                lambda _: Replay(Samples.of_file(path, mapping), self.speed),
                partial(self._watch, partial(play, mapping)),
            )

        if is_kinecog_recording(path):
            play(Mapping())
        else:
            open_asking(self, self.task, path, lambda file: play(file.mapping))

    def _simulate(self) -> None:
        recording = simulate(self.task, SimulatedPerson(step_length_m=0.35))
        samples = Samples.of_signals(signals_of(recording), recording.origin)
        self._watch(self._simulate, Replay(samples, self.speed))

    def _watch(self, open_again: Callable[[], None], stream: SensorStream) -> None:
        self.get_ready()
        self._open_source = open_again
        self._simulated.setVisible(stream.origin.simulated)
        self.instruct()
        self.runner = MonitorRunner(self.assignment, stream)
        self.runner.start()
        self.main.setFocus()
