"""Rising from a chair: once, and five times."""

import itertools
from dataclasses import replace

from assessment.errors import NotMeasurable
from assessment.measures.motor import plots
from assessment.measures.motor.excursions import measure_trunk, peak_lean_deg
from assessment.measures.motor.sppb import chair_points
from assessment.measures.outcome import Event, Outcome
from assessment.measures.trial import Trial
from assessment.signals.gait.passes import find_passes
from assessment.signals.skeleton.angles import heading_of, joint_angles_deg
from assessment.signals.skeleton.motion import Motion, frames_in, seconds
from assessment.signals.skeleton.transfers import (
    ChairUse,
    Transfer,
    find_chair_use,
    marked_transfer,
)
from messages import msg

RISES_TIMED = 5
# The test is done without stopping. Gathering oneself takes a moment; longer is a rest.
_MAX_PAUSE_S = 1.5


def stand_up(trial: Trial) -> Outcome:
    motion = trial.motion
    chair, outcome = _find_rises(trial)
    rise = chair.rises[0]
    if len(chair.rises) > 1:
        outcome.note("There are {count} rises; the first was measured.", len(chair.rises))
    if find_passes(motion, chair.seated):
        outcome.doubt(
            "The person also walks, so this may be another task. Only the rise was measured."
        )
    doubt_cut_transfers([rise], outcome)
    _measure_rises(motion, [rise], outcome)
    outcome.measure("failed_rises", lambda: chair.failed_attempts)
    return outcome


def repeated_stand_up(trial: Trial) -> Outcome:
    """The five chair stands of the SPPB (Guralnik 1994), to the end of the fifth rise.

    Assumes folded arms, which the skeleton cannot check. It starts at the first lean, not at “go”.
    """
    motion = trial.motion
    chair, outcome = _find_rises(trial)
    rises = chair.rises
    if len(rises) < RISES_TIMED and find_passes(motion, chair.seated):
        raise NotMeasurable(
            "The person walks away from the chair instead of rising five times. "
            "Check that this is the right task."
        )
    if len(rises) < RISES_TIMED:
        outcome.doubt(
            "Only {count} of five rises were found. Record all five if it is safe.", len(rises)
        )
    elif len(rises) > RISES_TIMED:
        outcome.note("There are {count} rises; the first five were timed.", len(rises))
    if chair.failed_attempts:
        outcome.doubt(
            "Rises that stopped short of standing, and were not counted: {count}. Ask "
            "the person to stand up fully each time.",
            chair.failed_attempts,
        )
    doubt_cut_transfers(rises[:RISES_TIMED], outcome)
    paused = _pause_warning(chair.transfers[chair.transfers.index(rises[0]) :])
    if paused:
        outcome.doubt("{paused} Ask for five rises as fast as is safe, without stopping.", paused)

    outcome.measure("repetitions", lambda: len(rises))
    outcome.measure("five_rise_time", lambda: _five_rise_time_s(motion, rises), paused)
    outcome.measure("sppb_chair_points", lambda: _points(motion, rises, paused))
    _measure_rises(motion, rises, outcome)
    return outcome


def transfer_event(transfer: Transfer) -> Event:
    return Event(
        "rise" if transfer.rising else "sit", seconds(transfer.start), seconds(transfer.end)
    )


def corrected_transfers(trial: Trial, detected: list[Transfer]) -> list[Transfer]:
    """With the clinician's rises and sittings down in place of the detected ones, if any."""
    transfers = [each for each in detected if not trial.is_corrected(transfer_event(each).name)]
    for name in filter(trial.is_corrected, ("rise", "sit")):
        transfers += [
            marked_transfer(trial.motion, name == "rise", frames_in(e.start_s), frames_in(e.end_s))
            for e in trial.events(name, list)
        ]
    return sorted(transfers, key=lambda transfer: transfer.start)


def _find_rises(trial: Trial) -> tuple[ChairUse, Outcome]:
    motion = trial.motion
    chair = find_chair_use(motion)
    chair = replace(chair, transfers=corrected_transfers(trial, chair.transfers))
    outcome = Outcome(plots=[plots.pelvis_height(motion), plots.trunk_lean(motion)])
    outcome.events = [transfer_event(transfer) for transfer in chair.transfers]
    if not chair.rises:
        raise NotMeasurable(
            "No rise from a chair was found. Check that this is the right task; "
            "if the person cannot rise, skip the task and give that as the reason.",
            shown=outcome,
        )
    return chair, outcome


def _measure_rises(motion: Motion, rises: list[Transfer], outcome: Outcome) -> None:
    events = [transfer_event(rise) for rise in rises if rise.whole]
    outcome.active_s = {None: [(event.start_s, event.end_s) for event in events]}
    outcome.mean("rise_time", lambda: [rise.duration_s for rise in _whole(rises)])
    outcome.mean("rise_velocity", lambda: [rise.peak_velocity_m_s for rise in _whole(rises)])
    outcome.worst(
        "peak_trunk_lean", lambda: [peak_lean_deg(motion, transfer_event(r)) for r in _whole(rises)]
    )
    angles_deg = joint_angles_deg(motion, heading_of(motion))
    measure_trunk(angles_deg, [event.frames for event in events], outcome)


def doubt_cut_transfers(transfers: list[Transfer], outcome: Outcome) -> None:
    if any(transfer.clipped or not transfer.whole for transfer in transfers):
        outcome.doubt(
            "A rise or a sitting down was not seen whole, so times may read short. "
            "Start recording before the person moves, and stop once they are still."
        )


def _pause_warning(transfers: list[Transfer]) -> str | None:
    timed = transfers[: 2 * RISES_TIMED - 1]
    waits_s = [seconds(b.start - a.end) for a, b in itertools.pairwise(timed)]
    pauses_s = [wait_s for wait_s in waits_s if wait_s > _MAX_PAUSE_S]
    if not pauses_s:
        return None
    return msg(
        "The person paused for {time:.0f} s in all between rises, so this is not a timed "
        "five-rise test.",
        sum(pauses_s),
    )


def _five_rise_time_s(motion: Motion, rises: list[Transfer]) -> float:
    if len(rises) < RISES_TIMED:
        raise NotMeasurable("Only {count} of five rises were found.", len(rises))
    first, fifth = rises[0], rises[RISES_TIMED - 1]
    # A whole rise could hide in a hole, and the count would be wrong.
    if not (first.whole and fifth.whole and motion.seen[first.start : fifth.end].mean() > 0.9):
        raise NotMeasurable("The five rises were not seen from start to end.")
    return seconds(fifth.end - first.start)


def _points(motion: Motion, rises: list[Transfer], paused: str | None) -> int:
    time_s = _five_rise_time_s(motion, rises)
    if paused:
        raise NotMeasurable("The rises were done with pauses.")
    return chair_points(time_s)


def _whole(rises: list[Transfer]) -> list[Transfer]:
    whole = [rise for rise in rises if rise.whole]
    if not whole:
        raise NotMeasurable("No rise was seen from its start to its end.")
    return whole
