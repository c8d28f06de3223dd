"""From walks with marked freezes to a network for each sensor placement."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.scoring.target import Examples
from assessment.arrays import Floats, Mask
from assessment.recording.wearable.sensors import Placement, Signal
from assessment.signals.filters import fill_holes
from assessment.signals.freezing.agreement import Agreement
from assessment.signals.freezing.detector import Decider, Decisions, usable_sensors
from assessment.signals.freezing.features import FEATURES, FeatureStream, Rows
from assessment.signals.freezing.labels import Marks, Spans
from assessment.signals.freezing.weights import VOTES, chance_of_moving, networks_from
from messages import msg
from models.arrays import Integers
from models.errors import ModelError
from models.files.card import Validation
from models.freezing.learners import Learner, fit_windows
from models.freezing.model import Layers, peak_of, weights_of
from models.progress import OnProgress, part_of, silent
from models.validation.figures import validation_of
from models.validation.fitted import Fitted
from models.validation.folds import HeldOut, Outputs, Split, in_folds, validate_and_calibrate
from models.validation.people import People

MIN_PEOPLE_WHO_FROZE = 3

Sensors = list[tuple[Placement, Rows]]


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

    def decided(self, by_place: dict[str, Layers]) -> Decisions:
        networks = networks_from(by_place)
        sensors = [(place, rows) for place, rows in self.versions[0][0] if place in networks]
        return Decider(networks).decide(sensors) if sensors else Decisions.joined([])


def features_of(signals: Sequence[Signal]) -> Sensors:
    streams = [(signal, FeatureStream(signal.sensor.placement)) for signal in signals]
    return [(s.sensor.placement, Rows.joined([each.push(s), each.finish()])) for s, each in streams]


@dataclass(frozen=True, eq=False)
class Trainer:
    walks: Sequence[Walk]
    people: People  # a row for each walk; positive if it held a freeze
    learner: Learner
    placements: Sequence[Placement] = tuple(VOTES)

    def fit(self, rows: Integers) -> dict[str, Layers]:
        """A network for each placement at which these walks show freezes."""
        windows = {place: self._windows(rows, place) for place in self.placements}
        return {
            place: fit_windows(x, frozen, person, self.learner)
            for place, (x, frozen, person) in windows.items()
            if frozen.any() and not frozen.all()
        }

    def decide(self, split: Split) -> list[Decisions]:
        split.on_progress(0)
        networks = self.fit(split.fitting)
        return [self.walks[row].decided(networks) for row in split.held_out]

    def held_out(self, on_progress: OnProgress = silent) -> list[Decisions]:
        """Each walk, decided by a model that has not seen the person."""
        if (froze := self.people.positives) < MIN_PEOPLE_WHO_FROZE:
            raise ModelError(
                "freezes are marked for {froze} of at least {least} patients",
                froze,
                MIN_PEOPLE_WHO_FROZE,
            )
        folds = in_folds(self.decide, self.people, on_progress=on_progress)
        decided = {row: each for fold in folds for row, each in zip(*fold, strict=True)}
        return [decided[row] for row in sorted(decided)]

    def validation(self, method: str, on_progress: OnProgress = silent) -> Validation:
        """By window, for a card. Intervals come from resampling people."""
        agreement = Agreement.of(self.held_out(on_progress), [walk.marks for walk in self.walks])
        windows = People.of(agreement.truth, self.people.person[agreement.walk])
        # Rounded, since the intervals' cost grows with the number of different probabilities.
        held_out = HeldOut(agreement.probability.round(3)[None], agreement.flagged[None])
        text = msg(
            "{method} Figures are for half-second windows; {episodes_in_words}.",
            method,
            agreement.episodes_in_words,
        )
        # Shuffling labels between people tests nothing where each person has both classes.
        update = {"method": text, "permutation": None}
        return validation_of(windows, held_out).model_copy(update=update)

    def _windows(self, rows: Integers, placement: Placement) -> tuple[Floats, Mask, Integers]:
        """Of those in motion: the features, whether each was frozen, and whose it is."""
        parts = [(np.empty((0, len(FEATURES))), np.empty(0, bool), np.empty(0, np.int64))]
        for row in rows:
            for sensors, marks in self.walks[row].versions:
                for seen in (seen for place, seen in sensors if place is placement):
                    moving = chance_of_moving(seen.movement) > 0.5
                    kept = seen.take(marks.judged(seen.windows) & moving)
                    whose = np.full(len(kept.windows), self.people.person[row])
                    parts.append((kept.features, marks.frozen(kept.windows), whose))
        x, frozen, person = (np.concatenate(each) for each in zip(*parts, strict=True))
        return x, frozen, person


def fit_own(learner: Learner, examples: Examples, on_progress: OnProgress) -> Fitted:
    """A clinic's own detector, and from it a probability for a whole walk."""
    people, walks = examples.people, []
    for index, (signals, marks) in enumerate(examples.signals):
        on_progress(0.4 * index / len(people))
        walks.append(Walk.of(signals, marks))
    trainer = Trainer(walks, people, learner)
    method = msg("5-fold cross-validation by person.")
    by_window = trainer.validation(method, part_of(on_progress, 0.4, 0.5))

    def peaks(split: Split) -> Outputs:
        return Outputs(np.array([peak_of(each.probability) for each in trainer.decide(split)]))

    held_out, scaling = validate_and_calibrate(peaks, people, 1, part_of(on_progress, 0.5, 0.95))
    weights = weights_of(trainer.fit(np.arange(len(people))))
    return Fitted(weights.adding(walk_calibration=scaling.lines), held_out, validation=by_window)
