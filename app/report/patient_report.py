"""The patient's version: one page, in large type and plain words."""

from app import palette
from app.report.document import MARGIN_MM, Document, Style, toned
from app.report.stationery import Stationery
from app.report.trends import draw_chart
from app.report.visit_report import start_document
from app.results.clinic_record import ClinicRecord
from app.results.text import wording
from app.results.text.plain_words import PlainItem, plain_items
from app.results.visit import VisitResults
from messages import full_stop, joined, long_date, msg

_MAX_ITEMS = 6
_CHART_MM = (54.0, 25.0)
_TEXT, _HEADING = Style(12), Style(13, True, palette.ACCENT)
_CHART_KEY = msg(
    "Each point in a chart is one visit. A triangle shows a change, and the shaded part is average "
    "for your age, or better."
)
_CLOSING = msg(
    "These results are not a diagnosis. Everyone has better and worse days. Please ask us about "
    "anything on this page."
)


def render_patient_report(
    results: VisitResults, stationery: Stationery, record: ClinicRecord
) -> bytes:
    """Results are left out, the least important first, until the rest fits."""
    items = plain_items(record.trends)[:_MAX_ITEMS]
    while (pdf := _page(results, stationery, record, items)).page > 1 and items:
        items.pop()
    return bytes(pdf.output())


def _page(
    results: VisitResults, stationery: Stationery, record: ClinicRecord, items: list[PlainItem]
) -> Document:
    pdf = start_document(results, stationery)
    pdf.paragraph(msg("Your results"), Style(22, True))
    pdf.paragraph(results.subject.name or "", Style(13, True))
    if results.day is not None:
        pdf.paragraph(msg("Visit of {day}", long_date(results.day)), _TEXT)
    if results.simulated:
        pdf.paragraph(full_stop(wording.SIMULATED), toned("simulated", 12))
    if message := " ".join(record.notes.for_patient.split()):
        _part(pdf, msg("From your clinician"))
        pdf.paragraph(message, _TEXT)
    for item in items:
        _item(pdf, item)
    shown = {item.trend.topic.task for item in items}
    if others := [r for r in results.attempted if r.analysis and r.task.name not in shown]:
        _part(pdf, msg("The rest of your visit"))
        rest = msg("Tasks that are only in the full report: {count}.", len(others))
        pdf.paragraph(rest + " " + msg("We can go through it with you."), _TEXT)
    pdf.ln(5)
    if any(len(item.trend.measured) > 1 for item in items):
        pdf.paragraph(_CHART_KEY, Style(10, colour=palette.MUTED))
        pdf.ln(1)
    pdf.paragraph(_CLOSING, Style(12, colour=palette.MUTED))
    return pdf


def _part(pdf: Document, title: str) -> None:
    pdf.ln(3)
    pdf.rule(pdf.get_y())
    pdf.ln(2.5)
    pdf.paragraph(title, _HEADING)


def _item(pdf: Document, item: PlainItem) -> None:
    _part(pdf, item.title)
    top_mm, (width_mm, height_mm) = pdf.get_y() - _HEADING.line_mm, _CHART_MM
    if len(item.trend.measured) < 2:
        pdf.paragraph(joined(" ", item.sentences), _TEXT)
        return
    draw_chart(pdf, item.trend, MARGIN_MM + pdf.epw - width_mm, top_mm, _CHART_MM)
    pdf.paragraph(joined(" ", item.sentences), _TEXT, width_mm=pdf.epw - width_mm - 5)
    pdf.set_y(max(pdf.get_y(), top_mm + height_mm))
