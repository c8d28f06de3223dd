"""Trains the shipped freezing model on Daphnet: python -m scripts.train_freezing_model"""

from app.results.freezing import model_files
from app.results.freezing.agreement import Agreement
from app.results.freezing.training import Walk, fit, held_out_decisions, logistic_regression
from assessment.recording.wearable.sensors import Placement
from assessment.signals.freezing.detector import ENDS_BELOW, STARTS_ABOVE
from assessment.signals.freezing.weights import SHIPPED_MODEL
from benchmarks.freezing_data import daphnet_runs
from models.files.card import Card, Cohort
from models.files.model_file import ModelFile
from resources import resource_path


def train() -> ModelFile:
    runs = daphnet_runs()
    walks, person = [Walk.of(r.block.signals, r.marks) for r in runs], [r.person for r in runs]
    decided = held_out_decisions(walks, person, logistic_regression, [Placement.ANKLE])
    agreement = Agreement.of(decided, [run.marks for run in runs])
    method = "Leave one person out, with the ankle sensor alone."
    card = Card(
        name="freezing-daphnet",
        kind="reference",
        target=model_files.TARGET,
        label="Freezing of gait",
        meaning=model_files.MEANING,
        method="logistic regression on spectral ratios",
        inputs=(model_files.INPUT,),
        cohort=Cohort(
            description="people with Parkinson's disease, walking in a laboratory",
            credit="Daphnet Freezing of Gait (Bächlin et al. 2010), labelled by its authors",
            people=len(set(person)),
            positives=len({run.person for run in runs if run.marks.freezes_s}),
            ages_years=None,
        ),
        validation=model_files.validation_by_window(agreement, person, method),
        age_and_sex_auc=None,
        settings={"starts_above": STARTS_ABOVE, "ends_below": ENDS_BELOW},
        limits=(
            "It learned from five people in one laboratory, on whom its features were also "
            "chosen; it has not been tried on another's sensors.",
            *model_files.BLIND_SPOTS,
        ),
    )
    return ModelFile(card, model_files.weights_of(fit(walks, person, logistic_regression)))


if __name__ == "__main__":
    model, path = train(), resource_path(SHIPPED_MODEL)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(model.to_bytes())
    print(f"{path.name}: AUC {model.card.validation.auc}. {model.card.validation.method}")
