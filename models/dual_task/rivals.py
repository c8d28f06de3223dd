"""The cheap rivals that a network has to beat: boosted trees on the measures, and age alone."""

from collections.abc import Mapping, Sequence

import numpy as np

from models.arrays import Floats, Integers
from models.dual_task.boosting import SETTINGS, BoostedTrees
from models.errors import ModelError
from models.files.card import CohortRange, Input
from models.files.model_file import ModelFile, Weights
from models.files.score import Driver, Score, age_warnings
from models.progress import OnProgress
from models.validation.calibration import PlattScaling
from models.validation.fitted import Fitted
from models.validation.folds import Predicted, cross_validate, inner_calibration
from models.validation.people import People

_RESAMPLES = 200
_MIN_SHARE_MEASURED = 0.9
_INNER_FOLDS = 3


def fit_boosting(
    x: Floats,
    features: Sequence[Input],
    people: People,
    scores: Floats,
    repeats: int,
    on_progress: OnProgress,
) -> Fitted:
    """A cell that was not measured takes the median of the rows fitted on."""
    usable = np.isfinite(x).mean(axis=0) >= _MIN_SHARE_MEASURED
    if not usable.any():
        raise ModelError("no measure was taken in nine visits of ten, so there is nothing to learn")
    x, inputs = x[:, usable], tuple(f for f, use in zip(features, usable, strict=True) if use)

    def filled(fitting: Integers) -> Floats:
        return np.where(np.isnan(x), np.nanmedian(x[fitting], axis=0), x)

    def classifier(fitting: Integers) -> BoostedTrees:
        return BoostedTrees.classifier(filled(fitting)[fitting], people.positive[fitting])

    def outputs(fitting: Integers, held_out: Integers) -> Floats:
        return classifier(fitting)(filled(fitting)[held_out])

    def predict(fitting: Integers, held_out: Integers, _: OnProgress) -> Predicted:
        calibration = inner_calibration(outputs, people, fitting, folds=_INNER_FOLDS)
        table, seen = filled(fitting), scores[fitting]
        estimates = BoostedTrees.regressor(table[fitting], seen)(table[held_out])
        probability = calibration.probability(outputs(fitting, held_out))
        return Predicted(probability, np.clip(estimates, seen.min(), seen.max()))

    held_out = cross_validate(predict, people, repeats=repeats, on_progress=on_progress)
    everyone = np.arange(len(people))
    arrays = {
        "classifier": classifier(everyone).nodes,
        "regressor": BoostedTrees.regressor(filled(everyone), scores).nodes,
        "calibration": inner_calibration(outputs, people, everyone, resamples=_RESAMPLES).lines,
    }
    ranges = {
        each.name: CohortRange(low=low, median=median, high=high)
        for each, (low, median, high) in zip(
            inputs, np.nanquantile(x, [0, 0.5, 1], axis=0).T, strict=True
        )
    }
    return Fitted(Weights("boosted-trees", arrays), held_out, inputs, ranges, dict(SETTINGS))


def score_boosting(file: ModelFile, values: Mapping[str, float], age_years: int | None) -> Score:
    card, arrays = file.card, file.weights.arrays
    if missing := [each.label for each in card.inputs if each.name not in values]:
        raise ModelError(f"no score without {', '.join(missing)}")
    ranges = [card.cohort.ranges[each.name] for each in card.inputs]
    rows = np.tile([values[each.name] for each in card.inputs], (len(ranges) + 1, 1))
    np.fill_diagonal(rows[1:], [seen.median for seen in ranges])
    outputs, calibration = (
        BoostedTrees(arrays["classifier"])(rows),
        PlattScaling(arrays["calibration"]),
    )
    probability, *others = calibration.probability(outputs).tolist()
    drivers, warnings = [], age_warnings(card, age_years)
    for each, seen, without in zip(card.inputs, ranges, others, strict=True):
        drivers.append(Driver(each, values[each.name], seen.median, probability - without))
        if drivers[-1].effect and not seen.low <= values[each.name] <= seen.high:
            warnings.append(f"{each.label} is outside the cohort's range.")
    return Score(
        card,
        probability,
        calibration.interval(outputs[0]),
        drivers=tuple(sorted(drivers, key=lambda driver: -abs(driver.effect))),
        warnings=tuple(warnings),
        quantity=_within_cohort(file, BoostedTrees(arrays["regressor"])(rows[:1])[0]),
    )


def fit_age(ages_years: Floats, people: People, scores: Floats, repeats: int) -> Fitted:
    """A logistic curve for the class, and a straight line for the score."""

    def fit(rows: Integers, resamples: int = 0) -> tuple[Floats, PlattScaling, Floats]:
        known = ages_years[rows][np.isfinite(ages_years[rows])]
        ages = np.nan_to_num(ages_years, nan=np.median(known) if known.size else 0.0)
        centred = ages[rows] - ages[rows].mean()
        slope = centred @ scores[rows] / (centred @ centred or 1.0)
        line = np.array([slope, scores[rows].mean() - slope * ages[rows].mean()])
        return ages, PlattScaling.fit(ages[rows], people.take(rows), resamples), line

    def predict(fitting: Integers, held_out: Integers, _: OnProgress) -> Predicted:
        ages, calibration, line = fit(fitting)
        return Predicted(calibration.probability(ages[held_out]), np.polyval(line, ages[held_out]))

    _, calibration, line = fit(np.arange(len(people)), _RESAMPLES)
    return Fitted(
        Weights("age-alone", {"calibration": calibration.lines, "line": line}),
        cross_validate(predict, people, repeats=repeats),
        limits=(
            "This model uses nothing but the age: it is the figure that the others must beat.",
        ),
    )


def score_age(file: ModelFile, age_years: int | None) -> Score:
    if age_years is None:
        raise ModelError("no score without the date of birth")
    calibration = PlattScaling(file.weights.arrays["calibration"])
    return Score(
        file.card,
        float(calibration.probability(age_years)),
        calibration.interval(age_years),
        warnings=tuple(age_warnings(file.card, age_years)),
        explanation=(f"The age of {age_years} years alone; nothing from the task.",),
        quantity=_within_cohort(file, file.weights.arrays["line"] @ [age_years, 1]),
    )


def _within_cohort(file: ModelFile, estimate: float) -> float | None:
    quantity = file.card.quantity
    return None if quantity is None else float(np.clip(estimate, *quantity.bounds))
