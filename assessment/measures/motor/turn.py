"""Turning round between a walk out and a walk back."""

import numpy as np

from assessment.errors import NotMeasurable
from assessment.measures.motor import gait, plots
from assessment.measures.motor.excursions import peak_lean_deg
from assessment.measures.motor.steps import foot_move_events
from assessment.measures.outcome import Event, Outcome
from assessment.measures.trial import Trial
from assessment.sensors import profile_of
from assessment.signals.skeleton.motion import Motion
from assessment.skeleton import ANKLES

_MIN_FEET_SEEN_SHARE = 0.9
_TURNING_ROOM_M = 0.5


def turn_180(trial: Trial) -> Outcome:
    motion = trial.motion
    outcome = Outcome(plots=[plots.distance_walked(motion), plots.ankle_heights(motion)])
    turns = trial.events("turn", lambda: gait.turn_events(motion, gait.find_walks(motion, outcome)))
    if not turns:
        raise NotMeasurable(
            "No turn was found: the person does not walk, turn round and walk back. "
            "Check that this is the right task.",
            shown=outcome,
        )
    steps = trial.events("step", lambda: foot_move_events(motion))
    taken = {turn: [s for s in steps if turn.start_s < s.end_s <= turn.end_s] for turn in turns}
    outcome.events = turns + steps
    outcome.active_s = {None: [(turn.start_s, turn.end_s) for turn in turns]}

    def step_count(turn: Event) -> int:
        feet_seen = np.isfinite(motion.positions_m[turn.frames][:, ANKLES, 0])
        seen = feet_seen.size and feet_seen.mean() >= _MIN_FEET_SEEN_SHARE
        if not trial.is_corrected("step") and not (seen and taken[turn]):
            at_m = profile_of(trial.recording.origin.sensor).feet_from_m + _TURNING_ROOM_M
            raise NotMeasurable(
                "The feet were not seen through the turn. Turn {at:g} m or more from the sensor.",
                at_m,
            )
        return len(taken[turn])

    outcome.mean("turn_time", lambda: [turn_time_s(motion, turn) for turn in turns])
    outcome.mean("turn_velocity", lambda: [180 / turn_time_s(motion, turn) for turn in turns])
    outcome.mean("turn_steps", lambda: [step_count(turn) for turn in turns])
    outcome.worst("peak_trunk_lean", lambda: [peak_lean_deg(motion, turn) for turn in turns])
    return outcome


def turn_time_s(motion: Motion, turn: Event) -> float:
    seen = motion.seen[turn.frames]
    if len(seen) < 2 or not (seen[0] and seen[-1] and seen.mean() > 0.5):
        raise NotMeasurable("The turn was not seen from its start to its end.")
    return turn.duration_s
