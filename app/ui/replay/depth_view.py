"""A depth image with the skeletons over it. Needs no OpenGL."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from app import palette
from app.ui.families import ReplayView
from app.ui.widgets.language import shown, tr
from assessment.analysis import Analysis
from assessment.arrays import Floats, Mask, is_known
from assessment.errors import InputError
from assessment.recording.recording import Calibration, DepthImage, Frame, nearest_index
from assessment.signals.depth.camera import FLIP_Y, Camera
from assessment.skeleton import BONES, SIDES
from messages import msg

_SHADES = 128  # the other half of the colour table holds the same shades, tinted
_NEAR_MM, _FAR_MM = 400, 6500
_SHADE_OF_MM = np.interp(np.arange(2**16), (_NEAR_MM, _FAR_MM), (_SHADES - 1, 1)).astype(np.uint8)
_SHADE_OF_MM[0] = 0
_SAME_MOMENT_S = 0.1
_NO_IMAGE = msg("No image at this moment")


def _colour_table() -> list[int]:
    """Near is light."""
    greys = np.linspace((52, 68, 78), (250, 252, 253), _SHADES)
    greys[0] = (28, 43, 51)
    tinted = greys * (0.45, 0.8, 0.55) + (10, 45, 25)
    return [QColor(*rgb).rgb() for rgb in np.vstack([greys, tinted]).astype(int).tolist()]


class PictureView(QWidget):
    """An image as large as fits, or the reason why there is none."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(160, 130)
        self.picture = QImage()
        self.absence = ""

    def show_picture(self, picture: QImage | None, absence: str = _NO_IMAGE) -> None:
        self.picture, self.absence = picture or QImage(), absence
        self.update()

    def draw_over(self, painter: QPainter, point: Callable[[Floats], QPointF]) -> None:
        """`point` places a pixel of the image on the widget."""

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(palette.INK))
            painter.drawRoundedRect(self.rect(), 10, 10)
            if self.picture.isNull():
                painter.setPen(QColor(palette.PAPER))
                centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(24, 0, -24, 0), centred, shown(self.absence))
                return
            room = QSizeF(self.size()) - QSizeF(8, 8)
            size = QSizeF(self.picture.size()).scaled(room, Qt.AspectRatioMode.KeepAspectRatio)
            area = QRectF(QPointF(), size)
            area.moveCenter(QRectF(self.rect()).center())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(area, self.picture)
            painter.setClipRect(area)
            scale = size.width() / self.picture.width()
            self.draw_over(painter, lambda pixel: area.topLeft() + QPointF(*(pixel + 0.5)) * scale)


class DepthView(PictureView):
    def __init__(self) -> None:
        super().__init__(tr("Depth image with the skeleton"))
        self.bodies_px: Floats = np.empty((0, 0, 2))  # the patient first
        self._colours = _colour_table()

    def show_frame(self, frame: Frame | None, calibration: Calibration) -> None:
        if frame is None or frame.depth_mm is None:
            self.show_picture(None)
        else:
            self.show_depth(frame.depth_mm)
            self.show_bodies(np.concatenate([frame.positions_m[None], frame.others_m]), calibration)

    def show_depth(self, depth_mm: DepthImage, tinted: Mask | None = None) -> None:
        shades = _SHADE_OF_MM.take(depth_mm)
        if tinted is not None:
            shades += tinted * np.uint8(_SHADES)
        rows, columns = shades.shape
        image = QImage(shades.data, columns, rows, columns, QImage.Format.Format_Indexed8)
        image.setColorTable(self._colours)
        self.bodies_px = self.bodies_px[:0]
        self.show_picture(image.convertToFormat(QImage.Format.Format_RGB32))  # a copy

    def show_bodies(self, bodies_m: Floats, calibration: Calibration) -> None:
        if camera := Camera.of(calibration):
            self.bodies_px = camera.pixels_of(bodies_m * FLIP_Y)
            self.update()

    def draw_over(self, painter: QPainter, point: Callable[[Floats], QPointF]) -> None:
        for index, joints_px in reversed(list(enumerate(self.bodies_px))):
            seen = is_known(joints_px)
            points = [point(pixel) for pixel in np.nan_to_num(joints_px)]
            for parent, child in BONES:
                if seen[parent] and seen[child]:
                    side = child.name.rpartition("_")[2].lower()
                    colour = palette.curve_colour(side) if side in SIDES else palette.INK
                    pen = QPen(QColor(palette.MUTED), 1.5) if index else QPen(QColor(colour), 3.5)
                    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
                    painter.setPen(pen)
                    painter.drawLine(points[parent], points[child])


def image_replay(analysis: Analysis) -> list[ReplayView]:
    """Depth with the skeleton as it was recorded, and colour, where the recording has them."""
    recording = analysis.recording
    start_s = recording.start_s
    views: list[ReplayView] = []

    def add(view: PictureView, times_s: Floats, show: Callable[[int], None]) -> None:
        def show_time(time_s: float) -> None:
            try:
                index = nearest_index(times_s, start_s + time_s, _SAME_MOMENT_S)
                view.show_picture(None) if index is None else show(index)
            except InputError as error:
                view.show_picture(None, tr("No image: {cause}.", error))

        views.append((view, show_time))

    if (depth := recording.depth) is not None:
        depth_view = DepthView()

        def show_depth(index: int) -> None:
            depth_view.show_depth(depth.image_mm(index))
            frame = nearest_index(recording.times_s, depth.times_s[index], _SAME_MOMENT_S)
            if frame is not None:
                others_m = recording.others_m.get(recording.times_s[frame], ())
                bodies_m = np.array([recording.positions_m[frame], *others_m])
                depth_view.show_bodies(bodies_m, recording.calibration)

        add(depth_view, depth.times_s, show_depth)
    if (colour := recording.colour) is not None:
        video = PictureView(tr("Colour video"))
        add(video, colour.times_s, lambda at: video.show_picture(QImage.fromData(colour.item(at))))
    return views
