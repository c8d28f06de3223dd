"""The report's scores, and the cards of their models."""

from app import palette
from app.report.document import BODY, MARGIN_MM, SMALL, SMALL_STRONG, Document, Style, toned
from app.results.score_result import ScoreResult
from app.results.text import card_wording, score_wording
from messages import full_stop, joined, msg
from models.files.score import Score

_SCORE_FIGURE_MM = 50.0


def draw_scores(pdf: Document, scores: tuple[ScoreResult, ...]) -> None:
    pdf.heading(msg("Risk scores"), 30)
    lacking: dict[str, list[str]] = {}  # grouped, since a new clinic lacks the same for most
    for result in scores:
        if result.score is None:
            lacking.setdefault(result.needs or "", []).append(result.label)
        else:
            _score(pdf, result, result.score)
    for needs, labels in lacking.items():
        text = joined(" · ", labels) + "\n" + needs
        pdf.row([(msg("No score"), SMALL_STRONG), (text, BODY)], [_SCORE_FIGURE_MM])


def draw_cards(pdf: Document, scores: tuple[ScoreResult, ...]) -> None:
    cards = [result.score.card for result in scores if result.score]
    if cards:
        pdf.add_page()
        pdf.paragraph(msg("How far the scores can be trusted"), Style(15, True))
    for card in cards:
        pdf.heading(card.label, 45)
        for name, text in card_wording.card_facts(card.model_copy(update={"left_out": {}})):
            pdf.row([(name, SMALL_STRONG), (text, BODY)], [24])


def _score(pdf: Document, result: ScoreResult, score: Score) -> None:
    pdf.make_room(40)
    top_mm = pdf.get_y() + 1
    pdf.put(score_wording.percent(score.probability), MARGIN_MM, top_mm - 1, 40, Style(20, True))
    pdf.put(score_wording.interval(score), MARGIN_MM, top_mm + 7.5, _SCORE_FIGURE_MM, SMALL)
    _draw_probability(pdf, score, MARGIN_MM, top_mm + 13.5, _SCORE_FIGURE_MM - 7)
    pdf.set_y(top_mm)
    pdf.paragraph(result.label, Style(10, True), _SCORE_FIGURE_MM)
    if score.card.kind == "demo":
        pdf.paragraph(full_stop(card_wording.DEMO), toned("simulated", 8), _SCORE_FIGURE_MM)
    pdf.paragraph(score_wording.meaning(score), Style(8.5), _SCORE_FIGURE_MM)
    pdf.paragraph(joined("\n", score_wording.drivers(score)), SMALL, _SCORE_FIGURE_MM)
    for warning in result.warnings:
        pdf.paragraph(warning, toned("doubtful", 8, bold=False), _SCORE_FIGURE_MM)
    pdf.set_y(max(pdf.get_y(), top_mm + 20) + 1.5)
    pdf.rule(pdf.get_y())
    pdf.ln(1)


def _draw_probability(
    pdf: Document, score: Score, x_mm: float, y_mm: float, width_mm: float
) -> None:
    """0 to 100%, with the interval as a band, the score as a dot and the cohort as a tick."""
    low, high = score.interval
    pdf.box(x_mm, y_mm, width_mm, 2, palette.LINE)
    pdf.box(x_mm + low * width_mm, y_mm, (high - low) * width_mm, 2, palette.ACCENT_BAND)
    cohort_mm = x_mm + score.card.cohort.prevalence * width_mm
    pdf.stroke(palette.INK, 0.3)
    pdf.line(cohort_mm, y_mm - 0.8, cohort_mm, y_mm + 2.8)
    pdf.set_fill_color(palette.ACCENT)
    pdf.circle(x_mm + score.probability * width_mm, y_mm + 1, 1.6, "F")
    label = msg("cohort {percent}", score_wording.percent(score.card.cohort.prevalence))
    pdf.put(label, cohort_mm - 10, y_mm + 3, 20, Style(7, colour=palette.MUTED), "C")
