"""What the sensor sees before the game starts, with the fingertip ringed."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from app import palette
from app.ui.widgets.language import tr
from app.workflows.files.fingertips import shaded
from assessment.protocols.trail.fingertips import FingertipFeed


class FingertipPreview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.feed: FingertipFeed | None = None
        self.setAccessibleName(tr("The sensor's view of the hand"))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("black"))
            if self.feed is None or self.feed.frame is None or self.feed.frame.depth_mm is None:
                painter.setPen(QColor(palette.PAPER))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, tr("No depth image"))
                return
            grey = np.ascontiguousarray(shaded(self.feed.frame.depth_mm, near_mm=500, span_mm=2000))
            rows, columns = grey.shape
            scale = min(self.width() / columns, self.height() / rows)
            place = QRectF(0, 0, scale * columns, scale * rows)
            place.moveCenter(QRectF(self.rect()).center())
            painter.setRenderHints(QPainter.RenderHint.Antialiasing)
            image = QImage(grey.data, columns, rows, columns, QImage.Format.Format_Grayscale8)
            painter.drawImage(place, image)
            if (tip := self.feed.tip) is not None:
                painter.setPen(QPen(QColor("#ff922b"), 4))
                centre = place.topLeft() + scale * QPointF(tip.column + 0.5, tip.row + 0.5)
                painter.drawEllipse(centre, 14, 14)
