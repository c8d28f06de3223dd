"""Scores and the cards of their models."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from app import palette
from app.results.score_result import ScoreResult
from app.results.text import score_wording
from app.ui.page import Shell
from app.ui.training.card_view import show_card
from app.ui.widgets.basics import STRETCH, Item, button, card, column, label, pill, row
from app.ui.widgets.language import shown, tr
from messages import joined
from models.files.score import Score


def score_items(shell: Shell, scores: tuple[ScoreResult, ...]) -> list[Item]:
    """The scores on a visit's summary."""
    given = [result for result in scores if result.score]
    grid = QGridLayout()
    grid.setSpacing(14)
    for index, result in enumerate(given):
        alone = index == len(given) - 1 and not index % 2
        grid.addWidget(score_card(result), index // 2, index % 2, 1, 2 if alone else 1)
        grid.setColumnStretch(index % 2, 1)
    waiting = [
        column(
            label(result.label, "strong"),
            label(tr("No score yet. {needs}", result.needs), "small"),
            spacing=2,
        )
        for result in scores
        if not result.score
    ]
    return [*([grid] if given else []), *([card(*waiting)] if waiting else [])]


class ProbabilityBar(QWidget):
    """0 to 100%, with the interval as a band, the score as a dot and the cohort as a tick."""

    def __init__(self, score: Score) -> None:
        super().__init__()
        self._score = score
        self.setFixedHeight(36)
        percent, interval = score_wording.percent(score.probability), score_wording.interval(score)
        self.setAccessibleName(f"{percent}, {shown(interval)}")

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
            text = tr("cohort {percent}", score_wording.percent(prevalence))
            painter.drawText(QRectF(x - 60, 19, 120, 16), Qt.AlignmentFlag.AlignCenter, text)


def score_card(result: ScoreResult) -> QFrame:
    heading = row(label(result.label, "heading"))
    heading.setStretch(0, 1)
    score = result.score
    assert score is not None
    if score.out_of_fold:
        heading.addWidget(pill(tr("Out-of-fold"), "neutral"))
    if result.simulated:
        heading.addWidget(
            pill(tr("Demo model") if score.card.kind == "demo" else tr("Simulated"), "simulated")
        )
    about = button("Model card", lambda: show_card(about, score.card))
    figure = row(
        label(score_wording.percent(score.probability), "figure", wrap=False),
        label(score_wording.interval(score), "small"),
        about,
    )
    figure.setStretch(1, 1)
    return card(
        heading,
        figure,
        ProbabilityBar(score),
        label(score_wording.meaning(score)),
        label(joined("\n", [*score_wording.drivers(score), result.needs]), "small"),
        *(label(warning, "notice", tone="doubtful") for warning in result.warnings),
        STRETCH,
    )
