"""Measures meet models: each question is answered by the fullest model that has its inputs."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import cast

from app.results.score_result import ScoreResult
from assessment.analysis import Analysis
from assessment.features import feature_definitions
from assessment.quality import Verdict
from assessment.sensors import REFERENCE
from messages import joined, msg, plural
from models.files.model_file import SUFFIX
from models.files.score import Score
from models.loading import load_model
from models.tabular.risk_model import RiskModel
from resources import resource_names, resource_path

_AT_CHANCE = msg("In validation this model was no better than chance. Do not rely on its score.")


@cache
def reference_models() -> tuple[RiskModel, ...]:
    paths = (resource_path(f"models/{name}") for name in resource_names("models", SUFFIX))
    return tuple(cast(RiskModel, load_model(path)) for path in paths)


def score_visit(analyses: Iterable[Analysis], age_years: int | None) -> tuple[ScoreResult, ...]:
    """The reference models' scores, from each task's own features."""
    by_task = {analysis.task.name: analysis for analysis in analyses}
    features = {name: value for each in by_task.values() for name, value in each.features.items()}
    return score_features(features, by_task, age_years)


def score_features(
    features: Mapping[str, float], analyses: Mapping[str, Analysis], age_years: int | None
) -> tuple[ScoreResult, ...]:
    by_target: dict[str, list[RiskModel]] = {}
    for model in sorted(reference_models(), key=lambda model: -len(model.card.inputs)):
        by_target.setdefault(model.card.target, []).append(model)
    # The best-validated question comes first.
    ranked = sorted(by_target.values(), key=lambda models: -models[0].card.validation.auc.value)
    return tuple(_score(models, features, analyses, age_years) for models in ranked)


def scored(score: Score, sources: list[Analysis], needs: str | None = None) -> ScoreResult:
    """A score, with all that a reader must know about it and about its recordings."""
    doubtful = [each.task.title for each in sources if each.quality.verdict is Verdict.DOUBTFUL]
    doubts = [] if score.card.validation.better_than_chance else [_AT_CHANCE]
    if doubtful:
        doubts.append(
            plural(
                "The {tasks} recording is doubtful, and so is this score.",
                "The {tasks} recordings are doubtful, and so is this score.",
                len(doubtful),
                joined(", ", doubtful),
            )
        )
    if score.card.kind != "reference":  # whose cohorts were measured by no camera
        used = {each.sensor.name: each.sensor.model for each in sources if each.sensor}
        for name in sorted(used.keys() - set(score.card.cohort.sensors or [REFERENCE])):
            doubts.append(msg("The model was not trained on this sensor ({sensor}).", used[name]))
    simulated = any(source.simulated for source in sources)
    return ScoreResult(score.card.label, score, needs, (*doubts, *score.warnings), simulated)


def _score(
    fullest_first: list[RiskModel],
    values: Mapping[str, float],
    analyses: Mapping[str, Analysis],
    age_years: int | None,
) -> ScoreResult:
    model = next((model for model in fullest_first if not model.missing(values)), None)
    if model is None:
        needs = msg("It needs: {lacking}.", _missing(fullest_first[-1], values))
        return ScoreResult(fullest_first[0].card.label, None, needs)
    definitions = feature_definitions()
    used = [definitions[each.name] for each in model.card.inputs if each.name in definitions]
    sources = [each for task, each in analyses.items() if any(task in f.tasks for f in used)]
    lacking = _missing(fullest_first[0], values)
    fuller = msg("A fuller model also needs: {lacking}.", lacking) if lacking else None
    return scored(model.score(values, age_years=age_years), sources, fuller)


def _missing(model: RiskModel, values: Mapping[str, float]) -> str:
    return joined(", ", (each.label for each in model.missing(values)))
