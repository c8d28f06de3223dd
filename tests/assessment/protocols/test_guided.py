from dataclasses import replace

import numpy as np
import pytest

from assessment import analyze
from assessment.batteries import shipped_batteries
from assessment.capture.replay import ReplaySource
from assessment.protocols.follow import Follower
from assessment.protocols.guided import GuidedTask, Phase
from assessment.protocols.position import position_problem
from assessment.recording.sink import MemorySink
from assessment.skeleton import ANKLES, Tracking
from assessment.tasks import get_task
from tests.support.builders import simulated, values


class Sensor(ReplaySource):
    """Like a real one, it goes on seeing the patient after they have finished."""

    exhausted = False

    def __init__(self, recording, clock, disturb):
        last_s, last_m = recording.times_s[-1], recording.positions_m[-1:]
        times_s = np.append(recording.times_s, last_s + np.arange(1, 600) / 30)
        positions_m = np.concatenate([recording.positions_m, last_m.repeat(599, axis=0)])
        super().__init__(replace(recording, times_s=times_s, positions_m=positions_m), clock)
        self._disturb = disturb

    def poll(self):
        return [self._disturb(frame) for frame in super().poll()]


class Session:
    def __init__(self, name="tug", task=None, disturb=lambda frame: frame, **person):
        self.now_s, self.cues, self.sink = 100.0, [], MemorySink()
        self.played = simulated(name, **person)
        source = Sensor(self.played, lambda: self.now_s, disturb)
        self.guided = GuidedTask(task or get_task(name), source, lambda: self.sink)

    def wait(self, duration_s):
        for _ in range(round(duration_s / 0.05)):
            self.now_s += 0.05
            self.cues += self.guided.advance()

    def run(self):
        self.guided.start()
        self.wait(self.played.duration_s + 10)
        assert self.guided.phase is Phase.FINISHED
        name, played = self.guided.task.name, self.played
        return analyze(self.sink.recording(name, played.origin, played.calibration), name)


def test_it_counts_down_aloud_and_records_from_go():
    session = Session()
    session.wait(20)
    assert session.guided.phase is Phase.INSTRUCTION and not session.sink.frames
    analysis = session.run()
    assert session.cues == ["count.3", "count.2", "count.1", "cue.go", "cue.stop"]
    recording = analysis.recording
    np.testing.assert_array_equal(recording.positions_m[:400], session.played.positions_m[:400])
    assert [(m.name, m.data) for m in recording.markers] == [("go", {}), ("stop", {"by": "itself"})]


@pytest.mark.parametrize("name", ["tug", *shipped_batteries()[0].tasks])
def test_every_action_ends_by_itself_once_it_is_whole(name):
    session = Session(name)
    guided, whole = values(session.run()), values(analyze(session.played, name))
    assert session.guided.stopped_by == "itself" and session.guided.problem is None
    assert session.guided.elapsed_s < session.played.duration_s + 4
    task = session.guided.task
    assert set(session.guided.tally.counts.values()) == {task.guide.goal}
    assert session.cues.count("cue.other_side") == task.each_side
    for measure in task.key_measures:
        assert guided[measure] == pytest.approx(whole[measure], rel=0.05, abs=0.5), measure


def test_it_starts_by_itself_only_when_instructed_and_in_position():
    shift_m = np.array([0, 0, -1.5])
    session = Session("stand-up", disturb=lambda f: replace(f, positions_m=f.positions_m + shift_m))
    session.guided.instructed = True
    session.wait(5)
    assert (session.guided.phase, session.guided.problem) == (
        Phase.INSTRUCTION,
        "position.step_back",
    )
    shift_m[:] = 0
    session.wait(2.5)
    assert session.guided.phase is Phase.COUNTDOWN
    session.guided.stop()
    session.wait(10)
    assert (session.guided.phase, session.guided.countdown) == (Phase.INSTRUCTION, 3)


@pytest.mark.parametrize("name", ["pull-test", "tandem-stand"])
def test_what_needs_the_clinicians_hands_waits_for_them(name):
    session = Session(name)
    session.guided.instructed = True
    session.wait(10)
    assert session.guided.phase is Phase.INSTRUCTION


