"""Standing still with the feet placed: for how long, and with how much sway."""

from collections.abc import Callable
from functools import partial

import numpy as np

from assessment.arrays import Floats, known_quantile, length
from assessment.errors import NotMeasurable
from assessment.measures.motor import plots
from assessment.measures.motor.excursions import measure_trunk
from assessment.measures.outcome import Event, Outcome
from assessment.measures.trial import Trial
from assessment.signals.gait.foot_moves import find_foot_moves
from assessment.signals.skeleton.angles import facing_of, joint_angles_deg
from assessment.signals.skeleton.motion import GROUND, Motion, Y, frames_in, seconds
from assessment.signals.skeleton.transfers import find_chair_use
from assessment.skeleton import ANKLES
from messages import msg

HOLD_S = 10.0
_SLACK_S = 0.05
_TANDEM_POINT_S = 3.0
_SETTLED_S = 1.0  # in a file, the stance starts with the first stillness this long
_MIN_SWAY_S = 3.0
_STEP_LEAD_S = 0.3  # the weight shifts before the foot moves, and that is not sway
_SWAY_CUTOFF_HZ = 1.5
_NEAR_FALL_M, _NEAR_FALL_DROP_M = 0.15, 0.1  # of the trunk, from where it began
_MAX_STEPS = 5
_ELLIPSE_F = 3.0  # Prieto 1996

# Whether ankles this far apart, across and along, are surely in another stance. The limits are
# wide, because the sensor guesses a foot that stands behind the other.
Misplaced = Callable[[float, float], bool]


def side_by_side(trial: Trial) -> Outcome:
    """The SPPB's first stance (Guralnik 1994): up to 10 s, until a step or a near-fall.

    The sway measures follow Prieto 1996, but of the trunk and not of the centre of pressure, so
    they cannot be set against a force plate's norms. The other two stances differ only in the feet.
    """
    return _stance(
        trial, msg("side by side"), lambda across_m, along_m: across_m > 0.3 or along_m > 0.18
    )


def semi_tandem(trial: Trial) -> Outcome:
    return _stance(trial, msg("half a foot apart"), lambda across_m, along_m: along_m < 0.04)


def tandem_stand(trial: Trial) -> Outcome:
    return _stance(
        trial,
        msg("heel to toe"),
        lambda across_m, along_m: along_m < 0.04 or (along_m < 0.1 and across_m > 0.08),
        tandem=True,
    )


def _stance(trial: Trial, placement: str, misplaced: Misplaced, *, tandem: bool = False) -> Outcome:
    motion = trial.motion
    facing = facing_of(motion)
    trunk_m = motion.trunk_centre_m(_SWAY_CUTOFF_HZ)
    sway_m = trunk_m[:, GROUND] @ np.array([facing, [facing[1], -facing[0]]]).T
    outcome = Outcome(plots=[plots.sway(sway_m), plots.ankle_heights(motion)])
    holds = trial.events("hold", lambda: [_find_hold(trial, trunk_m, outcome)])
    if not holds:
        raise NotMeasurable(
            "No stance is marked. Add one in the replay, or record it again.", shown=outcome
        )
    hold = holds[0]
    outcome.events += holds
    outcome.active_s = {None: [(hold.start_s, hold.end_s)]}
    frames = hold.frames
    apart_m = np.subtract(*motion.positions_m[frames][:, ANKLES][:, :, GROUND].swapaxes(0, 1))
    along_m = abs(known_quantile(apart_m @ facing))
    across_m = abs(known_quantile(apart_m @ [facing[1], -facing[0]]))
    if misplaced(across_m, along_m) and not trial.is_corrected("hold"):
        raise NotMeasurable(
            "The feet are not {placement}: the ankles are {across:.0f} cm apart across and "
            "{along:.0f} cm along. Check the task, or place the feet again. If the sensor is "
            "wrong, confirm the events in the replay.",
            placement,
            100 * across_m,
            100 * along_m,
            shown=outcome,
        )

    held_s = HOLD_S if hold.duration_s >= HOLD_S - _SLACK_S else hold.duration_s
    lost = (
        len(outcome.events) > len(holds) or trial.is_corrected("hold") or _clinician_stopped(trial)
    )
    cut_short = None
    if held_s < HOLD_S and not lost:
        cut_short = msg(
            "The recording ends after {held:.1f} s, with the stance still held.", held_s
        )
        outcome.doubt("{cut_short} Record the whole {hold:.0f} s.", cut_short, HOLD_S)
    outcome.measure("hold_time", lambda: held_s, cut_short)
    outcome.measure("sppb_stance_points", lambda: _points(held_s, cut_short, tandem))

    steady_s = held_s if held_s == HOLD_S or not lost else held_s - _STEP_LEAD_S
    steady = slice(frames.start, frames.start + max(0, frames_in(steady_s)) + 1)
    _measure_sway(sway_m[steady], held_s < HOLD_S, outcome)
    measure_trunk(joint_angles_deg(motion, facing), [frames], outcome)
    return outcome


