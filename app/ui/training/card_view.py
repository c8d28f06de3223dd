"""A model's card: the verdict, the curves, the selected features and the facts."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QDialog, QGridLayout, QProgressBar, QWidget

from app import palette
from app.results.text import card_wording
from app.ui.training.card_charts import Chart, Point, charts, confusion_rows
from app.ui.widgets.basics import STRETCH, Item, Scroller, button, card, column, label, panel, row
from app.ui.widgets.language import shown, tr
from models.files.card import Card

_CENTRE = Qt.AlignmentFlag.AlignCenter
_CHART_PX = 230


class ChartView(QWidget):
    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self._chart = chart
        self.setFixedSize(_CHART_PX, _CHART_PX)
        self.setAccessibleName(shown(chart.title))

    def paintEvent(self, event: QPaintEvent) -> None:
        chart, box = self._chart, QRectF(46, 8, _CHART_PX - 54, _CHART_PX - 54)

        def at(point: Point) -> QPointF:
            return box.bottomLeft() + QPointF(point[0] * box.width(), -point[1] * box.height())

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(palette.LINE))
            painter.drawRect(box)
            painter.setPen(QPen(QColor(palette.MUTED), 1, Qt.PenStyle.DashLine))
            painter.drawLine(at((0, 0)), at((1, 1)))
            painter.setPen(QPen(QColor(palette.ACCENT), 2))
            painter.drawPolyline(QPolygonF([at(point) for point in chart.points]))
            painter.setBrush(QColor(palette.ACCENT))
            for point, size in chart.dots:
                painter.drawEllipse(at(point), 1 + 6 * size, 1 + 6 * size)
            font = painter.font()
            font.setPixelSize(12)
            painter.setFont(font)
            painter.setPen(QColor(palette.MUTED))
            for tick in (0, 0.5, 1):
                for centre in (at((tick, 0)) + QPointF(0, 13), at((0, tick)) - QPointF(15, 0)):
                    painter.drawText(
                        QRectF(-15, -8, 30, 16).translated(centre), _CENTRE, f"{tick:g}"
                    )
            painter.drawText(
                QRectF(box.left(), _CHART_PX - 18, box.width(), 16), _CENTRE, chart.x_label
            )
            painter.rotate(-90)
            painter.drawText(QRectF(-box.bottom(), 0, box.height(), 16), _CENTRE, chart.y_label)


def card_items(model: Card) -> list[Item]:
    text, tone = card_wording.verdict(model)
    items: list[Item] = [label(text, "notice", tone=tone)]
    if model.kind == "demo":
        items.insert(0, label(card_wording.DEMO, "notice", tone="simulated"))
    selected = any(each.stability is not None for each in model.inputs)
    items.append(card(_headline(model), panel(column(), "rule"), _pictures(model)))
    if selected:
        items.append(card(label(tr("Selected features"), "heading"), _features(model)))
    facts = QGridLayout()
    facts.setColumnStretch(1, 1)
    facts.setSpacing(10)
    for index, (name, fact) in enumerate(card_wording.card_facts(model, with_inputs=not selected)):
        facts.addWidget(label(name, "muted", wrap=False), index, 0, Qt.AlignmentFlag.AlignTop)
        facts.addWidget(label(fact), index, 1)
    return [*items, card(facts)]


def show_card(parent: QWidget, model: Card) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle(tr("Model card"))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.resize(920, min(800, parent.window().height() - 20))
    content = Scroller()
    content.show_items(*card_items(model), STRETCH)
    close = row(STRETCH, button("Close", dialog.accept))
    dialog.setLayout(column(label(model.label, "heading"), content, close, spacing=16, margin=24))
    dialog.open()


def _headline(model: Card) -> Item:
    figures, grid = model.validation, QGridLayout()
    grid.setVerticalSpacing(0)
    named = {
        "AUC": figures.auc,
        "G-mean": figures.g_mean,
        tr("Sensitivity"): figures.sensitivity,
        tr("Specificity"): figures.specificity,
        tr("AUC of age and sex"): model.age_and_sex_auc,
    }
    for place, (name, each) in enumerate(named.items()):
        span = tr("{low:.2f} to {high:.2f}", each.low, each.high) if each else tr("not measured")
        grid.addWidget(label(name, "small", wrap=False), 0, place)
        grid.addWidget(label(f"{each.value:.2f}" if each else "–", "title"), 1, place)
        grid.addWidget(label(span, "small"), 2, place)
        grid.setColumnStretch(place, 1)
    return grid


def _pictures(model: Card) -> Item:
    pictures = row(spacing=24)
    for chart in charts(model.validation):
        pictures.addLayout(column(label(chart.title, "strong"), ChartView(chart), spacing=4))
    if rows := confusion_rows(model.validation):
        grid = QGridLayout()
        grid.setSpacing(6)
        for y, cells in enumerate(rows):
            for x, text in enumerate(cells):
                tone = "good" if x == y else "unusable"
                cell = (
                    label(text, "notice", tone=tone)
                    if x and y
                    else label(text, "small", wrap=False)
                )
                cell.setAlignment(_CENTRE)
                grid.addWidget(cell, y, x)
        note = label(tr("Held-out cases, as the mean of the repeats."), "small")
        pictures.addLayout(column(label(tr("Confusion"), "strong"), grid, note, STRETCH))
    pictures.addStretch()
    return pictures


def _features(model: Card) -> Item:
    grid = QGridLayout()
    grid.setColumnStretch(0, 1)
    grid.setHorizontalSpacing(14)
    grid.addWidget(label(tr("The most important first"), "small"), 0, 0)
    grid.addWidget(
        label(tr("Stability: folds that selected it too"), "small", wrap=False), 0, 1, 1, 2
    )
    for index, each in enumerate(model.inputs, 1):
        bar = QProgressBar(textVisible=False)
        bar.setFixedWidth(170)
        bar.setValue(round(100 * (each.stability or 0)))
        grid.addWidget(label(each.label), index, 0)
        grid.addWidget(bar, index, 1)
        grid.addWidget(label(f"{bar.value()}%", wrap=False), index, 2, Qt.AlignmentFlag.AlignRight)
    return grid
