import json
import sys

import numpy as np
import pytest
from typer.testing import CliRunner

from app.cli import command_line
from app.clinic.data.own_models import activate, model_file
from app.clinic.records import Patient
from app.scoring.freezing.model_files import open_model
from app.scoring.targets.freezing import TARGETS
from app.workflows.training.clinic_training import train_models
from app.workflows.visit.visits import visit_results
from assessment import write_recording
from assessment.errors import InputError
from assessment.recording.wearable.recordings import signals_of
from assessment.signals.freezing.weights import SHIPPED_MODEL, shipped_networks
from assessment.simulation.person import SimulatedPerson
from assessment.simulation.wearable.freezing_walk import act, simulate
from assessment.tasks import get_task
from models.errors import ModelError
from models.files.model_file import read_model_file
from resources import resource_path
from scripts.train_freezing_model import train
from tests.support.builders import pdf_pages

WALK = act([("stand", 4), ("walk", 12), ("freeze", 8), ("walk", 16)], SimulatedPerson())
ANKLE = signals_of(WALK)[0]
HEADER = "time,ankle_acc_x,ankle_acc_y,ankle_acc_z"


def run(*arguments):
    return CliRunner().invoke(command_line(), [*map(str, arguments)], catch_exceptions=False)


def result_of(*arguments):
    return json.loads(run(*arguments, "--json").stdout, parse_constant=pytest.fail)


def saved(path, header, *columns):
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=header, comments="")
    return path


@pytest.fixture
def walk(tmp_path):
    return saved(tmp_path / "walk.csv", HEADER, ANKLE.times_s + 500, ANKLE.values)


def test_the_json_counts_from_the_first_sample(walk):
    result = result_of("freezing", walk)
    (episode,) = result["episodes"]
    assert episode == pytest.approx({"start_s": 16, "end_s": 24}, abs=1.5)
    assert result["percent_time_frozen"] == 2.5 * (episode["end_s"] - episode["start_s"])
    assert [w["start_s"] for w in result["windows"]] == [k / 2 for k in range(80)]
    assert result["windows"][40]["probability"] > 0.9 > 0.1 > result["windows"][20]["probability"]
    assert "Freezes 1" in " ".join(run("freezing", walk).stdout.split())


def test_flags_and_labels_change_nothing(walk, tmp_path):
    bare = saved(tmp_path / "bare.csv", "", ANKLE.values, ANKLE.times_s > 3)
    with pytest.raises(InputError, match="--columns"):
        run("freezing", bare)
    flags = ["--rate", 64, "--unit", "m/s²", "--placement", "Shank", "--columns", "ax,ay,az,fog"]
    assert result_of("freezing", bare, *flags) == result_of("freezing", walk)


def test_the_monitor_rings_and_ends_with_the_offline_result(walk):
    assert result_of("monitor", walk, "--speed", 1000) == result_of("freezing", walk)
    frozen = saved(walk, HEADER, ANKLE.times_s[:1500], ANKLE.values[:1500])
    heard = run("monitor", frozen, "--speed", 1000).stderr
    bell = "" if sys.platform == "win32" else "\a"  # Windows plays a tone instead
    assert f"Freezing\n{bell}" in heard


def test_the_report_has_the_episodes_and_the_detectors_limits(walk, tmp_path):
    run("analyze", walk, "--task", "freezing", "--pdf", tmp_path / "report.pdf")
    text = " ".join(pdf_pages(tmp_path / "report.pdf"))
    (episode,) = result_of("freezing", walk)["episodes"]
    for words in (f"0:{episode['start_s']} to 0:{episode['end_s']}", "64 Hz", "five people"):
        assert words in text


def test_the_script_gives_the_shipped_model_and_it_holds_on_unseen_people(data):
    trained, shipped = train(), read_model_file(resource_path(SHIPPED_MODEL))
    assert trained.card.validation.auc.value > 0.92
    assert trained.card.validation.method == shipped.card.validation.method
    for name, weights in shipped.weights.arrays.items():
        np.testing.assert_allclose(trained.weights.arrays[name], weights, atol=0.01)


def test_the_detectors_coefficients_are_those_of_the_shipped_model():
    _, from_file = open_model(None, simulated=False)
    assert from_file.keys() == shipped_networks().keys()
    for place, network in shipped_networks().items():
        assert network.linear.tolist() == from_file[place].linear.tolist()
        assert not from_file[place].output.size


def test_another_kind_of_model_is_refused(walk):
    with pytest.raises(ModelError, match="not of freezing"):
        run("freezing", walk, "--model", resource_path("models/falls-tug.kcmodel"))


def test_a_clinic_trains_its_own_detector(clinic, walk, tmp_path):
    visits = []
    for seed, step_length_m in enumerate([0.4, 0.42, 0.47, 0.49, 0.6, 0.6]):
        person = SimulatedPerson(step_length_m, 90 + 5 * seed, seed=seed)
        visits.append(clinic.start_visit(clinic.save_patient(Patient(f"P{seed}", "")).id))
        clinic.add_recording(visits[-1], "freezing", simulate(get_task("freezing"), person))
    models = train_models(clinic, TARGETS[0])
    cards = [model_file(clinic, model).card for model in models]
    assert {card.method for card in cards} == {"Logistic regression", "Bagged C-ELM"}
    assert all(card.validation.auc.value > 0.95 for card in cards)
    assert "6 of 6 marked episodes" in cards[0].validation.method

    activate(clinic, models[0])
    visit = clinic.start_visit(clinic.save_patient(Patient("New", "")).id)
    clinic.add_recording(visit, "freezing", WALK)
    (score,) = (each.score for each in visit_results(clinic, visit).scores if each.score)
    assert score.probability > 0.7
    assert "finds 1 freeze" in score.explanation[0]

    model = tmp_path / "own.kcmodel"
    model.write_bytes(model_file(clinic, models[1]).to_bytes())
    write_recording(WALK, tmp_path / "walk.mcap")
    assert len(result_of("freezing", tmp_path / "walk.mcap", "--model", model)["episodes"]) == 1
    with pytest.raises(ModelError, match="demo model"):
        run("freezing", walk, "--model", model)
