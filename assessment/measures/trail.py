"""The dot game: the eight features of Chen et al. 2018 (section 4.3.3, Table 6), and ours."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from assessment.arrays import Floats, length, runs
from assessment.errors import NotMeasurable
from assessment.measures.outcome import Event, Outcome, Plot
from assessment.measures.trial import Trial
from assessment.recording.logs.trail_log import GameLog, Round, read_game
from assessment.signals.smoothness import spectral_arc_length
from assessment.signals.trail.lines import Line, lines_of
from assessment.signals.trail.path import RATE_HZ, TrailPath, measured_path
from messages import msg, plural

MOVING_SPEED = 0.15  # board widths a second
PAUSE_S = 0.5
_FEWEST_LINES = 5
_DOUBTFUL_LOSSES, _DOUBTFUL_LOST_S = 3, 5.0
_PLOT_EVERY = 4  # samples
DEVICE_WORDS = {"air": msg("in the air"), "mouse": msg("by mouse"), "touch": msg("by touch")}
# untranslated: the keys are stored
_ENDINGS = {
    "time limit": msg("reached its time limit"),
    "stopped": msg("was stopped"),
    None: msg("breaks off"),
}


@dataclass(frozen=True, eq=False)
class PlayedGame:
    """What the replay and the report draw."""

    log: GameLog
    path: TrailPath


def trail(trial: Trial) -> Outcome:
    """The paper's eight features from part A, and part B against it.

    The clock stands still while tracking is lost, which the paper does not treat. Where its
    definitions are unclear, docs/dot-game.md says how we read them.
    """
    log = read_game(trial.recording)
    path = measured_path(log)
    if log.test("A") is None:
        raise NotMeasurable("The game ended before part A began.")
    a, b = (_Part(name, log.test(name), path) for name in "AB")
    outcome = Outcome(detail=PlayedGame(log, path), device=log.setup.device)
    measures: dict[str, Callable[[], float]] = {
        "ATime": a.time_s,
        "TAccuracy": a.accuracy_pct,
        "CTime": a.correction_time_s,
        "M-R-Length": partial(a.over_lines, statistics.fmean, _detour),
        "V-Length": partial(a.over_lines, statistics.variance, _detour),
        "M-Fingertip": partial(a.over_lines, statistics.fmean, _dwell_s),
        "M-R-Time": partial(a.over_lines, statistics.fmean, _slowness),
        "V-Time": partial(a.over_lines, statistics.variance, _slowness),
        "dots_reached": lambda: len(a.played.hits_s),
        "trail_mistakes": lambda: len(a.played.mistakes),
        "searching_time": lambda: a.time_s() - a.moving_time_s(),
        "moving_time": a.moving_time_s,
        "trail_pauses": a.pauses,
        "trail_smoothness": a.smoothness,
        "B-Time": b.time_s,
        "B-Accuracy": b.accuracy_pct,
        "B-minus-A": lambda: b.time_s() - a.time_s(),
    }
    for name, compute in measures.items():
        outcome.measure(name, compute)
    _describe(outcome, log)
    every = np.s_[::_PLOT_EVERY]
    outcome.plots.append(
        Plot(msg("Speed"), "board/s", {"speed": path.speed[every]}, path.times_s[every])
    )
    return outcome


def _detour(line: Line) -> float:
    return line.drawn / line.straight


def _dwell_s(line: Line) -> float:
    return line.left_s - line.start_s


def _slowness(line: Line) -> float:
    return (line.end_s - line.start_s) / line.drawn


class _Part:
    def __init__(self, name: str, played: Round | None, path: TrailPath) -> None:
        self._name, self._played, self._path = name, played, path

    @property
    def played(self) -> Round:
        if self._played is None:
            raise NotMeasurable("Part {name} was not played.", self._name)
        return self._played

    @cached_property
    def lines(self) -> list[Line]:
        """Part of a board is not comparable with a whole one."""
        if len(self.played.hits_s) < len(self.played.board.dots):
            raise NotMeasurable("Part {name} was not finished.", self._name)
        return lines_of(self.played, self._path)

    @property
    def _span(self) -> slice:
        return self._path.span(self.lines[0].start_s, self.lines[-1].end_s)

    def time_s(self) -> float:
        return self.played.clock_s(self.lines[-1].end_s)

    def accuracy_pct(self) -> float:
        return 100 * len(self.lines) / (len(self.lines) + len(self.played.mistakes))

    def correction_time_s(self) -> float:
        clock_s, end_s = self.played.clock_s, self.lines[-1].end_s
        times_s = [
            clock_s(m.corrected_s or end_s) - clock_s(m.time_s) for m in self.played.mistakes
        ]
        return statistics.fmean(times_s) if times_s else 0.0

    def over_lines(
        self, summary: Callable[[list[float]], float], of_line: Callable[[Line], float]
    ) -> float:
        values = [of_line(line) for line in self.lines if not line.interrupted]
        if len(values) < _FEWEST_LINES or not np.isfinite(values).all():
            raise NotMeasurable("Tracking was lost on too many of the lines.")
        return summary(values)

    def moving_time_s(self) -> float:
        moving = np.count_nonzero(self._path.speed[self._span] >= MOVING_SPEED)
        return min(moving / RATE_HZ, self.time_s())

    def pauses(self) -> float:
        points, board = self._path.points[self._span], self.played.board
        off_dots = length(points[:, None] - board.centres).min(axis=1) > board.radius
        still = off_dots & (self._path.speed[self._span] < MOVING_SPEED)
        return sum(stop - start >= PAUSE_S * RATE_HZ for start, stop in runs(still))

    def smoothness(self) -> float:
        speeds = [
            self._stroke(line) for line in self.lines if not (line.interrupted or line.mistaken)
        ]
        if len(speeds) < _FEWEST_LINES:
            raise NotMeasurable("Too few lines were drawn without a mistake or a loss of tracking.")
        return statistics.fmean(spectral_arc_length(speed, RATE_HZ) for speed in speeds)

    def _stroke(self, line: Line) -> Floats:
        """A line's speed, from setting off inside one dot until it stops falling in the next."""
        speed, span = self._path.speed, self._path.span(line.left_s, line.end_s)
        start, stop = span.start, span.stop
        while start > 0 and MOVING_SPEED / 3 < speed[start - 1] < speed[start]:
            start -= 1
        while stop < len(speed) and MOVING_SPEED / 3 < speed[stop] < speed[stop - 1]:
            stop += 1
        return speed[start:stop]


