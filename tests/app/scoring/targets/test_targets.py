"""What holds for every method of every target."""

import json
from dataclasses import replace

import numpy as np
import pytest

from app.scoring.own_scores import apply_model, built_in_target
from app.scoring.targets import built_in_targets
from models.deep.loop import TrainingSchedule
from models.dual_task import training
from models.files.model_file import read_model_file
from models.progress import silent
from models.validation.people import People
from tests.support.folders import FORMATS
from tests.support.made_up_cohort import ILL, NEWCOMER, examples_of, features_of, signal_of

STORED = FORMATS / "models-v2"
RELEASED_SCORES = json.loads((STORED / "scores.json").read_text())
METHODS = {m.title: (target, m) for target in built_in_targets() for m in target.methods}


@pytest.mark.parametrize("name", RELEASED_SCORES)
def test_a_stored_model_scores_as_it_did_whatever_its_title(name):
    file = read_model_file(STORED / f"{name}.kcmodel")
    file = replace(file, card=file.card.model_copy(update={"method": "Reworded"}))
    signal = signal_of(built_in_target(file.card), *NEWCOMER)
    score = apply_model(file, features_of(*NEWCOMER), signal, 90)
    quantity = [] if score.quantity is None else [score.quantity]
    numbers = [score.probability, *score.interval, *quantity, *(d.effect for d in score.drivers)]
    assert numbers == pytest.approx(RELEASED_SCORES[name]["numbers"], abs=1e-4)
    assert [*score.explanation, *score.warnings] == RELEASED_SCORES[name]["words"]


@pytest.mark.parametrize("title", METHODS)
def test_no_label_reaches_its_own_fold_not_even_through_the_calibration(
    title, tmp_path_factory, monkeypatch
):
    """One person's label is changed. The other folds notice, and their own does not."""
    target, method = METHODS[title]
    changed = ILL.copy()
    changed[6] = True
    deal = People.splits

    def same_outer_folds(people, seed, folds=5):
        return deal(People.of(ILL) if len(people) == len(ILL) else people, seed, folds)

    monkeypatch.setattr(People, "splits", same_outer_folds)
    monkeypatch.setattr(training, "schedule_for", lambda *_, **__: TrainingSchedule(1, 12))
    before, after = (
        method.fit(examples_of(target, tmp_path_factory.mktemp("w"), people), silent).held_out
        for people in map(People.of, (ILL, changed))
    )
    others, own = next(split for split in deal(People.of(ILL), 0) if 6 in split[1])
    assert after.probability[0, own] == pytest.approx(before.probability[0, own], abs=1e-6)
    assert np.abs(after.probability[0, others] - before.probability[0, others]).max() > 1e-3
