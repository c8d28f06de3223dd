"""From walks with marked freezes to a network for each sensor placement."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from assessment.arrays import Floats, Mask
from assessment.recording.wearable.sensors import Placement, Signal
from assessment.signals.filters import fill_holes
from assessment.signals.freezing.detector import Decider, Decisions, usable_sensors
from assessment.signals.freezing.features import FEATURES, FeatureStream, Rows
from assessment.signals.freezing.labels import Marks, Spans
from assessment.signals.freezing.weights import VOTES, FreezingNetwork, Networks, chance_of_moving
from models.errors import ModelError
from models.progress import OnProgress, silent
from models.validation.people import FOLDS, People

MIN_PEOPLE_WHO_FROZE = 3

# A freeze's share of the time in motion that a probability assumes. A cohort's own share says
# more about how hard its freezes were provoked than about the next patient.
_PRIOR = 0.2
_RIDGE = 0.02  # of the mean loss; shares the weight out among features that agree
_CELM_ROWS = 6000

Sensors = list[tuple[Placement, Rows]]
# Gets standardised features, the truth and each row's weight.
Learner = Callable[[Floats, Mask, Floats], FreezingNetwork]


@dataclass(frozen=True)
class Variation:
    """How another person, or another strap, would change a recording. Each is a factor."""

    size: float = 1.0
    tempo: float = 1.0
    sharpness: float = 1.0  # of what is faster than about 3 Hz: a tight strap, a hard floor

    def of_signal(self, signal: Signal) -> Signal:
        from scipy.ndimage import uniform_filter1d

        rate_hz = 1 / np.median(np.diff(signal.times_s))
        filled = np.nan_to_num(fill_holes(signal.values))
        gravity, slow = (
            uniform_filter1d(filled, round(span_s * rate_hz) | 1, axis=0) for span_s in (2.0, 0.2)
        )
        movement = slow - gravity + self.sharpness * (signal.values - slow)
        values = gravity + self.size * movement
        return replace(signal, times_s=signal.times_s / self.tempo, values=values)

    def of_marks(self, marks: Marks) -> Marks:
        def timed(spans_s: Spans) -> Spans:
            return tuple((start_s / self.tempo, end_s / self.tempo) for start_s, end_s in spans_s)

        return Marks(timed(marks.freezes_s), timed(marks.judged_s))


_VARIATIONS = (
    Variation(size=0.5),
    Variation(tempo=1.15),
    Variation(tempo=0.87),
    Variation(sharpness=1.5),
    Variation(sharpness=0.65),
)


@dataclass(frozen=True, eq=False)
class Walk:
    """A recording's features: first as it was, then in each variation."""

    versions: tuple[tuple[Sensors, Marks], ...]

    @classmethod
    def of(cls, signals: Sequence[Signal], marks: Marks) -> "Walk":
        usable = usable_sensors((signal.sensor for signal in signals), VOTES)
        signals = [signal for signal in signals if signal.sensor in usable]
        versions = [(features_of(signals), marks)]
        for variation in _VARIATIONS:
            varied = [variation.of_signal(signal) for signal in signals]
            versions.append((features_of(varied), variation.of_marks(marks)))
        return cls(tuple(versions))

    @property
    def marks(self) -> Marks:
        return self.versions[0][1]

    def decided(self, networks: Networks) -> Decisions:
        sensors = [(place, rows) for place, rows in self.versions[0][0] if place in networks]
        return Decider(networks).decide(sensors) if sensors else Decisions.joined([])


def features_of(signals: Sequence[Signal]) -> Sensors:
    streams = [(signal, FeatureStream(signal.sensor.placement)) for signal in signals]
    return [(s.sensor.placement, Rows.joined([each.push(s), each.finish()])) for s, each in streams]


def logistic_regression(x: Floats, frozen: Mask, weights: Floats) -> FreezingNetwork:
    from sklearn.linear_model import LogisticRegression

    fitted = LogisticRegression(C=1 / _RIDGE).fit(x, frozen, weights)
    linear = np.append(fitted.coef_[0], fitted.intercept_)
    return FreezingNetwork(linear, np.empty((len(linear), 0)), np.empty(0))


