"""A skeleton on the floor, seen from the front or the side. Needs no OpenGL."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from app import palette
from app.ui.families import ReplayView
from app.ui.widgets.language import shown, tr
from assessment.analysis import Analysis
from assessment.arrays import Floats, is_known
from assessment.signals.skeleton.motion import X, Y, Z, frames_in
from assessment.skeleton import BONES, SIDES, Joint
from messages import msg, sentence

_HEADROOM_M = 2.05
_MARGIN_M = 0.7
_HEAD_RADIUS_M = 0.095
_FLOOR_PX = 26


FRONT, SIDE, _ABSENT = msg("Front"), msg("Side"), msg("Not in view")


class SkeletonView(QWidget):
    def __init__(self, view: str) -> None:
        super().__init__()
        self.setAccessibleName(tr("Skeleton, {view} view", view.lower()))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(200, 150)
        self.joints_m: Floats | None = None
        self._view = view
        self._axis = X if view == FRONT else Z
        self._span_m = (-_MARGIN_M, _MARGIN_M)
        self._absence = ""

    def frame_all(self, positions_m: Floats) -> None:
        """Fixes the view so that it holds the whole of this movement."""
        pelvis_m = positions_m[:, Joint.SPINE_BASE, self._axis]
        if (seen_m := pelvis_m[np.isfinite(pelvis_m)]).size:
            low_m, high_m = np.clip([seen_m.min(), seen_m.max()], -50, 50)
            self._span_m = (low_m - _MARGIN_M, high_m + _MARGIN_M)

    def show_joints(self, joints_m: Floats | None, absence: str = _ABSENT) -> None:
        self.joints_m, self._absence = joints_m, absence
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(palette.LINE))
            painter.setBrush(QColor(palette.PAPER))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 10, 10)
            self._draw_scenery(painter)
            if self.joints_m is not None and np.isfinite(self.joints_m).any():
                self._draw_body(painter, self.joints_m)
            else:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, shown(self._absence))

    def _pixels_per_m(self) -> float:
        width_m = self._span_m[1] - self._span_m[0]
        return min(self.width() / width_m, (self.height() - _FLOOR_PX) / _HEADROOM_M)

    def _point(self, across_m: float, height_m: float) -> QPointF:
        scale = self._pixels_per_m()
        floor_px = (self.height() - _FLOOR_PX + scale * _HEADROOM_M) / 2
        x_px = self.width() / 2 + (across_m - sum(self._span_m) / 2) * scale
        return QPointF(x_px, floor_px - height_m * scale)

    def _draw_scenery(self, painter: QPainter) -> None:
        font = painter.font()
        font.setPixelSize(13)
        painter.setFont(font)
        floor_px = self._point(0, 0).y()
        painter.setPen(QPen(QColor(palette.LINE), 2))
        painter.drawLine(QPointF(12, floor_px), QPointF(self.width() - 12, floor_px))
        for index, side in enumerate(SIDES):
            painter.setPen(QColor(palette.curve_colour(side)))
            painter.drawText(
                QPointF(self.width() - 100 + 44 * index, 24), shown(sentence(msg(side)))
            )
        painter.setPen(QColor(palette.MUTED))
        painter.drawText(QPointF(14, 24), shown(self._view))
        if self._axis == Z:
            for metre in range(math.ceil(self._span_m[0]), math.floor(self._span_m[1]) + 1):
                tick = self._point(metre, 0)
                painter.drawLine(tick, tick + QPointF(0, 4))
                painter.drawText(tick + QPointF(-10, 18), f"{metre} m")

    def _draw_body(self, painter: QPainter, joints_m: Floats) -> None:
        scale = self._pixels_per_m()
        seen = is_known(joints_m)
        points = {j: self._point(joints_m[j, self._axis], joints_m[j, Y]) for j in Joint if seen[j]}
        for parent, child in BONES:
            if seen[parent] and seen[child]:
                side = child.name.rpartition("_")[2].lower()
                colour = palette.curve_colour(side) if side in SIDES else palette.INK
                pen = QPen(QColor(colour), max(2.0, 0.028 * scale))
                pen.setCapStyle(Qt.PenCapStyle.RoundCap)
                painter.setPen(pen)
                painter.drawLine(points[parent], points[child])
        if seen[Joint.HEAD]:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(palette.INK))
            painter.drawEllipse(points[Joint.HEAD], _HEAD_RADIUS_M * scale, _HEAD_RADIUS_M * scale)


def skeleton_replay(analysis: Analysis) -> list[ReplayView]:
    """The front and the side view of an analysis, if it followed a skeleton."""
    if analysis.motion is None:
        return []
    positions_m = analysis.motion.positions_m

    def replay_view(view: SkeletonView) -> ReplayView:
        view.frame_all(positions_m)
        last = len(positions_m) - 1
        return view, lambda time_s: view.show_joints(positions_m[min(frames_in(time_s), last)])

    return [replay_view(SkeletonView(FRONT)), replay_view(SkeletonView(SIDE))]
