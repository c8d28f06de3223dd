"""Scores, measures and quality, as cards."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from app import palette
from app.results import wording
from app.results.visit import ScoreResult, Subject, TaskResult
from app.ui import dialogs
from app.ui.widgets import STRETCH, Item, button, card, column, label, panel, pill, row
from models.risk_model import Score


class ProbabilityBar(QWidget):
    """0 to 100%, with the interval as a band, the score as a dot and the cohort as a tick."""

    def __init__(self, score: Score) -> None:
        super().__init__()
        self._score = score
        self.setFixedHeight(36)
        self.setAccessibleName(f"{wording.percent(score.probability)}, {wording.interval(score)}")

    def paintEvent(self, event: QPaintEvent) -> None:
        score, width = self._score, self.width() - 16
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            for (low, high), colour in (
                ((0, 1), palette.LINE),
                (score.interval, palette.ACCENT_BAND),
            ):
                painter.setBrush(QColor(colour))
                painter.drawRoundedRect(QRectF(8 + low * width, 5, (high - low) * width, 8), 4, 4)
            painter.setBrush(QColor(palette.ACCENT))
            painter.drawEllipse(QPointF(8 + score.probability * width, 9), 8, 8)
            prevalence = score.card.cohort.prevalence
            x = 8 + prevalence * width
            painter.setPen(QPen(QColor(palette.MUTED), 1.5))
            painter.drawLine(QPointF(x, 1), QPointF(x, 17))
            font = painter.font()
            font.setPixelSize(12)
            painter.setFont(font)
            text = f"cohort {wording.percent(prevalence)}"
            painter.drawText(QRectF(x - 60, 19, 120, 16), Qt.AlignmentFlag.AlignCenter, text)


def score_card(result: ScoreResult) -> QFrame:
    heading = row(label(result.label, "heading"))
    if (score := result.score) is None:
        return card(heading, label(f"No score yet. {result.needs}", "muted"), STRETCH)
    if result.simulated:
        heading.addWidget(pill("Simulated", "simulated"))
        heading.setStretch(0, 1)
    about = button("Model card", lambda: dialogs.show_card(about, score.card))
    figure = row(
        label(wording.percent(score.probability), "figure", wrap=False),
        label(wording.interval(score), "small"),
        about,
    )
    figure.setStretch(1, 1)
    return card(
        heading,
        figure,
        ProbabilityBar(score),
        label(wording.meaning(score)),
        label(" ".join(filter(None, [*wording.drivers(score), result.needs])), "small"),
        *(label(warning, "notice", tone="doubtful") for warning in result.warnings),
        STRETCH,
    )


def task_card(result: TaskResult, subject: Subject, *, brief: bool) -> QFrame:
    """In brief: the key measures, and the reasons only where something is wrong."""
    word, tone = wording.status_in_full(result)
    heading = row(label(result.task.title if brief else "Results", "heading", wrap=False), STRETCH)
    if result.analysis and result.analysis.simulated:
        heading.addWidget(pill("Simulated", "simulated"))
    heading.addWidget(pill(word, tone))
    items: list[Item] = [heading]
    reasons = "\n".join(wording.reasons(result))
    if reasons and tone != "good":
        items.append(label(reasons, "notice", tone=tone))
    if lines := wording.measure_lines(result, subject, key_only=brief):
        items.append(_measure_table(lines))
    if reasons and tone == "good" and not brief:
        items.append(label(reasons, "small"))
    return card(*items)


def _measure_table(lines: list[wording.MeasureLine]) -> QGridLayout:
    table = QGridLayout()
    table.setVerticalSpacing(7)
    table.setColumnMinimumWidth(0, 200)
    table.setColumnMinimumWidth(1, 130)
    table.setColumnStretch(2, 1)
    for index, line in enumerate(lines):
        definition = line.measure.definition
        name = label(line.label, wrap=False)
        name.setToolTip(f"<p>{definition.definition} Kinect accuracy: {definition.trust}.</p>")
        value = label(line.value, "muted" if line.measure.value is None else "strong", wrap=False)
        if line.flagged:
            value.setStyleSheet(f"color: {palette.TONES['doubtful'][0]}")
        table.addWidget(panel(column(), "rule"), 2 * index, 0, 1, 3)
        for place, cell in enumerate((name, value, label("\n".join(line.remarks), "small"))):
            table.addWidget(cell, 2 * index + 1, place)
    return table
