"""Trains the shipped reference models on GSTRIDE, and prints their validated figures.

python -m scripts.train_reference_models GSTRIDE.csv [OUTPUT_FOLDER]
"""

import argparse
import csv
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from assessment.tables.numbers import parse_number
from assessment.tables.text import read_lines
from models.files.card import Card, Cohort, CohortRange, Input
from models.files.model_file import SUFFIX, ModelFile
from models.tabular.fixed_inputs import fit_fixed, validate_fixed
from models.tabular.risk_model import transform
from models.validation.people import People
from resources import resource_path

Row = dict[str, str]

TUG = Input(name="tug.total_time", label="Timed Up and Go time", unit="s", logarithmic=True)
SPEED = Input(name="natural-walk.gait_speed", label="Gait speed", unit="m/s")
BALANCE = Input(name="sppb.balance_points", label="SPPB balance", unit="points")
CHAIR = Input(name="repeated-stand-up.sppb_chair_points", label="SPPB chair stand", unit="points")
COLUMNS = {
    TUG: "Time duration TUG test (s)",
    SPEED: "Gait speed (m/s)",
    BALANCE: "Balance test (index)",
    CHAIR: "Chair stand test (index)",
}
INPUT_SETS = {"tug": (TUG,), "full": (TUG, SPEED, BALANCE, CHAIR)}
FALLS = "Falls during the last year - prior to test (YES/NO)"
GDS = "Global Deterioration Scale (GDS) questionnaire (index)"
AGES, SEX = "Age (range of years)", "Sex (M/ F)"

LIMITS = (
    "One cohort, with no test on another. The probability carries that cohort's prevalence.",
    "The cohort was not measured with a Kinect, and people unable to do a test are left out.",
)


@dataclass(frozen=True)
class Target:
    name: str
    label: str
    meaning: str
    limit: str
    is_positive: Callable[[Row], bool]


TARGETS = (
    Target(
        "falls",
        "Fell in the past year",
        "had fallen in the year before",
        "It describes past falls. It does not predict future ones.",
        lambda row: row[FALLS] == "YES",
    ),
    Target(
        "cognition",
        "Cognitive stage GDS 3 or worse",
        "were at stage 3 or worse of the Global Deterioration Scale",
        "It rests on movement alone, and is no test of thinking.",
        lambda row: int(row[GDS]) >= 3,
    ),
)


def read_cohort(path: Path) -> list[Row]:
    _groups, names, _descriptions, *rows = csv.reader(read_lines(path.read_bytes()), delimiter=";")
    return [dict(zip(names, map(str.strip, row), strict=True)) for row in rows if any(row)]


def build(rows: list[Row], target: Target, input_set: str, folder: Path) -> Card:
    inputs = INPUT_SETS[input_set]
    # "Incapable" is no number, and leaves the person out.
    values = np.array([[parse_number(r[COLUMNS[i]], True) for i in inputs] for r in rows], float)
    complete = np.isfinite(values).all(axis=1)
    rows, values = [row for row, keep in zip(rows, complete, strict=True) if keep], values[complete]
    positive = np.array([target.is_positive(row) for row in rows], dtype=np.int64)
    people = People.of(positive)
    bands = np.array([row[AGES].split("-") for row in rows], dtype=int)
    age_and_sex = np.column_stack([bands.mean(axis=1), [row[SEX] == "F" for row in rows]])

    x = transform(values, inputs)
    network, tuned = fit_fixed(x, people, resamples=200)
    card = Card(
        name=f"{target.name}-{input_set}",
        kind="reference",
        target=target.name,
        label=target.label,
        meaning=target.meaning,
        inputs=inputs,
        cohort=Cohort(
            description="older adults of the GSTRIDE cohort",
            credit="GSTRIDE database, by its authors (Zenodo record 6883292)",
            people=len(rows),
            positives=int(positive.sum()),
            ages_years=(int(bands.min()), int(bands.max())),
            ranges={
                i.name: CohortRange(low=v.min(), median=round(float(np.median(v)), 2), high=v.max())
                for i, v in zip(inputs, values.T, strict=True)
            },
        ),
        validation=validate_fixed(x, people),
        age_and_sex_auc=validate_fixed(age_and_sex, people).auc,
        settings={"C": tuned.c, "gamma": tuned.gamma},
        limits=(target.limit, *LIMITS),
    )
    model = ModelFile(card, network.weights())
    (folder / f"{card.name}{SUFFIX}").write_bytes(model.to_bytes())
    return card


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cohort", type=Path)
    parser.add_argument("folder", type=Path, nargs="?", default=resource_path("models"))
    arguments = parser.parse_args()
    rows = read_cohort(arguments.cohort)
    for target in TARGETS:
        for input_set in INPUT_SETS:
            card = build(rows, target, input_set, arguments.folder)
            print(f"{card.name}: AUC {card.validation.auc}, age and sex {card.age_and_sex_auc}")


if __name__ == "__main__":
    main()
