"""An animated figure that shows a task: the simulator's person, drawn with some flesh."""

import time

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QHideEvent, QPainter, QPaintEvent, QPen, QPolygonF, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from app import palette
from app.ui.widgets.language import tr
from assessment.arrays import Floats
from assessment.signals.skeleton.motion import X, Y, Z, frames_in
from assessment.simulation.body.figure import UP, joints_of
from assessment.simulation.body.moves import act_out
from assessment.simulation.person import SimulatedPerson
from assessment.skeleton import ANKLES, SIDES, Joint, sided
from assessment.tasks import Task

_TICK_MS = 40
# Slower than a patient is asked to be, so that the eye can follow.
_MODEL = SimulatedPerson(tempo=0.7, rhythm_cv=0.0, sway_m=0.003, rise_time_s=1.5)
_LOOK_DOWN = 0.12
_LIMBS_M = [
    ("hip", "knee", 0.13),
    ("knee", "ankle", 0.1),
    ("ankle", "foot", 0.07),
    ("shoulder", "elbow", 0.08),
    ("elbow", "wrist", 0.065),
    ("wrist", "hand", 0.06),
    ("hand", "hand_tip", 0.022),
    ("hand", "thumb", 0.022),
]
_EXAMINER_M = np.array([0.0, 0.0, -0.65])
_FOOTPRINT_PX_PER_M = 170


