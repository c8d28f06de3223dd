"""What age and sex alone reach: the figure that any model has to beat."""

import numpy as np

from models.arrays import Floats
from models.files.card import Validation
from models.validation.folds import Predicted, Split, cross_validate
from models.validation.people import People

_MIN_SHARE_KNOWN = 0.5


def age_and_sex_alone(columns: Floats, people: People, repeats: int = 5) -> Validation | None:
    """Logistic regression on (rows, columns), NaN where unknown. None if too little is known."""
    known = columns[:, np.isfinite(columns).mean(axis=0) >= _MIN_SHARE_KNOWN]
    if not known.shape[1]:
        return None
    from sklearn.linear_model import LogisticRegression

    from models.validation.figures import validation_of

    def predict(split: Split) -> Predicted:
        seen = np.ma.masked_invalid(known[split.fitting])
        scaled = np.ma.filled((np.ma.masked_invalid(known) - seen.mean(0)) / seen.std(0), 0.0)
        model = LogisticRegression().fit(scaled[split.fitting], people.positive[split.fitting])
        return Predicted(model.predict_proba(scaled[split.held_out])[:, 1])

    return validation_of(people, cross_validate(predict, people, repeats))


def age_span(ages_years: Floats) -> tuple[int, int] | None:
    known = ages_years[np.isfinite(ages_years)]
    return (int(known.min()), int(known.max())) if len(known) else None
