"""A simulated person at the dual task. Shows that the code runs, not that it is accurate."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from assessment.protocols.dual.session import ANTICIPATION_S, DualTaskSession, SessionState
from assessment.recording.logs.dual_task_log import Activity, Question
from assessment.recording.recording import Frame, Recording
from assessment.recording.sink import MemorySink
from assessment.simulation.person import SimulatedPerson
from assessment.simulation.simulator import perform
from assessment.skeleton import FRAME_RATE_HZ, JOINT_COUNT, Tracking
from assessment.tasks import Task

_CLIP_S = 45  # longer than any stretch of one activity
_TRACKED = np.full(JOINT_COUNT, Tracking.TRACKED, dtype=np.uint8)


@dataclass(frozen=True)
class Thinker:
    response_s: float = 2.5  # the median, while standing
    correct_share: float = 0.95
    thinking_cost: float = 0.15  # shares of the speed that are lost in doing both
    stepping_cost: float = 0.05


def simulated_mmse(person: SimulatedPerson) -> int:
    """An invented score, which tends to be lower in a person who is slower."""
    chance = np.random.default_rng([person.seed, 1]).normal(0, 2)
    return round(float(np.clip(29 - 0.25 * (112 - person.cadence_per_min) + chance, 10, 30)))


def thinker_for(person: SimulatedPerson) -> Thinker:
    """Each trait follows the invented score, and a quirk of its own."""
    quirks = np.random.default_rng([person.seed, 2]).normal(0, 2, 4)
    slow, careless, distracted, halting = np.maximum(30 - simulated_mmse(person) + quirks, 0)
    return Thinker(
        response_s=2.2 * math.exp(0.07 * slow),
        correct_share=max(0.5, 0.97 - 0.022 * careless),
        thinking_cost=0.05 + 0.015 * distracted,
        stepping_cost=0.02 + 0.014 * halting,
    )


class SimulatedPatient:
    """A source of frames, who does what the session asks."""

    exhausted = False

    def __init__(
        self,
        task: Task,
        person: SimulatedPerson,
        thinker: Thinker | None = None,
        clock: Callable[[], float] = time.perf_counter,
    ) -> None:
        self.answers = True  # until somebody else takes the buttons
        self._thinker = thinker or thinker_for(person)
        self._clock, self._opened_s, self._sent = clock, clock(), 0
        self._rng = np.random.default_rng([person.seed, 3])
        spared = 1 - self._thinker.stepping_cost
        person = replace(person, step_time_cv=person.step_time_cv or 0.03)
        burdened = replace(
            person,
            cadence_per_min=person.cadence_per_min * spared,
            knee_height_m=person.knee_height_m * spared,
            step_time_cv=person.step_time_cv + self._thinker.stepping_cost / 4,
        )
        self.standing = _clip(task, person, "wait")
        self.origin, self.calibration = self.standing.origin, self.standing.calibration
        self._alone = _clip(task, person, "step-in-place")
        self._both = _clip(task, burdened, "step-in-place")
        self._clip, self._place = self.standing, 0
        self._pondering: tuple[Question, float] | None = None

    def poll(self) -> list[Frame]:
        due = int((self._clock() - self._opened_s) * FRAME_RATE_HZ + 1e-6) + 1
        frames = []
        for number in range(self._sent, due):
            self._place = (self._place + 1) % len(self._clip.times_s)
            joints_m = self._clip.positions_m[self._place]
            frames.append(Frame(number / FRAME_RATE_HZ, joints_m, _TRACKED))
        self._sent = max(self._sent, due)
        return frames

    def cue(self) -> None:
        """They take their cues from `follow`."""

    def close(self) -> None:
        self.exhausted = True

    def follow(self, session: DualTaskSession) -> None:
        """Steps when asked to, and presses a button when they have worked the sum out."""
        stage, clip = session.stage, self.standing
        if stage is not None and stage.activity is Activity.BOTH:
            clip = self._alone if stage.prompt else self._both
        elif stage is not None and stage.activity is Activity.STEPPING and not stage.prompt:
            clip = self._alone
        if clip is not self._clip:
            self._clip, self._place = clip, int(self._rng.integers(len(clip.times_s) // 3))
        if self.answers and session.question is not None:
            self._ponder(session, session.question, stepping=clip is self._both)

    def _ponder(self, session: DualTaskSession, question: Question, *, stepping: bool) -> None:
        now_s, thinker = self._clock(), self._thinker
        if self._pondering is None or self._pondering[0] is not question:
            usual_s = thinker.response_s / (1 - thinker.thinking_cost * stepping)
            thinking_s = max(2 * ANTICIPATION_S, usual_s * self._rng.lognormal(0, 0.25))
            self._pondering = question, now_s + thinking_s
        elif now_s >= self._pondering[1] and session.chosen is None:
            is_right = self._rng.random() < thinker.correct_share
            on_the_left = (question.correct_side == "left") == is_right
            session.press("left" if on_the_left else "right", "button", now_s)


def simulate(
    task: Task, person: SimulatedPerson, thinker: Thinker | None = None, sitting: int = 0
) -> Recording:
    """Runs the real protocol, as fast as it can. Another `sitting` has other luck."""
    now_s, sink = 0.0, MemorySink()
    thinker = thinker or thinker_for(person)
    person = replace(person, seed=person.seed + sitting * 2**32)
    patient = SimulatedPatient(task, person, thinker, lambda: now_s)
    session = DualTaskSession(sink, person.seed, patient.calibration)
    session.advance(patient.poll(), now_s)
    session.start()
    while session.state in (SessionState.RUNNING, SessionState.RESTING):
        now_s += 3 / FRAME_RATE_HZ
        session.advance(patient.poll(), now_s)
        if session.question is not None:
            session.painted(session.question, now_s)
        patient.follow(session)
    recording = sink.recording(task.name, patient.origin, patient.calibration)
    assert recording is not None
    return recording


def _clip(task: Task, person: SimulatedPerson, move: str) -> Recording:
    return perform(task.model_copy(update={"simulation": (f"{move} {_CLIP_S}",)}), person)