def bagged_celm(x: Floats, frozen: Mask, weights: Floats) -> FreezingNetwork:
    """The machines' mean output is one wide layer, which Platt's scaling turns into log-odds."""
    from models.elm.celm import BaggedCELMClassifier
    from models.validation.calibration import platt

    rows = np.random.default_rng(0).choice(len(x), _CELM_ROWS, p=weights)
    bag = BaggedCELMClassifier(C=0.1, max_hidden=60, random_state=0).fit(x[rows], frozen[rows])
    hidden = np.hstack([hidden for hidden, _ in bag.machines_])
    output = np.concatenate([coef[:, 1] for _, coef in bag.machines_])
    raw = FreezingNetwork(np.zeros(len(hidden)), hidden, output).log_odds(x)
    slope, intercept = platt(raw, frozen, weights[None] * len(x))[0]
    return FreezingNetwork(np.append(np.zeros(x.shape[1]), intercept), hidden, slope * output)


def fit(walks: Sequence[Walk], person: Sequence[object], learner: Learner) -> Networks:
    """A network for each placement at which freezes were seen."""
    networks = {}
    for placement in VOTES:
        x, frozen, weights = _examples(walks, person, placement)
        if frozen.any() and not frozen.all():
            centre = np.average(x, axis=0, weights=weights)
            spread = np.sqrt(np.average((x - centre) ** 2, axis=0, weights=weights)) + 1e-3
            network = learner((x - centre) / spread, frozen, weights)
            networks[placement] = replace(
                network,
                linear=_unscaled(network.linear[:, None], centre, spread)[:, 0],
                hidden=_unscaled(network.hidden, centre, spread),
            )
    return networks


def held_out_decisions(
    walks: Sequence[Walk],
    person: Sequence[object],
    learner: Learner,
    placements: Sequence[Placement] = tuple(VOTES),
    on_progress: OnProgress = silent,
) -> list[Decisions]:
    """Each walk, decided by a model that has not seen that person. Five people are five folds."""
    people = People.of([bool(walk.marks.freezes_s) for walk in walks], np.array(person))
    if people.positives < MIN_PEOPLE_WHO_FROZE:
        raise ModelError(
            f"freezes are marked for {people.positives} of at least {MIN_PEOPLE_WHO_FROZE} patients"
        )
    decisions: dict[int, Decisions] = {}
    for index, (fitting, held_out) in enumerate(people.splits(0)):
        on_progress(index / FOLDS)
        networks = fit([walks[row] for row in fitting], people.person[fitting].tolist(), learner)
        chosen = {place: networks[place] for place in placements if place in networks}
        decisions |= {row: walks[row].decided(chosen) for row in held_out.tolist()}
    return [decisions[row] for row in range(len(walks))]


def _examples(
    walks: Sequence[Walk], person: Sequence[object], placement: Placement
) -> tuple[Floats, Mask, Floats]:
    """Windows in motion. Within each class every person weighs the same, however long they took."""
    parts = [(np.empty((0, len(FEATURES))), np.empty(0, bool), np.empty(0, np.int64))]
    for walk, who in zip(walks, person, strict=True):
        for sensors, marks in walk.versions:
            for rows in (rows for place, rows in sensors if place is placement):
                kept = rows.take(
                    marks.judged(rows.windows) & (chance_of_moving(rows.movement) > 0.5)
                )
                number = np.full(len(kept.windows), person.index(who))
                parts.append((kept.features, marks.frozen(kept.windows), number))
    x, frozen, numbers = (np.concatenate(each) for each in zip(*parts, strict=True))
    groups = 2 * numbers + frozen
    weights = 1 / np.bincount(groups)[groups]
    for members, share in ((frozen, _PRIOR), (~frozen, 1 - _PRIOR)):
        weights[members] *= share / (weights[members].sum() or 1)
    return x, frozen, weights


def _unscaled(weights: Floats, centre: Floats, spread: Floats) -> Floats:
    """Weights for standardised features, with the bias last, as weights for the plain ones."""
    slopes = weights[:-1] / spread[:, None]
    return np.vstack([slopes, weights[-1] - centre @ slopes])
