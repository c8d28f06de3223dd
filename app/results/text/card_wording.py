"""A model's card in words, the same in the window, the report and the shell."""

from typing import Any

from messages import full_stop, joined, labelled, listed, msg, sentence, with_remark
from models.files.card import Card, EstimatedQuantity, Input, PermutationTest, Rival
from models.files.model_file import ModelFile

DEMO = msg("Demo model: trained on simulated people")

_MAX_INPUTS = 50
_MAX_LEFT_OUT = 8


def verdict(card: Card) -> tuple[str, str]:
    """The one sentence to read first, and its tone."""
    figures, baseline = card.validation, card.age_and_sex_auc
    if not figures.better_than_chance:
        return msg("The model is no better than chance. Do not use it."), "unusable"
    if baseline is None:
        return msg("Better than chance. What age and sex reach was not measured."), "doubtful"
    if figures.auc.low <= baseline.value:
        return msg("Better than chance, but not clearly better than age and sex."), "doubtful"
    return msg("Better than chance, and better than age and sex."), "good"


def card_facts(card: Card, *, with_inputs: bool = True) -> list[tuple[str, str]]:
    figures, baseline = card.validation, card.age_and_sex_auc
    alone = msg("age and sex alone were not measured, as the cohort lacks them")
    alone = msg("age and sex alone reach {auc}", baseline) if baseline else alone
    rates = figures.sensitivity, figures.specificity, figures.g_mean, figures.brier
    facts = {
        msg("Model"): msg("{name}: {method}, {kind} model", card.name, card.method, msg(card.kind)),
        msg("Verdict"): verdict(card)[0],
        msg("Inputs"): listed([*map(_input, card.inputs)], _MAX_INPUTS) if with_inputs else None,
        msg("Cohort"): _cohort(card),
        "AUC": joined("; ", [str(figures.auc), alone]),
        msg("Accuracy"): msg(
            "Sensitivity {a}, specificity {b}, G-mean {c}, Brier score {d}", *rates
        ),
        msg("Estimate"): _quantity(card.quantity) if card.quantity else None,
        msg("Chance"): _chance(figures.permutation) if figures.permutation else None,
        msg("Other methods"): joined(" ", map(_rival, card.rivals)),
        msg("Validation"): figures.method + " " + msg("Brackets hold 95% intervals."),
        msg("Left out"): left_out(card.left_out),
        msg("Limits"): joined(" ", card.limits),
    }
    return [(name, text) for name, text in facts.items() if text]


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
    lines = (
        labelled(sentence(why), listed(names, _MAX_LEFT_OUT)) for why, names in by_reason.items()
    )
    return joined(" ", map(full_stop, lines))


def _input(each: Input) -> str:
    share = "" if each.stability is None else msg("in {share:.0%} of folds", each.stability)
    return with_remark(each.label, share)


def _cohort(card: Card) -> str:
    cohort = card.cohort
    rows = cohort.rows and msg("{count} rows", cohort.rows)
    ages = cohort.ages_years and msg("aged {youngest} to {oldest}", *cohort.ages_years)
    who = with_remark(msg("{count} {people}", cohort.people, cohort.description), rows or "")
    values = joined(", ", [who, ages]), cohort.positives, card.meaning, cohort.credit
    return msg("{who}; {count} {had_it}. Data: {credit}.", *values)


def _quantity(quantity: EstimatedQuantity) -> str:
    return msg(
        "{label} with a mean absolute error of {error}; giving everybody the median errs by "
        "{plain}",
        quantity.label,
        quantity.mean_absolute_error,
        quantity.error_of_the_median,
    )


def _chance(test: PermutationTest) -> str:
    how = (
        msg("selecting and fitting again") if test.retrained else msg("against the held-out scores")
    )
    return msg(
        "p = {p:.2g} in {permutations} shuffles of the people's labels, {how}",
        test.p,
        test.permutations,
        how,
    )


def _rival(rival: Rival) -> str:
    error = rival.mean_absolute_error
    errs = msg("mean absolute error {error}", error) if error else None
    figures = joined(", ", [f"AUC {rival.auc}", msg("G-mean {value}", rival.g_mean), errs])
    return full_stop(labelled(rival.name, figures))
