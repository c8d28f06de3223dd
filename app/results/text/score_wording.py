"""Scores in words, and as JSON."""

from typing import Any

from app.results.score_result import ScoreResult
from messages import full_stop, joined, msg, plural, with_remark
from models.files.score import Driver, Score

OUT_OF_FOLD = msg(
    "Out-of-fold score: this patient helped to train the model, so the score comes from a fit that "
    "had not seen them."
)

_MIN_EFFECT = 0.005  # rounds to a percentage point
_MAX_DRIVERS = 4
_DECIMALS = 4


def percent(probability: float) -> str:
    """A model of a few hundred people is never sure, so it never rounds to 0 or 100%."""
    return f"{min(max(probability, 0.01), 0.99):.0%}"


def interval(score: Score) -> str:
    return msg("95% interval {low} to {high}", *map(percent, score.interval))


def meaning(score: Score) -> str:
    card, estimate = score.card, _estimate(score)
    cohort = msg("reference cohort") if card.kind == "reference" else msg("training cohort")
    of_100, usual = percent(score.probability)[:-1], round(100 * card.cohort.prevalence)
    sentences = [
        estimate
        and msg("Estimated {what}: {value:.0f} (95% interval {low:.0f} to {high:.0f}).", *estimate),
        msg(
            "Of 100 people in the {cohort} with such results, about {count} {had_it} (whole "
            "cohort: {usual}).",
            cohort,
            of_100,
            card.meaning,
            usual,
        ),
        *card.limits[:1],
        OUT_OF_FOLD if score.out_of_fold else None,
    ]
    return joined(" ", sentences)


def drivers(score: Score) -> list[str]:
    """The strongest few."""
    shown = score.drivers
    if len(shown) > _MAX_DRIVERS:
        shown = tuple(each for each in shown[:_MAX_DRIVERS] if abs(each.effect) >= _MIN_EFFECT)
        if not shown:
            count = len(score.drivers)
            return [
                msg("Its {count} inputs agree so well that no one of them alone moves it.", count)
            ]
    return [*score.explanation, *map(_driver, shown)]


def in_one_line(score: Score) -> str:
    figure = full_stop(with_remark(percent(score.probability), interval(score)))
    return joined(" ", [figure, *drivers(score)[:1], *score.warnings])


def score_json(result: ScoreResult) -> dict[str, Any] | None:
    if (score := result.score) is None:
        return None
    return {
        "model": score.card.name,
        "label": score.card.label,
        **figures_json(score),
        "warnings": list(result.warnings),
    }


def figures_json(score: Score) -> dict[str, Any]:
    figures: dict[str, Any] = {
        "probability": round(score.probability, _DECIMALS),
        "interval": [round(bound, _DECIMALS) for bound in score.interval],
        "drivers": [
            {
                "input": driver.input.name,
                "value": round(driver.value, _DECIMALS),
                "effect": round(driver.effect, _DECIMALS),
            }
            for driver in score.drivers
        ],
    }
    if score.explanation:
        figures["explanation"] = list(score.explanation)
    if estimate := _estimate(score):
        label, value, *bounds = estimate
        figures["estimate"] = {"label": label, "value": value, "interval": bounds}
    return figures


def _estimate(score: Score) -> tuple[str, float, float, float] | None:
    """The label, the value, and its 95% interval."""
    if score.quantity is None or (quantity := score.card.quantity) is None:
        return None
    lowest, highest = quantity.bounds
    value, low, high = (
        round(min(max(score.quantity + sign * quantity.error_95, lowest), highest), 2)
        for sign in (0, -1, 1)
    )
    return quantity.label, value, low, high


def _driver(driver: Driver) -> str:
    points = plural(
        "{count} percentage point", "{count} percentage points", round(100 * abs(driver.effect))
    )
    effect = msg("does not move it")
    if abs(driver.effect) >= _MIN_EFFECT:
        effect = (
            msg("raises it by {points}", points)
            if driver.effect > 0
            else msg("lowers it by {points}", points)
        )
    value, median = map(driver.input.amount, (driver.value, driver.cohort_median))
    label = driver.input.label
    return msg("{label} {value} (cohort median {median}) {effect}.", label, value, median, effect)