def test_recording_ends_at_the_time_limit():
    session = Session(task=get_task("tug").model_copy(update={"time_limit_s": 4}))
    assert session.run().duration_s == pytest.approx(4, abs=0.04)
    assert session.guided.stopped_by == "time limit"


def test_a_step_stops_a_stance_and_the_time_held_is_kept():
    session = Session("tandem-stand", hold_s=4)
    measured = values(session.run())
    assert session.guided.elapsed_s < 5
    assert (measured["hold_time"], measured["sppb_stance_points"]) == (
        pytest.approx(4, abs=0.15),
        1,
    )


def test_a_near_fall_stops_a_stance_at_once():
    def topple(frame):
        tipped_m = frame.positions_m.copy()
        tipped_m[:, 0] += 0.2 * np.clip(frame.time_s - 8, 0, 1) * (tipped_m[:, 1] + 0.6)
        return replace(frame, positions_m=tipped_m)

    session = Session("side-by-side", disturb=topple)
    measured = values(session.run())
    assert session.cues[-1] == "cue.hold_on"
    assert 5 < measured["hold_time"] < 6 and measured["sppb_stance_points"] == 0


def test_the_clinicians_stop_keeps_the_time_held():
    session = Session("tandem-stand")
    session.guided.start()
    session.wait(3 + 5)
    session.guided.stop()
    analysis = session.run()
    assert values(analysis)["hold_time"] == pytest.approx(5, abs=0.2)
    assert values(analysis)["sppb_stance_points"] == 1


def test_the_patient_is_followed_with_the_examiner_behind_them():
    examiner_m = simulated("pull-test").positions_m[0] + [0.2, 0.05, 0.6]
    rng = np.random.default_rng(0)

    def two_bodies(frame):
        if 3.5 < frame.time_s < 3.7:  # the sensor loses the patient, and keeps the examiner
            return replace(frame, positions_m=examiner_m)
        first, second = rng.permutation([frame.positions_m, examiner_m])
        return replace(frame, positions_m=first, others_m=second[None])

    session = Session("pull-test", disturb=two_bodies, recovery_steps=2)
    analysis = session.run()
    assert (values(analysis)["recovery_steps"], analysis.quality.verdict) == (2, "good")
    pelvis_m = analysis.recording.positions_m[:, 0]
    assert 3 <= np.isnan(pelvis_m[:, 0]).sum() <= 7
    assert np.nanmax(np.abs(pelvis_m[:, 0])) < 0.05


def test_before_a_task_the_body_at_its_place_is_the_patient():
    frame = next(simulated("stand-up").frames())
    passer_by = replace(frame, positions_m=frame.positions_m + np.array([1.2, 0, -1]))
    followed = Follower(3.0).follow(replace(passer_by, others_m=frame.positions_m[None]))
    np.testing.assert_array_equal(followed.positions_m, frame.positions_m)


@pytest.mark.parametrize(
    ("acted", "asked", "shift_m", "problem"),
    [
        ("stand-up", "stand-up", (0, 0, 0), None),
        ("stand-up", "stand-up", (0, 0, 1.5), "come_closer"),
        ("stand-up", "stand-up", (1, 0, 0), "move_left"),
        ("stand-up", "stand-up", (-1, 0, 0), "move_right"),
        ("stand-up", "stand-up", (np.nan, 0, 0), "nobody"),
        ("stand-up", "side-by-side", (0, 0, 0), "stand"),
        ("side-by-side", "stand-up", (0, 0, 0), "sit"),
    ],
)
def test_the_position_check_says_what_to_do(acted, asked, shift_m, problem):
    frame = next(simulated(acted).frames())
    frame = replace(frame, positions_m=frame.positions_m + shift_m)
    found = position_problem(frame, get_task(asked), from_sensor=True)
    assert found == (problem and f"position.{problem}")


def test_hidden_feet_and_a_person_in_the_way_are_noticed():
    frame, task = next(simulated("stand-up").frames()), get_task("stand-up")
    for shift_m, problem in (((0.2, 0, -1), "position.second_person"), ((0.2, 0, 0.7), None)):
        crowded = replace(frame, others_m=frame.positions_m[None] + shift_m)
        assert position_problem(crowded, task, from_sensor=True) == problem
    frame.tracking[ANKLES] = Tracking.INFERRED
    assert position_problem(frame, task, from_sensor=True) == "position.feet"
