"""The two targets of Chen et al. 2018."""

from app.scoring.feature_method import AS_PUBLISHED, B_WELM
from app.scoring.target import Target

TARGETS = (
    Target(
        name="svd",
        order=10,
        title="Small vessel disease, from the battery",
        meaning="had been diagnosed with cerebral small vessel disease",
        label="svd",
        methods=(B_WELM, AS_PUBLISHED),
        limits=("It rests on movement alone, and does not replace an MRI.",),
    ),
    Target(
        name="stroke-trail",
        order=20,
        title="Stroke, from the dot game",
        meaning="had had a stroke",
        label="stroke",
        methods=(B_WELM, AS_PUBLISHED),
        tasks=("trail",),
        limits=(
            "It describes a past stroke, and is no test for an acute one.",
            "It holds for one way of playing: the one that most of the cohort used.",
        ),
    ),
)
