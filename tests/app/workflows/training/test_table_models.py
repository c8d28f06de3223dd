import csv
import io
import json

import numpy as np
import openpyxl
import pytest
from typer.testing import CliRunner

from app.cli import command_line
from app.errors import REFUSALS
from app.workflows.training.table_cohort import Columns, read_cohort
from assessment import InputError
from models import ModelError
from models.tabular import comparison

ILL = Columns("diagnosis", ("ill",))
HEADER = ["Patient", "diagnosis", "Age", "Sex", "Größe (cm)", "speed", "sway", "site"]


def rows(people=40):
    rng = np.random.default_rng(0)
    return [
        [
            *(f"P{k}", "ill" if k % 4 == 0 else "well", 60 + k * 7 % 25, "FM"[k % 3 % 2]),
            *(round(rng.normal(1650, 90), 1), round(rng.normal(1.2 - 0.5 * (k % 4 == 0), 0.15), 3)),
            *("" if k == 3 else round(rng.normal(), 3), ["north", "south", "east"][k % 3]),
        ]
        for k in range(people)
    ]


def text(table, separator=",", **options):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, **options).writerows(table)
    return stream.getvalue()


def workbook(table):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [[], [None, "Our cohort"], *([None, *row] for row in table)]:
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


def european(table):
    return [
        [f"{c:,}".translate(str.maketrans(",.", ".,")) if isinstance(c, float) else c for c in r]
        for r in table
    ]


@pytest.fixture
def saved(tmp_path):
    def save(content, name="cohort.csv"):
        content = content if isinstance(content, str | bytes) else text(content)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


def values(cohort, name):
    return cohort.x[:, [each.name for each in cohort.inputs].index(name)]


