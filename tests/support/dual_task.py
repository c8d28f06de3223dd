"""A dual task under a test's control."""

from functools import cache

import numpy as np

from assessment import analyze
from assessment.protocols.dual.session import DualTaskSession
from assessment.recording.sink import MemorySink
from assessment.simulation.dual_task import SimulatedPatient, Thinker, simulate
from assessment.simulation.person import SimulatedPerson
from assessment.tasks import get_task

TASK = get_task("dual-task")
THINKER = Thinker(response_s=1.5, correct_share=0.9, thinking_cost=0.3, stepping_cost=0.15)
PERSON = SimulatedPerson(cadence_per_min=100, knee_height_m=0.12, knee_height_asymmetry=0.2)


@cache
def whole_session():
    return analyze(simulate(TASK, PERSON, THINKER), TASK.name)


class Bench:
    """The PC's clock starts far from the frames' clock, as it does in life."""

    def __init__(self, earlier=None):
        self.now_s, self.sink, self.cues = 7000.0, MemorySink(), []
        self.patient = SimulatedPatient(TASK, PERSON, THINKER, lambda: self.now_s)
        self.session = DualTaskSession(self.sink, 1, self.patient.calibration)
        if earlier is not None:
            self.session.follow_on_from(earlier)
        self.wait(0.1)

    def wait(self, seconds, *, obeys=True, paints=True, sensor=lambda frames: frames):
        for _ in range(round(seconds * 10)):
            self.now_s += 0.1
            self.session.advance(sensor(self.patient.poll()), self.now_s)
            if paints and self.session.question is not None:
                self.session.painted(self.session.question, self.now_s)
            if obeys:
                self.patient.follow(self.session)
            self.cues += self.session.take_cues()

    def recording(self):
        return self.sink.recording(TASK.name, self.patient.origin, self.patient.calibration)

    def analysis(self):
        return analyze(self.recording(), TASK.name)


def simulated_person(seed: int) -> tuple[SimulatedPerson, int]:
    """With their age, which has a little to do with their pace."""
    pace, height, lean, age = np.random.default_rng(seed).normal(size=4)
    person = SimulatedPerson(
        cadence_per_min=100 + 13 * pace,
        knee_height_m=float(np.clip(0.11 + 0.015 * pace + 0.025 * height, 0.04, 0.2)),
        knee_height_asymmetry=0.1 * lean,
        seed=seed,
    )
    return person, round(80 - 2 * pace + 5 * age)
