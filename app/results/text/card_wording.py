"""A model's card in words, the same in the window, the report and the shell."""

from typing import Any

from models.files.card import Card, EstimatedQuantity, Input, PermutationTest, Rival
from models.files.model_file import ModelFile
from models.tabular.risk_model import listed

DEMO = "Demo model: trained on simulated people"

_MAX_INPUTS = 50
_MAX_LEFT_OUT = 8


def verdict(card: Card) -> tuple[str, str]:
    """The one sentence to read first, and its tone."""
    figures, baseline = card.validation, card.age_and_sex_auc
    if not figures.better_than_chance:
        return "The model is no better than chance. Do not use it.", "unusable"
    if baseline is None:
        return "Better than chance. What age and sex reach was not measured.", "doubtful"
    if figures.auc.low <= baseline.value:
        return "Better than chance, but not clearly better than age and sex.", "doubtful"
    return "Better than chance, and better than age and sex.", "good"


def card_facts(card: Card, *, with_inputs: bool = True) -> list[tuple[str, str]]:
    figures, baseline = card.validation, card.age_and_sex_auc
    facts = [
        ("Model", f"{card.name}: {card.method}, {card.kind} model"),
        ("Verdict", verdict(card)[0]),
        ("Inputs", listed([*map(_input, card.inputs)], _MAX_INPUTS) if with_inputs else None),
        ("Cohort", _cohort(card)),
        (
            "AUC",
            f"{figures.auc}; age and sex alone "
            + (f"reach {baseline}" if baseline else "were not measured, as the cohort lacks them"),
        ),
        (
            "Accuracy",
            f"Sensitivity {figures.sensitivity}, specificity {figures.specificity}, "
            f"G-mean {figures.g_mean}, Brier score {figures.brier}",
        ),
        ("Estimate", _quantity(card.quantity) if card.quantity else None),
        ("Chance", _chance(figures.permutation) if figures.permutation else None),
        ("Other methods", " ".join(map(_rival, card.rivals))),
        ("Validation", f"{figures.method} Brackets hold 95% intervals."),
        ("Left out", left_out(card.left_out)),
        ("Limits", " ".join(card.limits)),
    ]
    return [(name, text) for name, text in facts if text]


def card_json(file: ModelFile) -> dict[str, Any]:
    """The headline figures as plain numbers, and then the whole card."""
    card, figures = file.card, file.card.validation
    return {
        "auc": figures.auc.value,
        "g_mean": figures.g_mean.value,
        "sensitivity": figures.sensitivity.value,
        "specificity": figures.specificity.value,
        "features": [each.name for each in card.inputs],
        "better_than_chance": figures.better_than_chance,
        "verdict": verdict(card)[0],
        "left_out": card.left_out,
        "contains_training_rows": file.weights.contains_training_rows,
        "card": card.model_dump(),
    }


def left_out(reasons: dict[str, str]) -> str:
    by_reason: dict[str, list[str]] = {}
    for name, reason in reasons.items():
        by_reason.setdefault(reason, []).append(name)
    return " ".join(
        f"{reason[0].upper()}{reason[1:]}: {listed(names, _MAX_LEFT_OUT)}."
        for reason, names in by_reason.items()
    )


def _input(each: Input) -> str:
    return each.label + ("" if each.stability is None else f" (in {each.stability:.0%} of folds)")


def _cohort(card: Card) -> str:
    cohort = card.cohort
    rows = f" ({cohort.rows} rows)" if cohort.rows else ""
    ages = ", aged {} to {}".format(*cohort.ages_years) if cohort.ages_years else ""
    return (
        f"{cohort.people} {cohort.description}{rows}{ages}; "
        f"{cohort.positives} {card.meaning}. Data: {cohort.credit}."
    )


def _quantity(quantity: EstimatedQuantity) -> str:
    return (
        f"{quantity.label} with a mean absolute error of {quantity.mean_absolute_error}; "
        f"giving everybody the median errs by {quantity.error_of_the_median}"
    )


def _chance(test: PermutationTest) -> str:
    how = "selecting and fitting again" if test.retrained else "against the held-out scores"
    return f"p = {test.p:.2g} in {test.permutations} shuffles of the people's labels, {how}"


def _rival(rival: Rival) -> str:
    error = (
        f", mean absolute error {rival.mean_absolute_error}" if rival.mean_absolute_error else ""
    )
    return f"{rival.name}: AUC {rival.auc}, G-mean {rival.g_mean}{error}."