def kinecog(*arguments):
    done = CliRunner().invoke(command_line(), list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0
    return done


TABLE = [HEADER, *rows()]
FORMS = {
    "semicolons, decimal commas, Windows": text(european(TABLE), ";").encode("cp1252"),
    "quoted decimal commas": text(european(TABLE)),
    "UTF-16 with tabs": text(TABLE, "\t").encode("utf-16"),
    "title, units and notes": text(
        [
            ["Study 7"],
            [],
            HEADER,
            ["", "", "years", "", "mm", "m/s", "", ""],
            *rows(),
            ["Source: us"],
        ]
    ),
    "separator hint and total": "sep=;\n" + text([*TABLE, ["Total", "", 1, "", 2, 3, 4, ""]], ";"),
    "spaces and capitals": text([HEADER, *([f" {c} ".upper() for c in row] for row in rows())]),
    "marks for missing": text(TABLE).replace(",,", ",n/a,"),
    "header repeated": text([*TABLE[:20], HEADER, *TABLE[20:]]),
    "sorted another way": text([row[::-1] for row in [HEADER, *rows()[::-1]]]),
    "workbook": workbook(TABLE),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_as_people_save_it_reads_like_a_clean_one(form, saved):
    clean, other = (read_cohort(saved(each), ILL) for each in (TABLE, FORMS[form]))
    np.testing.assert_array_equal(other.x, clean.x)
    np.testing.assert_array_equal(other.people.person, clean.people.person)
    speeds = values(other, "speed")
    read = zip(
        speeds,
        values(other, "Größe (cm)"),
        *other.age_and_sex.T,
        other.people.positive,
        strict=True,
    )
    assert sorted(read) == sorted((r[5], r[4], r[2], r[3] == "F", r[1] == "ill") for r in rows())
    assert list(speeds[np.isnan(values(other, "sway"))]) == [rows()[3][5]]
    assert other.inputs == clean.inputs and other.left_out == {"Patient": "an id"}


def test_gstride_as_its_authors_saved_it(data):
    path = data / "cohorts/gstride.csv"
    cohort = read_cohort(path, Columns("falls during", ("yes",)))
    first = values(cohort, "Distance (m)") == 2047.426
    assert (cohort.people.count, cohort.people.positives) == (163, 86)
    assert values(cohort, "Toe-Off angle - Avg. (°)")[first] == [-71.62]
    assert cohort.age_and_sex[first].tolist() == [[82, 1]]
    assert np.isnan(values(cohort, "Time duration TUG test (s)")).sum() == 16
    assert "'Incapable'" in cohort.notes[0]
    assert cohort.left_out["Test index"] == cohort.left_out["ID (VNNN)"] == "an id"
    chosen = Columns("Global Det", (">=3",), None, ("Distance..Strides", "Load*"), ("Time (s)",))
    assert [each.name[:8] for each in read_cohort(path, chosen).inputs] == [
        *("Distance", "Load - A", "Load - S", "Strides")
    ]


def test_ids_and_copies_of_the_label_are_caught_and_named(saved):
    extra = [
        [k + 1, 7919 * k % 1000, f"x{k}", int(k % 4 == 0), "AB"[k % 4 == 0]] for k in range(40)
    ]
    header = [*HEADER, "", "record_no", "key", "treated", "ward"]
    table = [header, *(row + more for row, more in zip(rows(), extra, strict=True))]
    assert read_cohort(saved(table), ILL).left_out == {
        **dict.fromkeys(["Patient", "Unnamed: 8", "record_no", "key"], "an id"),
        **dict.fromkeys(["treated", "ward"], "a copy of the label"),
    }


def test_one_persons_rows_stay_together_even_if_nobody_says_so(saved):
    assert read_cohort(saved([*TABLE, *rows()]), ILL).people.count == 40
    nameless = read_cohort(saved([row[1:] for row in [*TABLE, *rows()]]), ILL)
    assert nameless.people.count == 40 and "same values" in nameless.notes[0]


@pytest.mark.parametrize(
    ("content", "columns", "message"),
    [
        ("", ILL, "the file is empty"),
        ([HEADER], ILL, "no rows below"),
        (b"\x89PNG\r\n", ILL, "a PNG picture"),
        (text(TABLE)[:-25], ILL, "cut off: its last line, 41"),
        ([*TABLE[:5], [*TABLE[5], "extra"], *TABLE[6:]], ILL, "line 6 has 9 cells"),
        (TABLE[:13], ILL, "12 of at least 30 labelled patients"),
        (TABLE, Columns("outcome", ("ill",)), "no column 'outcome'; choose among: Patient; diag"),
        (TABLE, Columns("s", ("ill",)), "several columns begin with"),
        (
            TABLE,
            Columns("diagnosis", ("sick",)),
            "no row has diagnosis 'sick'; it holds: well; ill",
        ),
        (TABLE, Columns("diagnosis", ("<3",)), "line 2: 'ill' in diagnosis is no number"),
        (TABLE, Columns("diagnosis", ("ill",), "sway"), "line 5: sway is empty"),
        (TABLE, Columns("diagnosis", ("ill",), features=("Patient",)), r"Patient \(an id\)"),
    ],
)
def test_a_refusal_names_its_cause(content, columns, message, saved):
    with pytest.raises(REFUSALS, match=message):
        read_cohort(saved(content), columns)


def test_train_and_score(saved, brief, tmp_path):
    model, table = tmp_path / "ill.kcmodel", saved(TABLE)
    choice = ("--label", "diagnosis", "--positive", "ill", "--features", "speed,sway,site")
    done = kinecog("train", table, *choice, "--quick", "--out", model, "--json")
    result = json.loads(done.stdout)
    assert result["auc"] > 0.9 and result["features"][0] == "speed" and result["better_than_chance"]
    assert result["g_mean"] == pytest.approx(
        (result["sensitivity"] * result["specificity"]) ** 0.5, abs=1e-3
    )
    assert not result["contains_training_rows"] and "holds no patient's row" in done.stderr
    assert result["card"]["age_and_sex_auc"]["value"] < 0.7

    new = saved(
        [["site", "sway", "SPEED"], ["north", 0, 0.7], ["west", 0, 1.3], ["north", 0, ""]], "new"
    )
    slow, fast, gap = json.loads(kinecog("score", model, new, "--json").stdout)["rows"]
    assert slow["probability"] > 0.7 and fast["probability"] < 0.1
    assert slow["drivers"][0]["input"] == "speed"
    assert gap == {"line": 4, "probability": None, "reason": "No score without speed."}
    assert "taken as the cohort's median" in " ".join(
        kinecog("score", model, new, "--impute").stdout.split()
    )
    with pytest.raises(InputError, match="lacks columns that the model needs: speed"):
        kinecog("score", model, saved([["site", "sway"], ["north", 1]], "less"))
    with pytest.raises(ModelError, match="damaged, or is not a Kinecog model"):
        kinecog("score", table, table)
    with pytest.raises(REFUSALS, match="would overwrite the table"):
        kinecog("train", table, *choice, "--out", table)


def test_compare_prints_the_papers_tables(saved, brief, monkeypatch):
    smaller = {"_TREES": 10, "_NET_RATES": (0.5,), "_NET_EPOCHS": 30, "_SVM_CS": [1.0]}
    for name, value in smaller.items():
        monkeypatch.setattr(comparison, name, value)
    choice = ("--label", "diagnosis", "--positive", "ill", "--quick", "--jobs", 1)
    lines = kinecog("compare", saved(TABLE), *choice).stdout.splitlines()
    names = "b-WELM b-COELM Weighted.ELM Weighted.SVM Back-propagation Logistic Random.forest"
    names += (
        " Correlation Gain Information OneR ReliefF Symmetrical IRFFS. IRFFS-O Kinecog The.paper"
    )
    for name in names.split():
        line = next(line for line in lines if line.startswith(name.replace(".", " ")))
        accuracy = next(word for word in line.split() if word[0].isdigit())
        assert float(accuracy) > 0.75, line
