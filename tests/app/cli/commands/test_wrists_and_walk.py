import json
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from app.cli import command_line
from app.errors import REFUSALS
from app.scoring.targets import wrists
from assessment.recording.wearable.recordings import signals_of
from models.files.model_file import ModelFile, read_model_file
from models.gait import hmm
from models.wrists import model as wrists_model
from tests.support.builders import pdf_pages, simulated, table_text

ILL = {
    "wrist-use": {"arm_swing_asymmetry": 1.2},
    "walk-10m": {"step_length_m": 0.4, "cadence_per_min": 130},
}


def run(*arguments):
    result = CliRunner().invoke(
        command_line(), [*map(str, arguments), "--json"], catch_exceptions=False
    )
    return json.loads(result.stdout)


def refusal(*arguments):
    with pytest.raises(REFUSALS) as raised:
        run(*arguments)
    return str(raised.value)


def write(path, task, seed, ill, sensors=2):
    """As a sensor's own software would save it. The walk's file names no placement."""
    signals = signals_of(simulated(task, seed=seed, **(ILL[task] if ill else {})))[:sensors]
    groups = ("left_wrist_acc", "right_wrist_acc") if task == "wrist-use" else ("acc", "gyr")
    header = ["time", *(f"{group}_{axis}" for group in groups[:sensors] for axis in "xyz")]
    rows = np.column_stack([signals[0].times_s, *(each.values for each in signals)]).round(3)
    path.write_text(table_text([header, *rows.tolist()]))
    return path


def write_list(folder, task, label):
    rows = [["File", "Person", label, "Severity"]]
    for seed in range(15):
        ill = seed < 6
        path = write(folder / f"{seed}.csv", task, seed, ill)
        rows.append([path.name, f"P{seed}", "yes" if ill else "no", 40 + seed if ill else ""])
    (folder / "list.csv").write_text(table_text(rows))
    return folder / "list.csv"


@pytest.fixture(scope="module")
def stroke_model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wrists")
    listing, model = write_list(folder, "wrist-use", "Stroke"), folder / "stroke.kcmodel"
    methods = ("--method", "euclidean", "--method", "dtw-mds-svm")
    assert run("train-wrists", listing, "--out", model, *methods)["auc"] > 0.9
    return model


def test_a_stroke_model_scores_new_wrists_and_says_how_small_its_cohort_was(stroke_model, tmp_path):
    card = read_model_file(stroke_model).card
    assert "only 15 people" in card.limits[0] and len(card.rivals) == 1
    weak, sound = (write(tmp_path / f"{ill}.csv", "wrist-use", 99, ill) for ill in (True, False))
    found = run("wrists", weak, "--model", stroke_model, "--pdf", tmp_path / "report.pdf")
    assert found["measures"]["use_ratio"]["value"] < 0.5
    assert found["scores"][0]["probability"] > 0.6
    assert run("wrists", sound, "--model", stroke_model)["scores"][0]["probability"] < 0.3
    report = " ".join(pdf_pages(tmp_path / "report.pdf"))
    assert "voted for stroke" in report and "Activity of each arm" in report


def test_one_wrist_gets_no_score_and_a_walk_refuses_that_model(stroke_model, tmp_path):
    found = run(
        "wrists", write(tmp_path / "a.csv", "wrist-use", 0, False, 1), "--model", stroke_model
    )
    assert not found["scores"] and "right wrist" in found["not_scored"][0]["reason"]
    assert "not of “Parkinson's" in refusal("walk", tmp_path / "a.csv", "--model", stroke_model)


def test_a_network_scores_without_torch(stroke_model, tmp_path):
    rng = np.random.default_rng(0)
    voter = wrists_model.voter("sepconv", epochs=1).fit(rng.normal(size=(4, 80, 6)), [0, 1, 0, 1])
    file, weights = read_model_file(stroke_model), voter.weights()
    weights = replace(weights, arrays={**file.weights.arrays, **weights.arrays})
    card = file.card.model_copy(update={"method": wrists.TITLES["sepconv"]})
    (tmp_path / "net.kcmodel").write_bytes(ModelFile(card, weights).to_bytes())
    program = (
        "import atexit, sys; from app.cli import main; "
        "atexit.register(lambda: print('torch' in sys.modules, file=sys.stderr)); main()"
    )
    arguments = ["wrists", stroke_model.parent / "0.csv", "--model", tmp_path / "net.kcmodel"]
    done = subprocess.run(
        [sys.executable, "-c", program, *arguments], capture_output=True, text=True
    )
    assert "voted for stroke" in done.stdout and done.stderr.strip() == "False"


def test_a_walk_model_gives_diagnosis_and_severity(tmp_path, monkeypatch):
    monkeypatch.setattr(hmm, "_ITERATIONS", 5)  # simulated states are found at once
    listing, model = write_list(tmp_path, "walk-10m", "Parkinson's"), tmp_path / "walk.kcmodel"
    assert run("train-walk", listing, "--out", model, "--method", "learned", "--quick")["auc"] > 0.9

    def walk(*details):
        return run("walk", write(tmp_path / "new.csv", "walk-10m", *details), "--model", model)

    ill = walk(99, True)
    assert ill["measures"]["cadence"]["value"] == pytest.approx(130, rel=0.01)
    assert "lower back is assumed" in ill["quality"]["reasons"][0]
    assert ill["scores"][0]["probability"] > 0.6
    text = (
        CliRunner()
        .invoke(command_line(), ["walk", str(tmp_path / "new.csv"), "--model", str(model)])
        .stdout
    )
    assert re.search(r"Estimated Severity \(0 to 100\): 4[0-5] ", text)
    assert walk(99, False)["scores"][0]["probability"] < 0.3
    assert "this very walk" in " ".join(walk(0, True)["scores"][0]["warnings"])
    assert "no rotation about" in walk(99, True, 1)["not_scored"][0]["reason"]


def test_real_files_need_no_flag_but_the_subject(data):
    files = [data / "wearable" / "wrists" / f"control_{side}.csv" for side in ("right", "left")]
    assert "--subject" in refusal("wrists", *files)
    found = run("wrists", *files, "--subject", "2")
    assert found["quality"]["verdict"] == "good"
    assert any("2 sittings" in reason for reason in found["quality"]["reasons"])
    assert "None ships" in found["not_scored"][0]["reason"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["file", "stroke"], ["a.csv", "yes"], ["b.csv", "no"]], "2 of at least 15"),
        ([["file", "group"], ["a.csv", "yes"]], "needs a column “stroke”"),
        ([["file", "stroke"], ["a.csv", "perhaps"]], "line 2: Stroke must be yes or no"),
        (
            [["file", "stroke"], ["a.csv", "yes"], ["a.csv", "no"]],
            "line 3: this recording is listed",
        ),
        (
            [["file", "stroke"], *([f"{n}.csv", n % 2] for n in range(15))],
            "0.csv: the file does not",
        ),
    ],
)
def test_a_bad_list_is_refused_with_its_cause(tmp_path, rows, cause):
    (tmp_path / "list.csv").write_text(table_text(rows))
    assert cause in refusal("train-wrists", tmp_path / "list.csv", "--out", tmp_path / "m.kcmodel")
    assert "overwrite" in refusal(
        "train-wrists", tmp_path / "list.csv", "--out", tmp_path / "list.csv"
    )
    assert not (tmp_path / "m.kcmodel").exists()
