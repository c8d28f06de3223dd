"""The two targets of Chen et al. 2018."""

from app.scoring.feature_method import AS_PUBLISHED, B_WELM
from app.scoring.target import Target
from messages import msg

TARGETS = (
    Target(
        name="svd",
        order=10,
        title=msg("Small vessel disease, from the battery"),
        meaning=msg("had been diagnosed with cerebral small vessel disease"),
        label="svd",
        methods=(B_WELM, AS_PUBLISHED),
        limits=(msg("It rests on movement alone, and does not replace an MRI."),),
    ),
    Target(
        name="stroke-trail",
        order=20,
        title=msg("Stroke, from the dot game"),
        meaning=msg("had had a stroke"),
        label="stroke",
        methods=(B_WELM, AS_PUBLISHED),
        tasks=("trail",),
        limits=(
            msg("It describes a past stroke, and is no test for an acute one."),
            msg("It holds for one way of playing: the one that most of the cohort used."),
        ),
    ),
)
