"""Change over time in the report: a headline, a table, and charts."""

from collections.abc import Sequence
from dataclasses import dataclass

from app import palette
from app.report.document import BODY, MARGIN_MM, SMALL, SMALL_STRONG, Document, Style, toned
from app.results.text.wording import ROUGH
from app.results.trends import wording
from app.results.trends.chart import Point, draw_trend
from app.results.trends.readings import SCORES, SPPB
from app.results.trends.trend import Trend
from messages import joined, long_date, msg

_CHARTS_ACROSS, _CHART_MM, _GAP_MM = 3, 27.0, 5.0
_COLUMNS_MM = (54, 24, 25)
_MAX_IN_HEADLINE = 4
_TYPE = Style(7)


@dataclass(frozen=True)
class _PdfCanvas:
    pdf: Document
    left_mm: float
    top_mm: float
    unit_mm: float = 2.5

    def line(self, start: Point, end: Point, colour: str, width: float, dashed: bool) -> None:
        self.pdf.stroke(colour, width * self.unit_mm)
        self.pdf.set_dash_pattern(*((1.0, 0.7) if dashed else ()))
        self.pdf.line(*self._mm(start), *self._mm(end))
        self.pdf.set_dash_pattern()

    def shape(self, corners: Sequence[Point], fill: str, outline: str | None) -> None:
        self._paint(fill, outline or fill)
        self.pdf.polygon([self._mm(each) for each in corners], style="DF" if outline else "F")

    def dot(self, centre: Point, radius: float, fill: str, outline: str) -> None:
        self._paint(fill, outline)
        self.pdf.circle(*self._mm(centre), radius * self.unit_mm, "DF")

    def text(self, centre: Point, text: str, colour: str) -> None:
        x_mm, y_mm = self._mm(centre)
        style = Style(_TYPE.size_pt, colour=colour)
        self.pdf.put(text, x_mm - 10, y_mm - style.line_mm / 2, 20, style, "C")

    def _paint(self, fill: str, outline: str) -> None:
        self.pdf.set_fill_color(fill)
        self.pdf.stroke(outline, 0.3)

    def _mm(self, point: Point) -> Point:
        return self.left_mm + point[0] * self.unit_mm, self.top_mm + point[1] * self.unit_mm


def draw_chart(pdf: Document, trend: Trend, left_mm: float, top_mm: float, size_mm: Point) -> None:
    canvas = _PdfCanvas(pdf, left_mm, top_mm)
    draw_trend(canvas, trend, size_mm[0] / canvas.unit_mm, size_mm[1] / canvas.unit_mm)


def draw_headline(pdf: Document, trends: Sequence[Trend]) -> None:
    """For the first page: the marked changes of the key measures."""
    if not (followed := [trend for trend in _followed(trends) if trend.topic.key]):
        return
    pdf.heading(msg("Change in brief"), 8)
    marked = [trend for trend in followed if trend.marked]
    for trend in marked[:_MAX_IN_HEADLINE]:
        change = trend.headline
        assert change is not None
        word, tone = wording.verdict(trend, change)
        difference = wording.difference(trend.topic.definition, change)
        since = msg("{difference} since {day}.", difference, long_date(change.before.day))
        remark = joined("\n", [since, *change.flags])
        cells = [(word, toned(tone)), (_title(trend), BODY), (remark, Style(8.5))]
        pdf.row(cells, [26, 62], tight=True)
    if len(marked) > _MAX_IN_HEADLINE:
        pdf.paragraph(
            msg("{count} more under “Change over time”.", len(marked) - _MAX_IN_HEADLINE), SMALL
        )
    elif not marked:
        pdf.paragraph(msg("No key measure has a marked change. See “Change over time”."))


def draw_trends(pdf: Document, trends: Sequence[Trend]) -> None:
    if not (shown := _shown(trends)):
        return
    pdf.heading(msg("Change over time"), 50)
    charted = [t for t in shown if t.topic.key and (t.limits or t.readings[-1].levels)]
    for first in range(0, len(charted), _CHARTS_ACROSS):
        _chart_row(pdf, charted[first : first + _CHARTS_ACROSS])
    if charted:
        pdf.paragraph(wording.KEY, SMALL)
        pdf.ln(2)
    pdf.make_room(20)
    heads = (msg("Measure"), msg("Before"), msg("This visit"), msg("Change"))
    pdf.row([(text, SMALL_STRONG) for text in heads], _COLUMNS_MM, tight=True)
    for trend in shown:
        _table_row(pdf, trend)
    pdf.ln(1)
    pdf.paragraph(msg("“Not judged”: {no_limit}", wording.NO_LIMIT), SMALL)
    if any(trend.topic.definition.trust == "poor" for trend in shown):
        pdf.paragraph(ROUGH, SMALL)


def draw_change_sources(pdf: Document, trends: Sequence[Trend]) -> None:
    rows: dict[tuple[str, str], list[str]] = {}
    for trend in _shown(trends):
        for limit in trend.limits:
            size = trend.topic.definition.format(limit.size)
            credit = (limit.origin.source, limit.origin.caveat)
            rows.setdefault(credit, []).append(wording.label(trend) + " " + size)
    if rows:
        pdf.heading(msg("What a change is judged against"), 8)
    for credit, sizes in rows.items():
        cells = [(joined(" · ", dict.fromkeys(sizes)), BODY), (joined(" · ", credit), SMALL)]
        pdf.row(cells, [85])


def _followed(trends: Sequence[Trend]) -> list[Trend]:
    """Those with a value before this visit."""
    return [t for t in trends if any(each.value is not None for each in t.readings[:-1])]


def _shown(trends: Sequence[Trend]) -> list[Trend]:
    return [trend for trend in _followed(trends) if trend.topic.key or trend.marked]


def _title(trend: Trend) -> str:
    if trend.topic.task in (SCORES, SPPB):
        return wording.label(trend)
    return joined(" · ", [trend.topic.task_title, wording.label(trend)])


def _chart_row(pdf: Document, trends: Sequence[Trend]) -> None:
    width_mm = (pdf.epw + _GAP_MM) / _CHARTS_ACROSS - _GAP_MM
    pdf.make_room(_CHART_MM + 20)
    top_mm = bottom_mm = pdf.get_y()
    for index, trend in enumerate(trends):
        indent_mm = index * (width_mm + _GAP_MM)
        pdf.set_y(top_mm)
        pdf.paragraph(_title(trend), Style(8, True), indent_mm, width_mm)
        chart_mm = max(pdf.get_y(), top_mm + 4)
        draw_chart(pdf, trend, MARGIN_MM + indent_mm, chart_mm, (width_mm, _CHART_MM))
        pdf.set_y(chart_mm + _CHART_MM)
        key = Style(7, colour=palette.MUTED)
        pdf.paragraph(wording.reference(trend), key, indent_mm, width_mm)
        bottom_mm = max(bottom_mm, pdf.get_y())
    pdf.set_y(bottom_mm + 3)


def _table_row(pdf: Document, trend: Trend) -> None:
    before = next(each for each in reversed(trend.readings[:-1]) if each.value is not None)
    tone = wording.verdict(trend, trend.headline)[1]
    remarks = joined("\n", [*wording.story(trend), *wording.flags(trend)])
    cells = [
        (_title(trend), Style(8.5)),
        (wording.value(trend, before), Style(8.5)),
        (wording.value(trend, trend.readings[-1]), Style(8.5, True) if trend.latest else SMALL),
        (remarks, toned(tone, 8, bold=False)),
    ]
    pdf.row(cells, _COLUMNS_MM, tight=True)
