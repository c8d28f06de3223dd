"""Scores in words, and as JSON."""

from typing import Any

from app.results.score_result import ScoreResult
from models.files.score import Driver, Score

OUT_OF_FOLD = (
    "Out-of-fold score: this patient helped to train the model, so the score comes from a fit "
    "that had not seen them."
)

_MIN_EFFECT = 0.005  # rounds to a percentage point
_MAX_DRIVERS = 4
_DECIMALS = 4


def percent(probability: float) -> str:
    """A model of a few hundred people is never sure, so it never rounds to 0 or 100%."""
    return f"{min(max(probability, 0.01), 0.99):.0%}"


def interval(score: Score) -> str:
    return f"95% interval {percent(score.interval[0])} to {percent(score.interval[1])}"


def meaning(score: Score) -> str:
    card, estimate = score.card, _estimate(score)
    cohort = "reference" if card.kind == "reference" else "training"
    sentences = [
        estimate and "Estimated {}: {:.0f} (95% interval {:.0f} to {:.0f}).".format(*estimate),
        f"Of 100 people in the {cohort} cohort with such results, about "
        f"{percent(score.probability)[:-1]} {card.meaning} "
        f"(whole cohort: {round(100 * card.cohort.prevalence)}).",
        *card.limits[:1],
        OUT_OF_FOLD if score.out_of_fold else None,
    ]
    return " ".join(filter(None, sentences))


def drivers(score: Score) -> list[str]:
    """The strongest few."""
    shown = score.drivers
    if len(shown) > _MAX_DRIVERS:
        shown = tuple(each for each in shown[:_MAX_DRIVERS] if abs(each.effect) >= _MIN_EFFECT)
        if not shown:
            count = len(score.drivers)
            return [f"Its {count} inputs agree so well that no one of them alone moves it."]
    return [*score.explanation, *map(_driver, shown)]


def in_one_line(score: Score) -> str:
    figure = f"{percent(score.probability)} ({interval(score)})."
    return " ".join([figure, *drivers(score)[:1], *score.warnings])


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
    effect = "does not move it"
    if abs(driver.effect) >= _MIN_EFFECT:
        verb = "raises" if driver.effect > 0 else "lowers"
        points = round(100 * abs(driver.effect))
        effect = f"{verb} it by {points} percentage point{'s' if points != 1 else ''}"
    return (
        f"{driver.input.label} {driver.input.amount(driver.value)} "
        f"(cohort median {driver.input.amount(driver.cohort_median)}) {effect}."
    )
