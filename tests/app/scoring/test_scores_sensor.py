from dataclasses import replace

import pytest

from app.scoring.scores import scored
from assessment import analyze
from models import load_model
from tests.support.builders import simulated
from tests.support.folders import FORMATS
from tests.support.made_up_cohort import NEWCOMER, features_of
from tests.support.second_sensor import made_by, second_sensor  # noqa: F401


@pytest.mark.usefixtures("second_sensor")
@pytest.mark.parametrize(
    ("trained_on", "used", "stranger"),
    [
        ((), "kinect_v2", None),
        ((), "webcam", "Test webcam"),
        (("webcam",), "kinect_v2", "Kinect v2"),
        (("kinect_v2", "webcam"), "webcam", None),
    ],
)
def test_a_model_warns_of_a_sensor_that_it_was_not_trained_on(trained_on, used, stranger):
    model = load_model(FORMATS / "models-v2" / "gradient-boosting.kcmodel")
    cohort = model.card.cohort.model_copy(update={"sensors": trained_on})
    score = model.score(features_of(*NEWCOMER), age_years=75)
    score = replace(score, card=model.card.model_copy(update={"cohort": cohort}))
    result = scored(score, [analyze(made_by(used, simulated("tug")), "tug")])
    expected = [f"The model was not trained on this sensor ({stranger})."] if stranger else []
    assert [text for text in result.warnings if "sensor" in text] == expected
