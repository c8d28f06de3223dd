"""The runner by itself, with no window."""

import pytest

from app.clinic.data.annotations import conditions_of
from app.clinic.storage.recordings import RecordingFiles
from app.errors import ClinicError
from app.workflows.files.freezing_file import Samples
from app.workflows.monitor.runner import MonitorRunner
from app.workflows.monitor.streams import Replay
from app.workflows.running.motor import MotorRunner
from app.workflows.running.recovery import recover
from app.workflows.running.runner import Assignment, RunState
from assessment.capture.replay import ReplaySource
from assessment.errors import InputError
from assessment.recording.wearable.recordings import signals_of
from assessment.simulation.person import SimulatedPerson
from assessment.simulation.wearable.freezing_walk import act
from assessment.tasks import get_task
from tests.support.builders import simulated


class Clock:
    now_s = 0.0

    def __call__(self):
        return self.now_s

    def run(self, runner, until):
        while not until():
            assert self.now_s < 60
            self.now_s += 0.1
            runner.advance()


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def runner(clinic, visit, clock):
    """Counting down to a rise from a chair."""
    source = ReplaySource(simulated("stand-up"), clock)
    runner = MotorRunner(Assignment(clinic, visit, get_task("stand-up")), source)
    assert runner.state is RunState.WAITING
    clock.run(runner, lambda: runner.state is RunState.READY)
    runner.start()
    return runner


def test_a_finished_task_is_saved_once_with_its_verdict_and_its_aid(clinic, visit, runner, clock):
    runner.aid = "Stick"
    clock.run(runner, lambda: runner.needs_saving)
    assert runner.save() == (
        "Saved. The recording is good. Rise time: 1.4 s. Rise velocity: 0.58 m/s.",
        "good",
    )
    assert runner.can_redo and not runner.needs_saving
    runner.close()
    (attempt,) = clinic.attempts(visit)["stand-up"]
    assert conditions_of(clinic, attempt).aid == "Stick" and recover(clinic) == []


def test_a_stop_before_the_recording_leaves_nothing(clinic, visit, runner):
    runner.stop()
    assert runner.state is RunState.READY and not runner.can_redo
    runner.close()
    assert clinic.attempts(visit) == {}


def test_closing_keeps_the_recording_even_if_the_source_fails(clinic, visit, runner, clock):
    clock.run(runner, lambda: runner.guided.elapsed_s > 1)
    runner.source.close = lambda: 1 / 0
    with pytest.raises(ZeroDivisionError):
        runner.close()
    (attempt,) = clinic.attempts(visit)["stand-up"]
    recording = clinic.recordings.read(attempt.id)
    assert recording.duration_s > 1 and recording.markers[-1].data == {"by": "interruption"}


def test_closing_says_so_if_nothing_could_be_written(runner, clock, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(RecordingFiles, "create", full_disk)
    clock.run(runner, lambda: runner.guided.elapsed_s > 1)
    with pytest.raises(ClinicError, match="disk is full"):
        runner.close()


def test_a_stream_that_turns_unfit_is_saved_so_far_and_not_called_good(clinic, visit, clock):
    def unfit():
        raise InputError("the time runs backwards")

    walk = act([("walk", 40)], SimulatedPerson())
    stream = Replay(Samples.of_signals(signals_of(walk), walk.origin), clock=clock)
    runner = MonitorRunner(Assignment(clinic, visit, get_task("freezing")), stream)
    runner.start()
    clock.run(runner, lambda: runner.monitor.time_s > 30)
    stream.poll = unfit
    clock.run(runner, lambda: runner.needs_saving)
    text, tone = runner.save()
    assert text.startswith("Saved.") and text.endswith("The time runs backwards.")
    assert tone == "doubtful"
    assert signals_of(runner.result.analysis.recording)[0].times_s[-1] == pytest.approx(30, abs=0.2)
