"""Simulated people, from the protocol to an estimate."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import torch

from app.errors import Cancelled
from app.scoring.own_scores import VisitInputs, score_with, target_inputs
from app.scoring.target import Examples
from app.scoring.targets.dual import TARGETS, read_sample
from app.workflows.training.clinic_training import fit_methods, study_of
from assessment import analyze, write_recording
from assessment.errors import NotMeasurable
from assessment.simulation.dual_task import simulate, simulated_mmse
from assessment.skeleton import Joint
from models.deep.loop import TrainingSchedule
from models.dual_task import training
from models.dual_task.model import DualTaskModel
from models.errors import ModelError
from models.files.model_file import ModelFile
from models.validation.people import People
from tests.support.dual_task import TASK, Bench, simulated_person, whole_session

TARGET = TARGETS[0]

SEEDS = (1, 3, 13, 14, 8, 10, 15, 26)


def visit(analysis):
    return VisitInputs({TASK.name: analysis}, analysis.features)


def examples_of(analyses, workspace):
    """Two visits a person, as in the paper's cohort."""
    rows = [*range(len(SEEDS))] * 2
    scores = np.array([simulated_mmse(simulated_person(SEEDS[row])[0]) for row in rows], float)
    features, samples = target_inputs(TARGET), [read_sample({TASK.name: a}) for a in analyses]
    return Examples(
        people=People.of(scores <= 23, rows),
        features=tuple(features),
        x=np.array([[analyses[row].features[each.name] for each in features] for row in rows]),
        signals=[samples[row] for row in rows],
        quantity=scores,
        ages_years=np.array([simulated_person(SEEDS[row])[1] for row in rows], float),
        repeats=1,
        quick=True,
        workspace=workspace,
    )


def test_trains_beside_its_rivals_resumes_and_scores_without_torch(tmp_path, monkeypatch):
    analyses = [analyze(simulate(TASK, simulated_person(seed)[0]), TASK.name) for seed in SEEDS]
    examples, shares, trained = examples_of(analyses, tmp_path / "work"), [], []

    def cancel(share):
        if share > 0.15:
            raise Cancelled

    def export(network, inputs, real=training.to_onnx):
        trained.append(network)
        return real(network, inputs)

    monkeypatch.setattr(training, "to_onnx", export)
    monkeypatch.setattr(training, "schedule_for", lambda rows, quick: TrainingSchedule(4, 12))
    with pytest.raises(Cancelled):
        fit_methods(TARGET.methods, examples, cancel)
    kept = {path: path.stat().st_mtime_ns for path in sorted(examples.workspace.glob("*.npz"))}
    fitted = fit_methods(TARGET.methods, examples, shares.append)
    untouched = [path for path, at_ns in kept.items() if path.stat().st_mtime_ns == at_ns]
    assert len(kept) > 5 and len(untouched) >= len(kept) - 1  # all but the one under way
    assert len(list(examples.workspace.glob("*.npz"))) > len(kept)

    age_and_sex = np.column_stack([examples.ages_years, np.ones(len(examples.people))])
    files = study_of(TARGET, examples, age_and_sex, simulated=True).models(fitted)
    by_method = {f.card.method: ModelFile.from_bytes(f.to_bytes(), "model") for f in files}
    network = by_method["ST-GCN"]
    assert network.card.validation.method.startswith("Nested 5-fold")
    assert {rival.name for rival in network.card.rivals} == {m.title for m in TARGET.methods[1:]}
    assert b"stgcn.py" not in network.weights.graphs["network"]
    for method in ("ST-GCN", "Gradient boosting"):
        well, impaired = (score_with(by_method[method], visit(analyses[k]), 80) for k in (1, 4))
        assert well.probability < impaired.probability and well.quantity > impaired.quantity
    assert "age of 80" in score_with(by_method["Age alone"], visit(analyses[0]), 80).explanation[0]

    inputs = read_sample({TASK.name: whole_session()}).scored_inputs()
    with torch.no_grad():
        expected = trained[0](*map(torch.from_numpy, inputs)).numpy()
    stored = DualTaskModel(network).network
    assert np.abs(stored(*inputs) - expected).max() < 1e-4

    (tmp_path / "model.kcmodel").write_bytes(network.to_bytes())
    write_recording(whole_session().recording, tmp_path / "visit.mcap")
    printed = subprocess.check_output([sys.executable, "-c", WITHOUT_TORCH, tmp_path], text=True)
    here = score_with(network, visit(whole_session()), 80).probability
    assert float(printed) == pytest.approx(here, abs=1e-4)

    recording = whole_session().recording
    real = replace(recording, origin=replace(recording.origin, simulated=False))
    with pytest.raises(ModelError, match="refuses a real one"):
        score_with(network, visit(replace(whole_session(), recording=real)), 80)


WITHOUT_TORCH = """
import sys
from app.scoring.own_scores import VisitInputs, score_with
from assessment import analyze, read_recording
from models.files.model_file import read_model_file
analysis = analyze(read_recording(sys.argv[1] + "/visit.mcap"), "dual-task")
visit = VisitInputs({"dual-task": analysis}, analysis.features)
print(score_with(read_model_file(sys.argv[1] + "/model.kcmodel"), visit, 80).probability)
assert not {"torch", "onnx"} & set(sys.modules)
"""


def test_the_network_gets_the_cognitive_vector_and_levelled_skeletons():
    analysis = whole_session()
    sample = read_sample({TASK.name: analysis})
    clips, answers = sample.scored_inputs()
    assert clips.shape == (3, 3, 160 + 260, 25, 3) and answers.shape == (3, 4, 3)
    assert sample.answers[3, 1] == analysis.measures["correct_rate_dual_2"].value
    sideways_m, upward_m, _ = np.ptp(sample.single[0][:, Joint.ANKLE_LEFT], axis=0)
    assert sideways_m < 0.05 and upward_m == pytest.approx(0.12 * 1.1, abs=0.02)


def test_an_unfinished_task_gets_no_score():
    bench = Bench()
    bench.session.start(1)
    bench.wait(5)
    with pytest.raises(NotMeasurable, match="all three trials"):
        read_sample({TASK.name: bench.analysis()})
