"""What each motor measure must give back of a simulated person, and how closely."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from assessment import Analysis, analyze
from assessment.simulation.body import balance_moves, limb_moves, walking_moves
from assessment.simulation.person import SimulatedPerson, side_share
from assessment.simulation.simulator import simulate
from assessment.tasks import get_task

SEEDS = range(3)
MOVEMENTS = {
    "finger-tracking": "track",
    "finger-to-nose": "touch-nose",
    "hand-up-down": "pat",
    "hand-pronation": "pronate",
    "finger-tapping": "tap",
    "heel-tapping": "stamp",
}
STANCES = ("side-by-side", "semi-tandem", "tandem-stand")
WALKS = ("natural-walk", "walk-3m")
# A stroke shaped as a squared sine covers 80% of its way in 29.5% of the period.
_STROKE_SPEED = 0.8 / 0.295

Truth = Callable[[SimulatedPerson, str], float]


@dataclass(frozen=True)
class Check:
    measure: str  # "name", or "name.side"
    tasks: tuple[str, ...]
    truth: Truth
    limit: float  # of the error: in the measure's unit, or if `relative` as a share
    relative: bool = False
    steady: bool = False  # of a person without variability, decrement or hesitations


def person_of(seed: int, steady: bool) -> SimulatedPerson:
    """From brisk to frail, as the seed rises."""

    def trait(*values: float) -> float:
        return values[seed % len(values)]

    person = SimulatedPerson(
        step_length_m=trait(0.65, 0.5, 0.3),
        cadence_per_min=1800 / trait(15, 18, 22),  # a step lasts a whole number of frames
        step_width_m=trait(0.1, 0.14, 0.2),
        step_length_asymmetry=trait(0, 0.15, 0.3),
        step_height_m=trait(0.1, 0.07, 0.04),
        arm_swing_deg=trait(40, 25, 12),
        arm_swing_asymmetry=trait(0, 0.3, 0.6),
        trunk_roll_deg=trait(3, 6, 10),
        rise_time_s=trait(0.9, 1.5, 2.4),
        turn_time_s=trait(1.5, 2.5, 4),
        turn_steps=round(trait(3, 4, 6)),
        sway_m=trait(0.005, 0.01, 0.02),
        recovery_steps=round(trait(1, 2, 4)),
        recovery_step_m=trait(0.35, 0.25, 0.15),
        tempo=trait(1.2, 0.9, 0.6),
        amplitude=trait(1, 0.85, 0.7),
        agility_asymmetry=trait(0, -0.1, 0.2),
        miss_m=trait(0.01, 0.03, 0.06),
        rhythm_cv=0,
        dropout_share=0.05,
        swaps_per_s=0.2,
        seed=seed,
    )
    if steady:
        return person
    hold_s, cv = trait(8, 5, 2), trait(0.04, 0.08, 0.15)
    return replace(person, decrement=trait(0.1, 0.25, 0.4), rhythm_cv=cv, hold_s=hold_s)


def _left_share(person: SimulatedPerson) -> float:
    return side_share(person.agility_asymmetry, 0)


def _rate_hz(person: SimulatedPerson, task: str) -> float:
    return limb_moves.RATES_HZ[MOVEMENTS[task]] * person.tempo * _left_share(person)


def _size(person: SimulatedPerson, task: str) -> float:
    return limb_moves.SIZES[MOVEMENTS[task]] * person.amplitude * _left_share(person)


def _speed(person: SimulatedPerson, task: str) -> float:
    return _STROKE_SPEED * _size(person, task) * _rate_hz(person, task)


def _walk_m_s(person: SimulatedPerson) -> float:
    return person.step_length_m * person.cadence_per_min / 60


def _swing_m(person: SimulatedPerson, _: str) -> float:
    """The chord that the left wrist sweeps, on an arm bent by 0.35 rad."""
    half_rad = np.radians(person.arm_swing_deg / 2) * side_share(person.arm_swing_asymmetry, 0)
    return float(2 * np.sin(half_rad) * (0.27 + 0.24 * np.cos(0.35)))


def _steady(measure: str, tasks: tuple[str, ...], truth: Truth, limit: float | str) -> Check:
    relative = isinstance(limit, str)
    amount = float(limit[:-1]) / 100 if isinstance(limit, str) else limit
    return Check(measure, tasks, truth, amount, relative, steady=True)


_AGILITY, _RISES = tuple(MOVEMENTS), ("stand-up", "repeated-stand-up")
_IN_METRES = tuple(task for task in _AGILITY if task != "hand-pronation")
_TANDEM, _TURN, _PRONATION = ("tandem-walk",), ("turn-180",), ("hand-pronation",)
CHECKS = [
    _steady("gait_speed", WALKS, lambda p, _: _walk_m_s(p), "5%"),
    _steady("cadence", WALKS, lambda p, _: p.cadence_per_min, "3%"),
    _steady("stride_length", WALKS, lambda p, _: 2 * p.step_length_m, 0.02),
    _steady(
        "step_length.left",
        WALKS,
        lambda p, _: p.step_length_m * side_share(p.step_length_asymmetry, 0),
        0.01,
    ),
    _steady("step_length_asymmetry", WALKS, lambda p, _: 100 * p.step_length_asymmetry, 4),
    _steady("step_width", WALKS, lambda p, _: p.step_width_m, 0.01),
    _steady("step_height", WALKS + _TANDEM, lambda p, _: p.step_height_m, 0.01),
    _steady("arm_swing.left", WALKS, _swing_m, 0.015),
    _steady("arm_swing_asymmetry", WALKS, lambda p, _: 100 * p.arm_swing_asymmetry, 8),
    _steady("shoulder_sagittal_excursion", WALKS, lambda p, _: p.arm_swing_deg, 2),
    _steady("trunk_coronal_excursion", WALKS + _TANDEM, lambda p, _: p.trunk_roll_deg, 1),
    _steady("step_length", _TANDEM, lambda p, _: walking_moves.TANDEM_STEP_M, 0.01),
    _steady("step_width", _TANDEM, lambda p, _: walking_moves.TANDEM_WIDTH_M, 0.01),
    # Getting up to speed costs about half a step.
    _steady(
        "walk_time", ("walk-3m",), lambda p, _: 3 / _walk_m_s(p) + 30 / p.cadence_per_min, 0.25
    ),
    # The simulated turn comes after a closing step, which a turn's time and steps include.
    _steady("turn_time", _TURN, lambda p, _: p.turn_time_s + 60 / p.cadence_per_min, 0.7),
    _steady("turn_steps", _TURN, lambda p, _: p.turn_steps + 1, 2),
    _steady("rise_time", _RISES, lambda p, _: p.rise_time_s, 0.3),
    _steady("rise_velocity", _RISES, lambda p, _: np.pi / 2 * 0.35 / (0.75 * p.rise_time_s), "10%"),
    _steady("peak_trunk_lean", _RISES, lambda p, _: np.degrees(0.6), 2),
    _steady("five_rise_time", _RISES[1:], lambda p, _: 9 * p.rise_time_s, 0.25),
    _steady("sway_rms", STANCES, lambda p, _: 100 * p.sway_m, "10%"),
    Check("hold_time", STANCES, lambda p, _: p.hold_s, 0.15),
    _steady("recovery_steps", ("pull-test",), lambda p, _: p.recovery_steps, 0),
    _steady("recovery_steps", ("nudge",), lambda p, _: p.recovery_steps - 1, 0),
    _steady("first_step_length", ("pull-test",), lambda p, _: p.recovery_step_m, 0.02),
    _steady("step_latency", ("pull-test",), lambda p, _: balance_moves.PUSH_S, 0.1),
    _steady("repetitions", _AGILITY, lambda p, task: get_task(task).guide.goal, 0),
    _steady("rate.left", _AGILITY, _rate_hz, "2%"),
    _steady("amplitude.left", _IN_METRES, _size, "8%"),
    _steady("movement_velocity.left", _IN_METRES, _speed, "15%"),
    _steady("rotation_amplitude.left", _PRONATION, _size, "8%"),
    _steady("pronation_velocity.left", _PRONATION, _speed, "15%"),
    _steady("end_point_error", ("finger-to-nose",), lambda p, _: p.miss_m, 0.01),
    Check("decrement", _AGILITY, lambda p, _: 100 * p.decrement, 8),
    Check("rhythm_cv", _AGILITY, lambda p, _: 100 * p.rhythm_cv, 4),
]


@cache
def _analysis(task: str, person: SimulatedPerson) -> Analysis:
    return analyze(simulate(get_task(task), person), task)


def largest_error(check: Check) -> float:
    """Over its tasks and the people; infinite if one of them is not measured."""
    name, _, side = check.measure.partition(".")
    errors = []
    for task in check.tasks:
        for person in (person_of(seed, check.steady) for seed in SEEDS):
            measure = _analysis(task, person).measures[name]
            value = measure.sides[side].value if side in measure.sides else measure.value
            truth = check.truth(person, task)
            error = np.inf if value is None else abs(value - truth)
            errors.append(error / truth if check.relative else error)
    return max(errors)