def _describe(outcome: Outcome, log: GameLog) -> None:
    setup = log.setup
    width = (
        msg(", on a board {board_width:.0f} cm wide", 100 * setup.board_width_m)
        if setup.board_width_m
        else ""
    )
    outcome.note(
        "Played {device_words} with the {hand} hand{width}. Compare it only with other games "
        "played {device_words}.",
        DEVICE_WORDS[setup.device],
        msg(setup.hand),
        width,
    )
    if setup.beyond_reach:
        outcome.doubt("Even the smallest board was larger than the reach that the patient showed.")
    for played in log.rounds:
        if not played.board.practice:
            _describe_part(outcome, played)


def _describe_part(outcome: Outcome, played: Round) -> None:
    part, reached, count = played.board.part, len(played.hits_s), len(played.board.dots)
    outcome.events.append(Event(f"part-{part.lower()}", played.hits_s[0], played.end_s))
    for each in played.mistakes:
        end_s = each.corrected_s or played.end_s
        outcome.events.append(Event("mistake", each.time_s, end_s, lane="mistake"))
    outcome.events += [Event("tracking-lost", *pause, lane="lost") for pause in played.pauses_s]
    if reached < count:
        ending = _ENDINGS.get(played.ending, _ENDINGS[None])
        outcome.doubt(
            "Part {part} {ending} after {clock:.0f} s, with {reached} of {count} dots reached.",
            part,
            ending,
            played.clock_s(played.end_s),
            reached,
            count,
        )
    if losses := len(played.pauses_s):
        lost_s = sum(end_s - start_s for start_s, end_s in played.pauses_s)
        grave = losses >= _DOUBTFUL_LOSSES or lost_s >= _DOUBTFUL_LOST_S
        text = plural(
            "In part {part}, tracking was lost once, and the clock stood still for {lost:.1f} s.",
            "In part {part}, tracking was lost {count} times, and the clock stood still for "
            "{lost:.1f} s.",
            losses,
            part,
            lost_s,
        )
        (outcome.doubt if grave else outcome.note)(text)
