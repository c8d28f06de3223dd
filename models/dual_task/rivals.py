"""The cheap rivals that a network has to beat: boosted trees on the measures, and age alone."""

from collections.abc import Mapping, Sequence

import numpy as np

from messages import joined, msg
from models.arrays import Floats, Integers
from models.dual_task.boosting import SETTINGS, BoostedTrees
from models.errors import ModelError
from models.files.card import Card, CohortRange, Input
from models.files.model_file import Weights
from models.files.score import Score, drivers_of, with_each_at_its_median
from models.progress import OnProgress
from models.validation.calibrated import CalibratedModel
from models.validation.calibration import RESAMPLES, PlattScaling
from models.validation.fitted import Fitted
from models.validation.folds import (
    Outputs,
    Predicted,
    Split,
    cross_validate,
    validate_and_calibrate,
)
from models.validation.people import People

_MIN_SHARE_MEASURED = 0.9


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

    def fit(rows: Integers) -> tuple[Floats, BoostedTrees, BoostedTrees]:
        filled = np.where(np.isnan(x), np.nanmedian(x[rows], axis=0), x)
        classifier = BoostedTrees.classifier(filled[rows], people.positive[rows])
        return filled, classifier, BoostedTrees.regressor(filled[rows], scores[rows])

    def answer(split: Split) -> Outputs:
        filled, classifier, regressor = fit(split.fitting)
        new, seen = filled[split.held_out], scores[split.fitting]
        return Outputs(classifier(new), np.clip(regressor(new), seen.min(), seen.max()))

    held_out, scaling = validate_and_calibrate(answer, people, repeats, on_progress)
    _, trees, regressor = fit(np.arange(len(people)))
    arrays = {"classifier": trees.nodes, "regressor": regressor.nodes, "calibration": scaling.lines}
    ranges = {
        each.name: CohortRange(low=low, median=median, high=high)
        for each, (low, median, high) in zip(
            inputs, np.nanquantile(x, [0, 0.5, 1], axis=0).T, strict=True
        )
    }
    return Fitted(Weights("boosted-trees", arrays), held_out, inputs, ranges, dict(SETTINGS))


class BoostingModel(CalibratedModel):
    def score(self, values: Mapping[str, float], *, age_years: float | None = None) -> Score:
        """From the card's inputs, by name. A missing one raises ModelError."""
        card, ranges = self.card, self.card.cohort.ranges
        if missing := [i.label for i in card.inputs if not np.isfinite(values.get(i.name, np.nan))]:
            raise ModelError("no score without {missing}", joined(", ", missing))
        rows = with_each_at_its_median(card, np.array([values[i.name] for i in card.inputs], float))
        outputs = BoostedTrees(self._arrays["classifier"])(rows)
        drivers = drivers_of(card, values, self._calibration.probability(outputs))
        used = {driver.input.name for driver in drivers if driver.effect}
        warnings = [
            msg("{label} is outside the cohort's range.", i.label)
            for i in card.inputs
            if i.name in used and not ranges[i.name].low <= values[i.name] <= ranges[i.name].high
        ]
        estimate = _within_cohort(card, BoostedTrees(self._arrays["regressor"])(rows[:1])[0])
        return self._score(outputs[0], age_years, warnings, drivers=drivers, quantity=estimate)


def fit_age(ages_years: Floats, people: People, scores: Floats, repeats: int) -> Fitted:
    """A logistic curve for the class, and a straight line for the score."""

    def fit(rows: Integers, resamples: int = 0) -> tuple[Floats, PlattScaling, Floats]:
        known = ages_years[rows][np.isfinite(ages_years[rows])]
        ages = np.nan_to_num(ages_years, nan=np.median(known) if known.size else 0.0)
        centred = ages[rows] - ages[rows].mean()
        slope = centred @ scores[rows] / (centred @ centred or 1.0)
        line = np.array([slope, scores[rows].mean() - slope * ages[rows].mean()])
        return ages, PlattScaling.fit(ages[rows], people.take(rows), resamples), line

    def predict(split: Split) -> Predicted:
        ages, calibration, line = fit(split.fitting)
        new = ages[split.held_out]
        return Predicted(calibration.probability(new), np.polyval(line, new))

    _, calibration, line = fit(np.arange(len(people)), RESAMPLES)
    return Fitted(
        Weights("age-alone", {"calibration": calibration.lines, "line": line}),
        cross_validate(predict, people, repeats),
        limits=(
            msg("This model uses nothing but the age: it is the figure that the others must beat."),
        ),
    )


class AgeModel(CalibratedModel):
    def score(self, _: object = None, *, age_years: float | None = None) -> Score:
        """From the age alone."""
        if age_years is None:
            raise ModelError("no score without the date of birth")
        return self._score(
            age_years,
            age_years,
            explanation=(msg("The age of {age} years alone; nothing from the task.", age_years),),
            quantity=_within_cohort(self.card, self._arrays["line"] @ [age_years, 1]),
        )


def _within_cohort(card: Card, estimate: float) -> float | None:
    return None if card.quantity is None else float(np.clip(estimate, *card.quantity.bounds))
