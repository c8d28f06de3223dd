"""Stepping in place: its rate, height, rhythm and symmetry."""

import itertools
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from assessment.arrays import Floats, known_quantile
from assessment.errors import NotMeasurable
from assessment.measures.outcome import Event, Outcome, Plot
from assessment.measures.trial import Trial
from assessment.signals.gait.stepping import PAUSE_S, find_lifts, knee_lifts_m, seated
from assessment.signals.skeleton.motion import GROUND, Motion, frames_in
from assessment.skeleton import SIDES
from messages import msg

_MIN_STEPS = 4
_STEPS_FOR_VARIABILITY = 8
_MAX_TRAVEL_M, _TRAVEL_S = 1.0, 3.0  # stepping in place drifts, but far more slowly


@dataclass(frozen=True, eq=False)
class Stepping:
    """The steps of one or more stretches. A step's time runs from landing to landing."""

    stretches: list[tuple[list[Event], float]]  # the steps of each, and when it ends
    knees_m: Floats  # from `knee_lifts_m`

    @cached_property
    def steps(self) -> list[Event]:
        return [step for steps, _ in self.stretches for step in steps]

    def pauses(self) -> list[tuple[float, float]]:
        return [(a.end_s, b.start_s) for a, b in self._pairs if b.start_s - a.end_s > PAUSE_S]

    def cadence_per_min(self) -> float:
        """While stepping."""
        return 60 / statistics.fmean(map(self.step_time_s, SIDES))

    def rate_per_min(self) -> float:
        """From each stretch's first step to its end, so that stops lower it."""
        self._require(_MIN_STEPS)
        elapsed_s = sum(after.end_s - before.end_s for before, after in self._pairs)
        if elapsed_s <= 0:
            raise NotMeasurable("No two steps in a row were seen.")
        for steps, end_s in self.stretches:
            if steps and end_s - steps[-1].end_s > PAUSE_S and self._seen(steps[-1].end_s, end_s):
                elapsed_s += end_s - steps[-1].end_s
        return 60 * len(self._pairs) / elapsed_s

    def step_time_s(self, side: str) -> float:
        return statistics.fmean(self._step_times_s(side))

    def step_time_cv_pct(self) -> float:
        """About each side's own mean, so that a limp alone does not count as variability."""
        self._require(_STEPS_FOR_VARIABILITY)
        sides_s = [np.array(self._step_times_s(side)) for side in SIDES]
        deviations_s = np.concatenate([each - each.mean() for each in sides_s])
        if len(deviations_s) <= len(SIDES):
            raise NotMeasurable("Too few steps in a row were seen.")
        return float(100 * deviations_s.std(ddof=len(SIDES)) / np.concatenate(sides_s).mean())

    def knee_height_m(self, side: str) -> float:
        self._require(_MIN_STEPS)
        heights_m = [
            known_quantile(self.knees_m[_frames(step.start_s, step.end_s), SIDES.index(side)], 1)
            for step in self.steps
            if step.side == side
        ]
        if not np.isfinite(heights_m).any():
            raise NotMeasurable("The {side} leg was not seen to lift.", msg(side))
        return max(0.0, known_quantile(np.array(heights_m)))

    @cached_property
    def _pairs(self) -> list[tuple[Event, Event]]:
        """Steps that follow each other, with nothing unseen between them."""
        pairs = (pair for steps, _ in self.stretches for pair in itertools.pairwise(steps))
        return [(a, b) for a, b in pairs if a.end_s < b.end_s and self._seen(a.end_s, b.end_s)]

    @cached_property
    def _steady_pairs(self) -> list[tuple[Event, Event]]:
        """Without pauses, nor the steps that set off and close each bout."""
        bouts: list[list[tuple[Event, Event]]] = []
        for before, after in self._pairs:
            if after.start_s - before.end_s > PAUSE_S:
                continue
            if not bouts or bouts[-1][-1][1] is not before:
                bouts.append([])
            bouts[-1].append((before, after))
        return [pair for bout in bouts for pair in (bout[1:-1] if len(bout) > _MIN_STEPS else bout)]

    def _step_times_s(self, side: str) -> list[float]:
        self._require(_MIN_STEPS)
        times_s = [
            after.end_s - before.end_s
            for before, after in self._steady_pairs
            if before.side != after.side == side
        ]
        if not times_s:
            raise NotMeasurable("The legs were not seen to lift in turn.")
        return times_s

    def _seen(self, start_s: float, end_s: float) -> bool:
        return bool(np.isfinite(self.knees_m[_frames(start_s, end_s)]).all())

    def _require(self, count: int) -> None:
        if not self.steps:
            raise NotMeasurable("No step was seen.")
        if len(self.steps) < count:
            raise NotMeasurable(
                "It needs {least} steps, but only {count} were seen.", count, len(self.steps)
            )


def stepping(trial: Trial) -> Outcome:
    motion = trial.motion
    if not trial.is_corrected("step") and _travels(motion):
        raise NotMeasurable(
            "The person walks instead of stepping in place. Check that this is the right task."
        )
    steps = step_events(trial, motion)
    if len(steps) < _MIN_STEPS and seated(motion).any():
        raise NotMeasurable(
            "The person sits instead of stepping in place. Check that this is the right task."
        )
    if len(steps) < _MIN_STEPS:
        raise NotMeasurable(
            "No stepping was found: it needs {least} lifts of a knee, and shows {count}. Check "
            "that this is the right task, and that the knees are in view.",
            _MIN_STEPS,
            len(steps),
        )
    found = Stepping([(steps, trial.span_s[1])], knee_lifts_m(motion))
    knees = Plot(msg("Knee lift"), "m", dict(zip(SIDES, found.knees_m.T, strict=True)))
    outcome = Outcome(events=list(steps), plots=[knees])
    outcome.events += [Event("pause", *pause) for pause in found.pauses()]
    outcome.measure("steps", lambda: len(steps))
    outcome.measure("cadence", found.cadence_per_min)
    outcome.sided("knee_height", found.knee_height_m)
    outcome.measure("knee_height_asymmetry", lambda: asymmetry_pct(found.knee_height_m))
    outcome.measure("step_time_cv", found.step_time_cv_pct)
    outcome.measure("step_time_asymmetry", lambda: asymmetry_pct(found.step_time_s))
    outcome.measure("stepping_pauses", lambda: len(found.pauses()))
    if outcome.measures["cadence"].value is None:
        outcome.doubt("The legs were not seen to lift in turn. Check the steps in the replay.")
    return outcome


def step_events(trial: Trial, motion: Motion) -> list[Event]:
    return trial.events(
        "step", lambda: [Event("step", s.start_s, s.end_s, s.side) for s in find_lifts(motion)]
    )


def asymmetry_pct(of_side: Callable[[str], float]) -> float:
    left, right = map(of_side, SIDES)
    if left + right <= 0:
        raise NotMeasurable("Neither knee was seen to rise.")
    return 200 * abs(left - right) / (left + right)


def _frames(start_s: float, end_s: float) -> slice:
    return slice(max(0, frames_in(start_s)), frames_in(end_s) + 1)


def _travels(motion: Motion) -> bool:
    """For most of the time; walking up to the spot first is no fault."""
    course_m = motion.pelvis_m[motion.seen][:, GROUND]
    span = min(frames_in(_TRAVEL_S), len(course_m) - 1)
    moved_m = np.linalg.norm(course_m[span:] - course_m[: len(course_m) - span], axis=1)
    return known_quantile(moved_m) > _MAX_TRAVEL_M * span / frames_in(_TRAVEL_S) / 2
