import numpy as np
import pytest

from assessment import analyze
from assessment.capture.replay import ReplaySource
from assessment.protocols.guided import GuidedTask, Phase
from assessment.tasks import get_task
from tests.support import simulated, values


class Session:
    def __init__(self, task=None):
        self.now_s = 100.0
        self.played = simulated()
        self.guided = GuidedTask(
            task or get_task("tug"), ReplaySource(self.played, lambda: self.now_s)
        )

    def wait(self, duration_s):
        for _ in range(round(duration_s / 0.05)):
            self.now_s += 0.05
            self.guided.advance()


def test_a_replay_is_recorded_whole_however_long_the_instruction_takes():
    session = Session()
    session.wait(20)
    assert session.guided.recording() is None
    session.guided.start()
    counted = []
    for _ in range(3):
        session.wait(0.5)
        counted.append(session.guided.countdown)
        session.wait(0.5)
    assert counted == [3, 2, 1]
    session.wait(5)
    assert session.guided.phase is Phase.RECORDING
    assert session.guided.elapsed_s == pytest.approx(5, abs=0.2)
    session.wait(30)
    assert session.guided.phase is Phase.FINISHED

    recording = session.guided.recording()
    np.testing.assert_array_equal(recording.positions_m, session.played.positions_m)
    assert [marker.name for marker in recording.markers] == ["go", "stop"]
    assert recording.origin.simulated
    assert values(analyze(recording, "tug")) == pytest.approx(
        values(analyze(session.played, "tug"))
    )


def test_stopping_the_countdown_returns_to_the_instruction():
    session = Session()
    session.guided.start()
    session.wait(2)
    session.guided.stop()
    session.wait(5)
    assert (session.guided.phase, session.guided.countdown) == (Phase.INSTRUCTION, 3)


def test_recording_ends_at_the_time_limit():
    session = Session(get_task("tug").model_copy(update={"time_limit_s": 4}))
    session.guided.start()
    session.wait(12)
    assert session.guided.phase is Phase.FINISHED
    assert session.guided.recording().duration_s == pytest.approx(4, abs=0.04)
