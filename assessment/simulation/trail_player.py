"""A simulated patient who watches the game and plays it. Shows that code runs, no more."""

from collections.abc import Callable

import numpy as np

from assessment.arrays import Floats
from assessment.protocols.trail.game import GameStage, TrailGame
from assessment.protocols.trail.rules import Referee
from assessment.recording.logs.trail_log import Setup
from assessment.recording.recording import Calibration, Origin, Recording
from assessment.recording.sink import MemorySink
from assessment.simulation.person import SimulatedPerson
from assessment.tasks import Task

ORIGIN = Origin("simulator", simulated=True)
_HOME_M = np.array([0.15, 0.05, 1.0])
_CIRCLE_M, _CIRCLE_HZ = np.array([0.24, 0.19]), 0.4
_MISTAKEN_DOTS = (4, 7, 2, 8, 5)  # in place of which a later one is chosen
_TREMOR_M = 0.0008
_RATE_HZ = 15.0  # half a sensor's, since the demo plays many games
_BOARDS = 4  # finding a new one takes longer than playing it

Stroke = Callable[[float], Floats]  # from a share of its time to a point on the board


class SimulatedPlayer:
    """`tempo` sets the pace, `hesitations` the mistakes of a part, and `miss_m` the wobble."""

    def __init__(self, person: SimulatedPerson) -> None:
        self._person = person
        self._random = np.random.default_rng(person.seed)
        self._place = np.array([0.5, 0.3])
        self._circling_m = _HOME_M
        self._goal: tuple[Referee, int] | None = None
        self._stroke: Stroke = lambda share: self._place
        self._sets_off_s, self._takes_s = 0.0, 1.0

    def tip_m(self, time_s: float, game: TrailGame | None) -> Floats:
        if game is None:
            return _HOME_M
        if game.reach is None:
            turn = 2 * np.pi * _CIRCLE_HZ * time_s
            sweep_m = self._person.amplitude * _CIRCLE_M * (np.sin(turn), np.cos(turn))
            growth = min(1.0, 8 * game.calibration.progress + 0.2)
            self._circling_m = _HOME_M + np.append(growth * sweep_m, 0)
            return np.asarray(self._circling_m)
        if self._goal is None:
            self._place = game.reach.on_board(self._circling_m)
        return np.append(game.reach.in_air_m(self.point(time_s, game)), _HOME_M[2])

    def point(self, time_s: float, game: TrailGame) -> Floats:
        referee, share = game.referee, (time_s - self._sets_off_s) / self._takes_s
        self._place = self._stroke(min(max(share, 0.0), 1.0))
        if game.stage is GameStage.BOARD and referee is not None:
            dot = self._chosen_dot(referee)
            if self._goal is None or (share >= 1 and self._goal != (referee, dot)):
                self._plan(time_s, referee, dot)
        return self._place

    def _chosen_dot(self, referee: Referee) -> int:
        played, target = referee.round, referee.target
        if played is None or referee.board.practice or played.open_mistake:
            return target
        errs = target in _MISTAKEN_DOTS[: self._person.hesitations]
        return target + (errs and all(each.last_dot != target - 1 for each in played.mistakes))

    def _plan(self, time_s: float, referee: Referee, dot: int) -> None:
        start, tempo, random = self._place, self._person.tempo, self._random
        line = referee.board.centres[dot] + random.uniform(-0.008, 0.008, 2) - start
        bow, wobble = random.normal(0, 0.07), random.normal(0, 4 * self._person.miss_m)
        sideways = np.array([-line[1], line[0]])

        def stroke(share: float) -> Floats:
            along = share**3 * (10 - 15 * share + 6 * share**2)  # the least jerk
            aside = bow * np.sin(np.pi * along) + wobble * np.sin(3 * np.pi * along)
            return np.asarray(start + along * line + aside * sideways)

        search_s = random.lognormal(-0.7, 0.45) * (2.2 if referee.board.part == "B" else 1)
        self._goal, self._stroke = (referee, dot), stroke
        self._sets_off_s = time_s + search_s / tempo
        self._takes_s = (0.5 + 1.5 * float(np.hypot(*line))) / tempo


def simulate(task: Task, person: SimulatedPerson) -> Recording:
    """Both parts, played in the air by a fingertip that is never lost."""
    sink, player, random = MemorySink(), SimulatedPlayer(person), np.random.default_rng(person.seed)
    setup = Setup(device="air", hand="right", seed=person.seed % _BOARDS, part_b=True)
    game, time_s = TrailGame(setup, task.time_limit_s, sink), 0.0
    while game.stage is not GameStage.OVER:
        time_s += 1 / _RATE_HZ
        game.see_fingertip(time_s, player.tip_m(time_s, game) + random.normal(0, _TREMOR_M, 3))
    recording = sink.recording(task.name, ORIGIN, Calibration())
    assert recording is not None
    return recording
