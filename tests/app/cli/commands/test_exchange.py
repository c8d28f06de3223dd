import csv
import json
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from app.cli import main
from app.workflows.files.find_recordings import find_recordings
from tests.support.builders import simulated, write_csv


@pytest.fixture
def kinecog(monkeypatch, capsys, tmp_path):
    """Gives the exit code or refusal, the JSON, and standard error."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["kinecog", *map(str, arguments), "--json"])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return ended.value.code, json.loads(out or "null"), err

    return run


def test_a_folder_gives_one_table_and_a_bad_file_is_named(kinecog, tmp_path):
    (folder := tmp_path / "trials").mkdir()
    write_csv(folder / "2.csv", simulated())
    write_csv(folder / "10.csv", simulated("tug", ["wait 5"]))
    (folder / "3.csv").write_text("")
    command = ("analyze", "trials", "--task", "tug", "--out", "trials/all.csv")
    code, content, err = kinecog(*command, "--jobs", 2)
    assert (
        code == "kinecog: 1 of 3 files could not be analysed" and "3.csv: the file is empty" in err
    )
    alone = kinecog("analyze", "trials/2.csv", "--task", "tug")[1]
    assert content["files"][0] == {"file": str(Path("trials/2.csv")), **alone}

    assert kinecog(*command, "--jobs", 1)[1] == content  # its own table is not an input
    with (folder / "all.csv").open(encoding="utf-8-sig") as stream:
        good, bad, still = rows = list(csv.DictReader(stream))
    assert [row["verdict"] for row in rows] == ["good", "error", "unusable"]
    assert float(good["total_time"]) == alone["measures"]["total_time"]["value"]
    assert float(good["score.falls-tug"]) == alone["scores"][0]["probability"]
    assert (bad["error"], still["total_time"]) == ("the file is empty", "")
    assert still["not_measured"].endswith(content["files"][2]["measures"]["total_time"]["reason"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--out", "a.csv"], "would overwrite an input"),
        (["--out", "missing/all.csv"], "its folder does not exist"),
        (["--out", "all.xls"], ".csv or .xlsx"),
        (["--pdf", "all.pdf"], "--pdf is for one recording"),
        (["--task", "dance"], "no task 'dance'"),
    ],
)
def test_a_mistake_is_refused_before_the_work(kinecog, tmp_path, arguments, cause):
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text("time,x\n0,1\n")
    code, content, _ = kinecog("analyze", "a.csv", "b.csv", *arguments)
    assert cause in code and content is None
    assert (tmp_path / "a.csv").read_text() == "time,x\n0,1\n"


def test_a_folder_of_depth_images_is_one_recording(tmp_path):
    for name in ("depth/notes.txt", "a.csv", ".hidden.csv", "~$a.xlsx", "b.pdf", "more/b.MCAP"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    for name, kind in (("depth/1.png", np.uint16), ("more/plot.png", np.uint8)):
        Image.fromarray(np.ones((4, 4), kind)).save(tmp_path / name)
    assert find_recordings([tmp_path / "depth"]) == [tmp_path / "depth"]
    found = find_recordings([tmp_path, tmp_path / "a.csv"])
    assert found == [tmp_path / name for name in ("a.csv", "depth", "more/b.MCAP")]


def test_a_list_is_only_previewed_until_told(kinecog, clinic, tmp_path):
    (tmp_path / "ward.csv").write_text("Name,DOB\nTest One,03/04/1941\n")
    assert (
        "--dates month-first for 1941-03-04" in kinecog("import-patients", "ward.csv", "--yes")[0]
    )
    command = ("import-patients", "ward.csv", "--dates", "day-first")
    assert kinecog(*command)[1]["rows"][0]["birth_date"] == "1941-04-03"
    assert [kinecog(*command, "--yes")[1]["added"] for _ in range(2)] == [1, 0]


def test_a_visit_is_exported_and_bundled(kinecog, clinic, visit, tmp_path):
    clinic.add_recording(visit, "stand-up", simulated("stand-up"))
    files = kinecog("export-visit", "t-1", "--fhir", "visit.json", "--trc", "out")[1]["files"]
    assert [Path(name).suffix for name in files if Path(name).is_file()] == [".json", ".trc"]
    assert (
        "no visit then" in kinecog("export-visit", "T-1", "--date", "2001-01-01", "--trc", ".")[0]
    )
    assert list(kinecog("export-bundle", "b", "--patient", "T-1")[1]["pseudonyms"]) == ["T-1"]
    assert set(kinecog("import-bundle", "b")[1].values()) == {0}
    assert kinecog("features", "--out", "all.csv")[1]["dictionary"] == "all-dictionary.csv"
