"""Setting the sensor up: what it sees, how it stands, and where the marks go."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF
from PySide6.QtWidgets import QFileDialog, QGridLayout

from app import palette
from app.ui.page import Page, Shell
from app.ui.replay.depth_view import DepthView
from app.ui.widgets.basics import STRETCH, button, card, column, label, pill, restyle, row
from app.ui.widgets.language import shown, tr
from app.workflows.running import sensor
from assessment.arrays import Floats, is_known
from assessment.capture.live import LiveSensor
from assessment.capture.source import Source
from assessment.recording.recording import DepthImage
from assessment.signals.depth.camera import Camera
from assessment.signals.depth.floor_calibration import SensorPose
from assessment.signals.depth.walkway import MARKS_M, WIDTH_M, Walkway
from assessment.simulation.depth.sensor import simulated_sensor
from messages import joined, msg

_POLL_MS = 100
_UNKNOWN = msg("not measured")
_FACTS = (
    msg("Height"),
    msg("Tilt"),
    msg("Sideways lean"),
    msg("Feet in view from"),
    msg("Head in view from"),
    msg("Frame rate"),
)


class WalkwayView(DepthView):
    walkway: Walkway | None = None

    def draw_over(self, painter: QPainter, point: Callable[[Floats], QPointF]) -> None:
        if (walkway := self.walkway) is not None:

            def draw(across_m: Floats | float, along_m: Floats | float) -> QPolygonF:
                pixels = walkway.pixels_of(across_m, along_m)
                line = QPolygonF([point(pixel) for pixel in pixels[is_known(pixels)]])
                painter.drawPolyline(line)
                return line

            painter.setPen(QPen(QColor(palette.PAPER), 2, Qt.PenStyle.DashLine))
            for side_m in (-WIDTH_M / 2, WIDTH_M / 2):
                draw(side_m, np.linspace(min(MARKS_M.values()), max(MARKS_M.values()), 12))
            for name, along_m in MARKS_M.items():
                painter.setPen(QPen(QColor(palette.PAPER), 4))
                mark = draw(np.linspace(-WIDTH_M / 2, WIDTH_M / 2, 5), along_m)
                if mark.size():
                    _caption(painter, mark.last(), f"{shown(name)}, {along_m:g} m")
        super().draw_over(painter, point)


def _caption(painter: QPainter, beside: QPointF, text: str) -> None:
    area = painter.clipBoundingRect()
    box = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(text) + 16, 24)
    left = min(beside.x() + 10, area.right() - box.width() - 4)
    box.moveTo(left, min(beside.y() - 12, area.bottom() - box.height() - 4))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(palette.PAPER))
    painter.drawRoundedRect(box, 6, 6)
    painter.setPen(QColor(palette.INK))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


class SensorPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        sensors = [simulated_sensor()] if shell.demo else sensor.live_sensors()
        self._live = min(sensors, key=lambda each: bool(each.lacks))
        self._source: Source | None = None
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

        self.view = WalkwayView()
        self.verdict = label(role="notice")
        self.facts = {name: label(_UNKNOWN, "strong", wrap=False) for name in _FACTS}
        table = QGridLayout()
        for index, (name, value) in enumerate(self.facts.items()):
            table.addWidget(label(name, "muted", wrap=False), index, 0)
            table.addWidget(value, index, 1)
        self._keep = button("Keep this set-up", self._keep_set_up, "Ctrl+Return", "primary")
        side = card(
            self.verdict,
            table,
            label(
                tr(
                    "Green is the floor. Clear the walkway, and tape the three marks, measured "
                    "from the spot beneath the sensor. The picture is mirrored."
                ),
                "small",
            ),
            STRETCH,
            row(
                button("Measure again", self._measure_again, "Ctrl+R"),
                button("Open an image…", self._choose_file, "Ctrl+O"),
            ),
            self._keep,
        )
        side.setFixedWidth(400)
        heading = row(label(tr("Sensor set-up"), "title", wrap=False), STRETCH)
        for each in sensors if len(sensors) > 1 else ():
            heading.addWidget(button(each.profile.label, partial(self._choose_sensor, each)))
        self._simulated = pill(tr("Simulated room"), "simulated")
        heading.addWidget(self._simulated)
        self.setLayout(column(heading, row(self.view, side, spacing=20), spacing=14, margin=24))

    def entered(self) -> None:
        self._measure_again()

    def leaving(self) -> None:
        self._stop()

    def file_dropped(self, path: Path) -> None:
        def show(still: tuple[DepthImage, Camera, SensorPose | None]) -> None:
            self._stop()
            self._simulated.hide()
            self._keep.setEnabled(False)
            self.facts[_FACTS[-1]].setText(_UNKNOWN)
            self._show(*still, prefix=f"{path.name}: ")

        self.shell.jobs.run(
            tr("Opening {name}", path.name), partial(sensor.calibrated_still, path), show
        )

    def _choose_file(self) -> None:
        kinds = tr("Depth images and recordings (*.png *.mcap)")
        if name := QFileDialog.getOpenFileName(self, tr("Choose a depth image"), "", kinds)[0]:
            self.file_dropped(Path(name))

    def _choose_sensor(self, live: LiveSensor) -> None:
        self._stop()
        self._live = live
        self._measure_again()

    def _measure_again(self) -> None:
        if not self.shell.demo:
            sensor.set_up_for(self.shell.clinic, self._live)
        self._source = self._source or self._live.open()
        self._live.floor.measure_again()
        self._simulated.setVisible(self._live.origin.simulated)
        self._timer.start()
        self._poll()

    def _stop(self) -> None:
        self._timer.stop()
        if self._source is not None:
            self._source.close()
            self._source = None
        if self._live.origin.simulated:
            self._live.stop()

    def _poll(self) -> None:
        frames = self._source.poll() if self._source else []
        status, floor = self._live.status, self._live.floor
        placement = floor.placement
        self._keep.setEnabled(status.delivering and bool(placement and placement.pose))
        if not status.delivering or self._live.profile.depth_shape is None:
            self.view.show_picture(None, tr("No picture from the sensor"))
            self._say(status.advice or tr("This sensor gives no depth images."), "doubtful")
            for value in self.facts.values():
                value.setText(_UNKNOWN)
        elif frames and frames[-1].depth_mm is not None and floor.camera and placement:
            moved = floor.change_since_set_up
            warnings = [
                status.advice,
                moved and tr("The sensor has been {moved} since its set-up.", moved),
            ]
            self._show(frames[-1].depth_mm, floor.camera, placement.pose, *filter(None, warnings))
            self.view.show_bodies(
                np.array([frames[-1].positions_m, *frames[-1].others_m]), floor.calibration
            )
            rate = (
                tr("{rate:.0f} a second, {dropped} dropped", status.rate_hz, self._live.dropped)
                if status.rate_hz
                else _UNKNOWN
            )
            self.facts[_FACTS[-1]].setText(rate)

    def _show(
        self,
        depth_mm: DepthImage,
        camera: Camera,
        pose: SensorPose | None,
        *warnings: str,
        prefix: str = "",
    ) -> None:
        values: dict[str, str] = {}
        walkway = None
        advice = [tr("Neither the floor nor the ceiling is in view. Tilt the sensor down.")]
        if pose is not None:
            way = tr("down") if pose.tilt_deg >= 0 else tr("up")
            values[msg("Tilt")] = f"{abs(pose.tilt_deg):.1f}° {way}"
            values[msg("Sideways lean")] = f"{abs(pose.roll_deg):.1f}°"
            advice = [
                tr("Only the ceiling is in view. That does for hand tasks; for walks, tilt down.")
            ]
        if pose is not None and pose.height_m is not None:
            walkway = Walkway(camera, depth_mm.shape, pose.up, pose.height_m)
            values[msg("Height")] = f"{pose.height_m:.2f} m"
            for part, from_m in (
                (msg("Feet in view from"), walkway.feet_seen_from_m),
                (msg("Head in view from"), walkway.head_seen_from_m),
            ):
                values[part] = f"{from_m:.1f} m" if from_m else tr("not at the chair")
            advice = sensor.aiming_advice(walkway, pose.roll_deg, self._live.profile)
        for name in _FACTS[:-1]:
            self.facts[name].setText(values.get(name, _UNKNOWN))
        self.view.walkway = walkway
        self.view.show_depth(depth_mm, walkway.floor_in(depth_mm) if walkway else None)
        remarks = joined(" ", [*warnings, *advice])
        self._say(
            prefix + (remarks or tr("The sensor is well placed.")),
            "doubtful" if remarks else "good",
        )

    def _say(self, text: str, tone: str) -> None:
        if text != self.verdict.text():
            self.verdict.setText(text)
            restyle(self.verdict, tone=tone)

    def _keep_set_up(self) -> None:
        if (placement := self._live.floor.placement) is not None:
            sensor.keep_set_up(self.shell.clinic, self._live, placement)
            self.shell.notify(
                tr("The set-up is kept. Kinecog will say if the sensor moves."), "good"
            )