def _find_hold(trial: Trial, trunk_m: Floats, outcome: Outcome) -> Event:
    """Also adds the step or the near-fall that ends it to the outcome."""
    motion = trial.motion
    moves = find_foot_moves(motion)
    seen = np.flatnonzero(motion.seen)
    start, last = int(seen[0]), int(seen[-1])
    if not any(marker.name == "go" for marker in trial.recording.markers):
        for _, first, end in moves:
            if seconds(first - start) < _SETTLED_S:
                start = max(start, end)
    _require_standing(motion, start, last, [first for _, first, _ in moves if first >= start])

    end = min(last, start + frames_in(HOLD_S))
    shift_m = trunk_m[start : end + 1] - trunk_m[start]
    falling = (length(shift_m[:, GROUND]) > _NEAR_FALL_M) | (shift_m[:, Y] < -_NEAR_FALL_DROP_M)
    endings = [
        Event("step", seconds(a), seconds(b), side) for side, a, b in moves if start <= a < end
    ]
    if falling.any():
        frames = start + np.flatnonzero(falling)
        endings.append(Event("near-fall", seconds(frames[0]), seconds(frames[-1] + 1)))
    if not endings:
        return Event("hold", seconds(start), seconds(end))
    ending = min(endings, key=lambda event: event.start_s)
    outcome.events.append(ending)
    outcome.note(
        "A {name} ended the stance after {start:.1f} s.",
        msg(ending.name),
        ending.start_s - seconds(start),
    )
    return Event("hold", seconds(start), ending.start_s)


def _require_standing(motion: Motion, start: int, last: int, step_frames: list[int]) -> None:
    chair, until = find_chair_use(motion), start + frames_in(1.5 * HOLD_S)
    if chair.seated[start] or any(rise.start < until for rise in chair.rises):
        raise NotMeasurable("The person uses a chair. Check that this is the right task.")
    walked = length(motion.course_m[start] - motion.course_m[0]) > 1 and last < start + frames_in(3)
    if (
        walked
        or seconds(last - start) < _SETTLED_S
        or sum(f < until for f in step_frames) > _MAX_STEPS
    ):
        raise NotMeasurable(
            "The person steps instead of standing still. Check that this is the right task."
        )


def _clinician_stopped(trial: Trial) -> bool:
    """They stop a stance when the patient needs their hands, which the sensor may not see."""
    stops = (marker for marker in trial.recording.markers if marker.name == "stop")
    return trial.correction.trim_s is None and any(m.data.get("by") == "clinician" for m in stops)


def _points(held_s: float, cut_short: str | None, tandem: bool) -> int:
    if cut_short:
        raise NotMeasurable(cut_short)
    return (held_s >= HOLD_S) + (tandem and round(held_s, 2) >= _TANDEM_POINT_S)


def _measure_sway(sway_m: Floats, short: bool, outcome: Outcome) -> None:
    """Prieto's measures, of the trunk's centre and not of a force plate's centre of pressure."""

    def centred_cm() -> Floats:
        seen = np.isfinite(sway_m[:, 0])
        if seconds(seen.sum()) < _MIN_SWAY_S:
            raise NotMeasurable("The stance was seen for less than {least:.0f} s.", _MIN_SWAY_S)
        return np.asarray(100 * (sway_m[seen] - sway_m[seen].mean(axis=0)))

    def velocity_cm_s() -> float:
        centred_cm()
        return float(100 * np.nanmean(length(np.diff(sway_m, axis=0))) / seconds(1))

    def area_cm2() -> float:
        spread = max(0.0, np.linalg.det(np.cov(centred_cm().T)))
        return float(2 * np.pi * _ELLIPSE_F * np.sqrt(spread))

    briefer = msg("Over less than {hold:.0f} s.", HOLD_S) if short else None
    outcome.measure("sway_path", lambda: velocity_cm_s() * seconds(len(sway_m) - 1), briefer)
    outcome.measure("sway_velocity", velocity_cm_s)
    outcome.measure("sway_area", area_cm2)
    outcome.measure("sway_rms", lambda: np.sqrt(centred_cm().var(axis=0).sum()))
    for axis, name in enumerate(("sway_forward", "sway_sideways")):
        outcome.measure(name, partial(lambda a: centred_cm()[:, a].std(), axis))
