"""Running the dot game into a visit."""

from collections.abc import Callable
from contextlib import suppress

from app.clinic.records import Visit
from app.clinic.store import Clinic
from app.workflows.running.runner import Assignment, RunState, TaskRunner
from assessment.arrays import Floats
from assessment.capture.source import Source
from assessment.errors import InputError, NotMeasurable
from assessment.protocols.trail.fingertips import FingertipFeed
from assessment.protocols.trail.game import GameStage, TrailGame
from assessment.recording.logs.trail_log import Setup, read_game
from assessment.recording.recording import Calibration, Origin
from assessment.tasks import Task
from messages import msg

_SILENCE_S = 0.5  # with no frame at all, as from an unplugged sensor


class TrailRunner(TaskRunner):
    """With no source, the game is played by mouse or touch, and follows `pointer`."""

    nothing_saved = msg("The game ended before the test began, so nothing was saved.")

    def __init__(
        self,
        assignment: Assignment,
        source: Source | None,
        setup: Setup,
        letters: str,
        clock: Callable[[], float],
    ) -> None:
        super().__init__(assignment)
        self.setup = setup  # may change until the start
        self.game: TrailGame | None = None
        self.fingertips = FingertipFeed(source) if source else None
        self.pointer: Floats | None = None
        self._letters, self._clock = letters, clock
        self._heard: tuple[float, float] | None = None  # the last frame, on our clock and its own

    @property
    def state(self) -> RunState:
        if self.game is not None:
            return RunState.FINISHED if self.game.stage is GameStage.OVER else RunState.RUNNING
        blind = self.fingertips is not None and self.fingertips.frame is None
        return RunState.WAITING if blind else RunState.READY

    def start(self) -> None:
        origin, calibration = Origin(self.setup.device), Calibration()
        if (feed := self.fingertips) is not None:
            origin, calibration = feed.source.origin, feed.source.calibration
            feed.source.cue()
        recorder = self._record(origin, calibration)
        self.game = TrailGame(self.setup, self.task.time_limit_s, recorder, self._letters)

    def advance(self) -> None:
        if self.state is RunState.FINISHED:
            return
        game, feed, now_s = self.game, self.fingertips, self._clock()
        tips = feed.poll(self.setup.hand) if feed else []
        if game is None:
            return
        if feed is None:
            game.see_pointer(now_s, self.pointer)
            return
        for time_s, tip_m in tips:
            game.see_fingertip(time_s, tip_m)
            self._heard = now_s, time_s
        if feed.source.exhausted:
            game.stop()
        elif self._heard and (silent_s := now_s - self._heard[0] - _SILENCE_S) > 0:
            game.see_fingertip(self._heard[1] + silent_s, None)

    def stop(self) -> None:
        if self.game is not None:
            self.game.stop()

    def _release(self) -> None:
        self.stop()
        if self.fingertips is not None:
            self.fingertips.source.close()


def last_setup(clinic: Clinic, visit: Visit, task: Task) -> Setup | None:
    """How the patient played at their latest other visit. A like game can be compared with it."""
    others = [each for each in clinic.visits(visit.patient_id) if each.id != visit.id]
    for other in sorted(others, key=lambda each: each.started_at, reverse=True):
        for attempt in clinic.attempts(other).get(task.name, [])[:1]:
            with suppress(InputError, NotMeasurable):  # a skip has no file
                return read_game(clinic.recordings.read(attempt.id)).setup
    return None
