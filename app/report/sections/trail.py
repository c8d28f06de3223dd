"""The dot game in the report: each part's trail, coloured by speed, with its mistakes."""

from collections import Counter
from dataclasses import dataclass

from fpdf.enums import StrokeCapStyle, StrokeJoinStyle

from app import palette
from app.report.document import MARGIN_MM, SMALL, SMALL_STRONG, Document, Style
from app.results.charts import trail_picture as picture
from assessment.analysis import Analysis
from assessment.arrays import Floats
from assessment.measures.trail import PlayedGame
from assessment.recording.logs.trail_log import BOARD_HEIGHT, Round

_GAP_MM = 4.0
_LABEL = Style(8.5, bold=True)


@dataclass(frozen=True)
class _Frame:
    left_mm: float
    top_mm: float
    width_mm: float

    def places(self, points: Floats) -> list[tuple[float, float]]:
        return [(x, y) for x, y in (points * self.width_mm + (self.left_mm, self.top_mm)).tolist()]


def draw(pdf: Document, analysis: Analysis) -> None:
    if not isinstance(game := analysis.detail, PlayedGame):
        return
    width_mm = (pdf.epw - _GAP_MM) / 2
    pdf.make_room(width_mm * BOARD_HEIGHT + 22)
    top_mm = pdf.get_y() + 7
    for index, played in enumerate(picture.tests_of(game)):
        frame = _Frame(MARGIN_MM + index * (width_mm + _GAP_MM), top_mm, width_mm)
        pdf.put(picture.title(played.board), frame.left_mm, top_mm - 4.5, width_mm, SMALL_STRONG)
        pdf.stroke(palette.LINE, 0.25)
        pdf.rect(frame.left_mm, top_mm, width_mm, width_mm * BOARD_HEIGHT)
        _draw_trail(pdf, frame, game, played)
        _draw_dots(pdf, frame, played)
    pdf.set_y(top_mm + width_mm * BOARD_HEIGHT + 2)
    _draw_key(pdf, width_mm)


def _draw_trail(pdf: Document, frame: _Frame, game: PlayedGame, played: Round) -> None:
    radius_mm = played.board.radius * frame.width_mm
    pdf.stroke(palette.MUTED, 0.2)
    pdf.set_fill_color(palette.CANVAS)
    for x_mm, y_mm in frame.places(played.board.centres):
        pdf.circle(x_mm, y_mm, radius_mm, "DF")
    for band, points in picture.strokes(game, played, played.end_s):
        pdf.stroke(band.colour, band.width * frame.width_mm)
        with pdf.local_context(
            stroke_cap_style=StrokeCapStyle.ROUND, stroke_join_style=StrokeJoinStyle.ROUND
        ):
            pdf.polyline(frame.places(points))
    pdf.stroke(palette.MUTED, 0.3)
    pdf.set_dash_pattern(0.9, 0.7)
    for pair in picture.gaps(game, played, played.end_s):
        pdf.polyline(frame.places(pair))
    pdf.set_dash_pattern()


def _draw_dots(pdf: Document, frame: _Frame, played: Round) -> None:
    radius_mm = played.board.radius * frame.width_mm
    mistakes = Counter(each.dot for each in played.mistakes)
    for dot, (x_mm, y_mm) in enumerate(frame.places(played.board.centres)):
        pdf.set_fill_color(palette.PAPER)
        with pdf.local_context(fill_opacity=0.8):
            pdf.circle(x_mm, y_mm, 0.62 * radius_mm, "F")
        pdf.put(played.board.labels[dot], x_mm - 5, y_mm - _LABEL.line_mm / 2, 10, _LABEL, "C")
        if mistakes[dot]:
            pdf.stroke(picture.MISTAKE_COLOUR, 0.55)
            pdf.circle(x_mm, y_mm, radius_mm)
            x_mm, y_mm = x_mm + 1.15 * radius_mm, y_mm - 1.15 * radius_mm
            for rise_mm in (-1.1, 1.1):
                pdf.line(x_mm - 1.1, y_mm - rise_mm, x_mm + 1.1, y_mm + rise_mm)
            if mistakes[dot] > 1:
                style = Style(7, True, picture.MISTAKE_COLOUR)
                pdf.put(str(mistakes[dot]), x_mm + 1.5, y_mm - 1.6, 6, style)


def _draw_key(pdf: Document, board_mm: float) -> None:
    y_mm = pdf.get_y()
    pdf.put(picture.SPEED_KEY + ":", MARGIN_MM, y_mm, 46, SMALL)
    for index, band in enumerate(picture.SPEED_BANDS):
        x_mm = MARGIN_MM + 46 + 24 * index
        pdf.stroke(band.colour, band.width * board_mm)
        pdf.line(x_mm, y_mm + 1.9, x_mm + 5, y_mm + 1.9)
        pdf.put(band.label, x_mm + 6.5, y_mm, 17, SMALL)
    pdf.set_y(y_mm + SMALL.line_mm)
    pdf.paragraph(picture.KEY, SMALL)
