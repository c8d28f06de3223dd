from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessment.protocols.trail.game import GameStage, TrailGame
from assessment.protocols.trail.layouts import practice_board, seeded_board
from assessment.protocols.trail.reach import ReachCalibration
from assessment.protocols.trail.rules import Referee
from assessment.recording.logs.trail_log import BOARD_HEIGHT, Setup, TrailMark
from assessment.recording.sink import MemorySink
from assessment.signals.one_euro import OneEuroFilter

TIMES_S = np.arange(1, 900) / 30


def circling_m(time_s, radii_m, centre_m=(-0.2, -0.1)):
    turn = 2 * np.pi * time_s / 2
    return np.array([*(centre_m + np.multiply(radii_m, (np.cos(turn), np.sin(turn)))), 1.0])


def started():
    board, markers = practice_board("A", "ABCDE"), []
    referee = Referee(board, 60, markers.append)
    for time_s in np.arange(0, 1.01, 0.1):
        referee.see(time_s, board.centres[0])
    return referee, board.centres, markers


@settings(max_examples=6)
@given(st.integers(0, 2**31))
def test_every_board_is_equally_long_and_crowded_and_its_lines_keep_clear(seed):
    board = seeded_board("A", seed, "ABCDE")
    dots = board.centres
    apart = np.linalg.norm(dots[:, None] - dots, axis=-1) + 9 * np.eye(11)
    assert np.diag(apart, 1).sum() == pytest.approx(2.55, abs=1e-4)
    assert apart.min(axis=1).mean() == pytest.approx(0.174, rel=0.02)
    assert (dots > board.radius).all() and (dots + board.radius < (1, BOARD_HEIGHT)).all()
    lines = np.linspace(dots[:-1], dots[1:], 60, axis=1)
    for first, second in combinations(range(10), 2):
        gap = np.linalg.norm(lines[first][:, None] - lines[second], axis=-1).min()
        assert second == first + 1 or gap > 2 * board.radius


def test_a_seed_gives_one_board_and_another_seed_another():
    deal = seeded_board.__wrapped__
    assert deal("A", 1, "ABCDE") == deal("A", 1, "ABCDE") != deal("A", 2, "ABCDE")
    assert "".join(deal("B", 1, "ABCDE").labels) == "1A2B3C4D5E6"


def test_a_quick_step_across_the_right_dot_counts_at_its_rim():
    referee, centres, markers = started()
    line = centres[1] - centres[0]
    referee.see(1.1, centres[0] + 2 * line)
    share = (1 - referee.board.radius / np.linalg.norm(line)) / 2
    assert (markers[-1].name, markers[-1].time_s) == (TrailMark.HIT, pytest.approx(1 + 0.1 * share))


def test_brushing_a_wrong_dot_is_no_mistake_but_staying_is():
    referee, centres, markers = started()
    for time_s, place in ((1.1, centres[2]), (1.2, centres[2]), (1.3, centres[2] + 0.1)):
        referee.see(time_s, place)
    assert referee.round.mistakes == []
    for time_s in (1.4, 1.55, 1.7):
        referee.see(time_s, centres[2])
    assert (markers[-1].name, referee.target) == (TrailMark.MISTAKE, 0)


def test_the_board_fits_inside_the_oval_that_the_arm_drew():
    calibration = ReachCalibration()
    for time_s in TIMES_S[:200]:
        calibration.add(time_s, circling_m(time_s, (0.2, 0.1)))
    reach = calibration.reach()
    corner_m = reach.in_air_m(np.array([0.945, 0.055])) - (-0.2, -0.1)
    assert calibration.progress == 1 and (corner_m > 0).all()  # top right is up and to the right
    assert np.hypot(*(corner_m / (0.2, 0.1))) == pytest.approx(1, abs=0.04)


def test_a_tiny_reach_is_asked_for_again_and_then_accepted_with_a_warning():
    game = TrailGame(Setup(device="air", hand="left", seed=0, part_b=False), 150, MemorySink())
    for time_s in TIMES_S:
        game.see_fingertip(time_s, circling_m(time_s, (0.03, 0.03)))
    assert [cue.prompt for cue in game.cues][:4] == ["reach", "reach-again", None, "practice-a"]
    assert (game.setup.board_width_m, game.setup.beyond_reach) == (0.14, True)


def test_one_stray_tip_does_not_move_the_cursor():
    game = TrailGame(Setup(device="air", hand="left", seed=0, part_b=False), 150, MemorySink())
    game.see_fingertip(0.0, np.array([0.0, 0, 1]))
    before = game.cursor
    game.see_fingertip(1 / 30, np.array([0.4, 0, 1]))
    assert game.cursor == pytest.approx(before)


def test_nothing_is_kept_of_a_game_that_is_stopped_in_practice():
    sink = MemorySink()
    game = TrailGame(Setup(device="mouse", hand="left", seed=0, part_b=True), 150, sink)
    for time_s in TIMES_S[:90]:
        game.see_pointer(time_s, game.referee.board.centres[0])
    assert game.referee.round is not None
    game.stop()
    assert game.stage is GameStage.OVER and sink.markers == []


def test_after_part_a_runs_out_of_time_part_b_is_spared():
    sink = MemorySink()
    game = TrailGame(Setup(device="mouse", hand="left", seed=0, part_b=True), 5, sink)
    for time_s in TIMES_S:
        referee = game.referee
        game.see_pointer(time_s, referee.board.centres[referee.target % 4 * referee.board.practice])
    assert game.stage is GameStage.OVER
    assert [marker.name for marker in sink.markers] == [
        TrailMark.GAME,
        TrailMark.START,
        TrailMark.END,
    ]


def test_the_cursor_is_steady_at_rest_and_prompt_in_motion():
    noise_m = np.random.default_rng(0).normal(0, 0.001, (len(TIMES_S), 2))
    smooth = OneEuroFilter(1.2, 25)
    resting_m = np.array([smooth(t, point) for t, point in zip(TIMES_S, noise_m, strict=True)])
    smooth.reset()
    moving_m = [smooth(t, np.array([0.3 * t, 0])) for t in TIMES_S]
    assert resting_m[30:].std() < 0.0005
    assert 0 < TIMES_S[-1] - moving_m[-1][0] / 0.3 < 0.02  # seconds of lag
