"""The scores of a visit in the store: the clinic's own models first, then the reference models."""

from dataclasses import replace

from app.clinic.data.own_models import OutOfFold, OwnModel, model_file, own_models, trained_on
from app.clinic.records import Visit
from app.clinic.store import Clinic
from app.errors import REFUSALS
from app.results.score_result import ScoreResult
from app.results.visit import Subject, TaskResult
from app.scoring.own_scores import VisitInputs, fingerprint, score_with, target_tasks, tasks_needed
from app.scoring.readiness import shortfall
from app.scoring.scores import score_features, scored
from app.scoring.targets import built_in_targets
from assessment.errors import NotMeasurable
from assessment.tasks import get_task
from messages import msg
from models.files.model_file import ModelFile
from models.files.score import Score
from models.validation.calibration import log_odds_of, logistic

_SEEN_BEFORE = msg(
    "The model was trained on this patient, and no out-of-fold score fits this visit. The score "
    "may lean toward the label that the patient had then."
)


def visit_scores(
    clinic: Clinic, visit: Visit, tasks: tuple[TaskResult, ...], subject: Subject
) -> tuple[ScoreResult, ...]:
    inputs = VisitInputs.of(tasks)
    active = [model for model in own_models(clinic) if model.state == "active"]
    own = [_own_score(clinic, model, visit, inputs, subject.age_years) for model in active]
    untrained = [
        ScoreResult(target.title, None, _needs(shortfall(clinic, target)))
        for target in built_in_targets()
        if target.name not in {model.target for model in active}
        and target.label_from is None
        and inputs.analyses.keys() & target_tasks(target)
    ]
    reference = score_features(inputs.features, inputs.analyses, subject.age_years)
    return (*filter(None, own), *reference, *untrained)


def _needs(lacking: str | None) -> str:
    if lacking is None:
        return msg("There are enough labelled patients: train and activate it on the Models page.")
    return msg("It needs a model of the clinic's own. The Models page has {lacking}.", lacking)


def _own_score(
    clinic: Clinic, model: OwnModel, visit: Visit, inputs: VisitInputs, age_years: int | None
) -> ScoreResult | None:
    """None if the visit has no task of the kind that the model needs."""
    title = msg("A model of the clinic's own")
    try:
        file = model_file(clinic, model)
        title = file.card.label
        families = {get_task(task).family for task in tasks_needed(file.card)}
        if families and not any(each.task.family in families for each in inputs.analyses.values()):
            return None
        seen = trained_on(clinic, model, visit)
        score = _by_unseen_fold(clinic, model, file, seen, inputs, age_years)
        if score is None:
            score = score_with(file, inputs, age_years)
            if seen:
                same = (visit.id, fingerprint(inputs.fingerprints, file.card))
                score = _as_stored(score, seen[0], (seen[0].visit_id, seen[0].fingerprint) == same)
    except (*REFUSALS, NotMeasurable) as reason:
        return ScoreResult(title, None, str(reason))
    return scored(score, inputs.sources(file.card))


def _by_unseen_fold(
    clinic: Clinic,
    model: OwnModel,
    file: ModelFile,
    seen: list[OutOfFold],
    inputs: VisitInputs,
    age_years: int | None,
) -> Score | None:
    if not seen or seen[0].fold is None:
        return None
    try:
        score = score_with(model_file(clinic, model, seen[0].fold), inputs, age_years)
    except NotMeasurable:  # that fold selected features which this visit does not have
        return None
    return replace(score, card=file.card, out_of_fold=True)


def _as_stored(score: Score, stored: OutOfFold, fits: bool) -> Score:
    """The probability from validation, with an interval as wide as the final model's."""
    if not fits:
        return replace(score, warnings=(*score.warnings, _SEEN_BEFORE))
    shift = log_odds_of(stored.probability) - log_odds_of(score.probability)
    low, high = logistic(log_odds_of(score.interval) + shift).tolist()
    return Score(
        card=score.card,
        probability=stored.probability,
        interval=(low, high),
        warnings=score.warnings,
        quantity=stored.quantity,
        out_of_fold=True,
    )