class FigureView(QWidget):
    def __init__(self, task: Task) -> None:
        super().__init__()
        self.setAccessibleName(tr("A figure shows the task: {summary}", task.summary))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(180, 150)
        self.frame = 0
        self._task = task
        self._joints_m = joints_of(act_out(task.simulation, _MODEL))
        turn_rad = np.radians(task.guide.figure_turn_deg)
        across = np.array([np.cos(turn_rad), 0, np.sin(turn_rad)])
        near = np.array([-np.sin(turn_rad), 0, np.cos(turn_rad)])
        self._axes = np.array([across, UP - _LOOK_DOWN * near, near])
        shown_m = self._joints_m[:, self._joints_m[0, :, Y] > (0.5 if task.view == "hands" else -1)]
        seen_m = shown_m.reshape(-1, 3) @ self._axes.T
        margin_m = [0.75 if task.guide.examiner else 0.3, 0.1]
        self._low_m, self._high_m = (
            seen_m.min(0)[:2] - margin_m,
            seen_m.max(0)[:2] + np.array([0.3, 0.25]),
        )
        self._started_s = 0.0
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)

    def showEvent(self, event: QShowEvent) -> None:
        self._started_s = time.monotonic()
        self._timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    def paintEvent(self, event: QPaintEvent) -> None:
        joints_m = self._joints_m[self.frame]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(palette.LINE))
            painter.setBrush(QColor(palette.PAPER))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 10, 10)
            painter.setClipRect(self.rect().adjusted(2, 2, -2, -2))
            if self._task.view == "roaming":
                way_m = self._joints_m[:, Joint.FOOT_LEFT, Z]
                ends_m = (np.array([0, 0, z_m]) for z_m in (way_m.min() - 0.25, way_m.max() + 0.2))
                self._stroke(painter, palette.LINE, 0.03, *ends_m)
            if self._task.guide.seated:
                self._draw_chair(painter, self._joints_m[0, Joint.SPINE_BASE])
            if self._task.guide.examiner:
                self._draw_examiner(painter, joints_m)
            self._draw_body(
                painter, joints_m, (palette.ACCENT, palette.ACCENT_BAND, palette.ACCENT_DARK)
            )
            if any(move.startswith(("feet", "tandem")) for move in self._task.simulation):
                self._draw_footprints(painter, joints_m)

    def _tick(self) -> None:
        self.frame = frames_in(time.monotonic() - self._started_s) % len(self._joints_m)
        self.update()

    def _scale(self) -> float:
        return float(np.min([self.width(), self.height()] / (self._high_m - self._low_m)))

    def _point(self, place_m: Floats) -> QPointF:
        x_m, y_m = (self._axes @ place_m)[:2] - (self._low_m + self._high_m) / 2
        return QPointF(
            self.width() / 2 + x_m * self._scale(), self.height() / 2 - y_m * self._scale()
        )

    def _stroke(self, painter: QPainter, colour: str, width_m: float, *places_m: Floats) -> None:
        pen = QPen(QColor(colour), width_m * self._scale())
        pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        painter.setPen(pen)
        painter.drawPolyline(QPolygonF([self._point(place_m) for place_m in places_m]))

    def _draw_body(
        self, painter: QPainter, joints_m: Floats, colours: tuple[str, str, str]
    ) -> None:
        """The far side, the trunk and the near side, each in its colour."""
        far, near = sorted(SIDES, key=lambda side: joints_m[sided("hip", side)] @ self._axes[Z])
        trunk_m = joints_m[
            [Joint.HIP_LEFT, Joint.HIP_RIGHT, Joint.SHOULDER_RIGHT, Joint.SHOULDER_LEFT]
        ]
        trunk_m += 0.25 * (trunk_m.mean(axis=0) - trunk_m)
        in_front = self._task.view == "hands"  # else the trunk hides the far arm
        if not in_front:
            self._draw_limbs(painter, joints_m, far, colours[0])
        self._stroke(
            painter, colours[1], 0.17, *trunk_m, trunk_m[0], trunk_m[2], trunk_m[1], trunk_m[3]
        )
        head_m = joints_m[Joint.HEAD]
        self._stroke(painter, colours[1], 0.07, joints_m[Joint.SPINE_SHOULDER], head_m)
        self._stroke(painter, colours[1], 0.19, head_m - 0.01 * UP, head_m + 0.02 * UP)
        if in_front:
            self._draw_limbs(painter, joints_m, far, colours[0])
        self._draw_limbs(painter, joints_m, near, colours[2])

    def _draw_limbs(self, painter: QPainter, joints_m: Floats, side: str, colour: str) -> None:
        for upper, lower, width_m in _LIMBS_M:
            self._stroke(
                painter, colour, width_m, *joints_m[[sided(upper, side), sided(lower, side)]]
            )

    def _draw_examiner(self, painter: QPainter, patient_m: Floats) -> None:
        joints_m = self._joints_m[0] + _EXAMINER_M
        joints_m[:, Z] += (patient_m - self._joints_m[0])[Joint.SPINE_BASE, Z] / 2
        for side in SIDES:
            shoulder_m, held_m = (
                joints_m[sided("shoulder", side)],
                patient_m[sided("shoulder", side)],
            )
            joints_m[sided("elbow", side)] = (shoulder_m + held_m) / 2 - 0.14 * UP
            joints_m[[sided(part, side) for part in ("wrist", "hand", "hand_tip", "thumb")]] = (
                held_m
            )
        self._draw_body(painter, joints_m, (palette.LINE, palette.LINE, palette.LINE))

    def _draw_chair(self, painter: QPainter, pelvis_m: Floats) -> None:
        seat_m = pelvis_m[Y] - 0.1
        for x_m in (0.22, -0.22):
            rails = [
                [(0, -0.16), (seat_m + 0.5, -0.16)],
                [(seat_m, -0.16), (seat_m, 0.26), (0, 0.26)],
            ]
            for rail in rails:
                places_m = [np.array([x_m, y_m, pelvis_m[Z] + z_m]) for y_m, z_m in rail]
                self._stroke(painter, palette.LINE, 0.04, *places_m)
        for y_m, z_m in ((seat_m + 0.46, -0.16), (seat_m, -0.16), (seat_m, 0.26)):
            ends_m = [np.array([x_m, y_m, pelvis_m[Z] + z_m]) for x_m in (0.22, -0.22)]
            self._stroke(painter, palette.LINE, 0.05, *ends_m)

    def _draw_footprints(self, painter: QPainter, joints_m: Floats) -> None:
        """The feet from above, as the patient would see them."""
        scale = _FOOTPRINT_PX_PER_M * max(1.0, self.height() / 400)
        centre = QPointF(self.width() - 0.2 * scale, self.height() - 0.36 * scale)
        painter.setPen(QPen(QColor(palette.PAPER), 2))
        for side, ankle_m in zip(
            SIDES, joints_m[ANKLES] - joints_m[ANKLES].mean(axis=0), strict=True
        ):
            painter.setBrush(QColor(palette.ACCENT if side == "left" else palette.ACCENT_DARK))
            middle = centre - QPointF(ankle_m[X], ankle_m[Z]) * scale
            painter.drawEllipse(middle - QPointF(0, 0.05 * scale), 0.048 * scale, 0.085 * scale)
            painter.drawEllipse(middle + QPointF(0, 0.085 * scale), 0.036 * scale, 0.05 * scale)
