"""Paths whose features can be worked out on paper.

The dots lie 0.2 apart, with a radius of 0.04. The pointer rests for 1 s at each centre and moves
at 0.4 a second, so it takes 0.1 s from a rim to the centre, and 0.5 s from centre to centre.
"""

from dataclasses import replace

import numpy as np
import pytest

from assessment import analyze, read_recording, write_recording
from assessment.protocols.trail.rules import START_HOLD_S, Referee
from assessment.recording.logs.trail_log import POINTER, POINTER_CHANNELS, Board, Setup, TrailMark
from assessment.recording.recording import Marker, Recording, Series
from tests.support.builders import simulated, values

ACROSS = (0.1, 0.3, 0.5, 0.7, 0.9)
DOTS = [*((x, 0.1) for x in ACROSS), *((x, 0.3) for x in reversed(ACROSS)), (0.1, 0.5)]
IN_ORDER = [(dot, 1.0) for dot in DOTS[1:]]


def played(stops=IN_ORDER, rate_hz=60, hidden_s=(0, 0), limit_s=150, device="mouse", part_b=None):
    """Each stop is a place and a rest. Part B, if given as stops too, follows a minute later."""
    markers = [
        Marker(
            0, TrailMark.GAME, Setup(device=device, hand="left", seed=0, part_b=True).model_dump()
        )
    ]
    times_s, points = [], []
    for part, start_s, route in (("A", 0, stops), ("B", 60, part_b))[: 1 + bool(part_b)]:
        places, knots_s = [DOTS[0]] * 2, [start_s, start_s + START_HOLD_S + 1]
        for place, rest_s in route:
            arrival_s = knots_s[-1] + np.hypot(*np.subtract(place, places[-1])) / 0.4
            places, knots_s = [*places, place, place], [*knots_s, arrival_s, arrival_s + rest_s]
        labels = tuple(map(str, range(1, 12)))
        board = Board(part=part, practice=False, labels=labels, dots=DOTS, radius=0.04)
        referee = Referee(board, limit_s, markers.append)
        for time_s in np.arange(start_s, knots_s[-1], 1 / rate_hz):
            point = np.array([np.interp(time_s, knots_s, axis) for axis in np.transpose(places)])
            seen = not hidden_s[0] < time_s < hidden_s[1]
            referee.see(float(time_s), point if seen else None)
            times_s.append(time_s)
            points.append(point if seen else (np.nan, np.nan))
    series = {POINTER: Series(np.array(times_s), POINTER_CHANNELS, np.array(points))}
    return Recording(markers=tuple(markers), series=series, task="trail")


def measured(*arguments, **options):
    return values(analyze(played(*arguments, **options), "trail"))


def test_a_straight_game():
    found = measured()
    # The first line starts at its dot's centre, and so takes 1.4 s, not 1.5 s.
    assert found["ATime"] == pytest.approx(1.4 + 9 * 1.5, abs=0.02)
    assert found["M-Fingertip"] == pytest.approx((1.1 + 9 * 1.2) / 10, abs=0.005)
    assert found["M-R-Time"] == pytest.approx((7 + 9 * 7.5) / 10, abs=0.02)
    assert found["V-Time"] == pytest.approx(0.5**2 / 10, abs=0.01)
    assert [found["M-R-Length"], found["V-Length"]] == pytest.approx([1, 0], abs=1e-3)
    assert [found["TAccuracy"], found["CTime"], found["trail_pauses"]] == [100, 0, 0]
    assert [found["moving_time"], found["searching_time"]] == pytest.approx([4.9, 10], abs=0.25)
    assert found["B-minus-A"] is None


def test_a_detour_over_two_3_4_5_triangles_with_a_pause_at_the_top():
    found = measured([((0.2, 0.175), 0.8), *IN_ORDER])
    assert found["M-R-Length"] == pytest.approx((1.25 + 9) / 10, abs=0.002)
    assert found["V-Length"] == pytest.approx(0.25**2 / 10, abs=0.0006)
    assert found["ATime"] == pytest.approx(14.9 + 0.8 + 0.05 / 0.4, abs=0.02)
    assert found["trail_pauses"] == 1


def test_a_mistake_must_be_corrected_and_is_timed():
    """From dot 2 down to dot 9, which is wrong; on to 3, which does not count; back to 2."""
    stops = [IN_ORDER[0], (DOTS[8], 1.0), (DOTS[2], 1.0), *IN_ORDER]
    analysis = analyze(played(stops), "trail")
    found, diagonal = values(analysis), 0.2 * np.sqrt(2)
    assert found["TAccuracy"] == pytest.approx(100 * 10 / 11)
    # The reminder comes 0.2 s after the rim of dot 9, so 0.9 s of the rest there are left.
    assert found["CTime"] == pytest.approx(0.9 + diagonal / 0.4 + 1 + 0.4, abs=0.03)
    assert found["M-R-Length"] == pytest.approx((9 + (0.6 + diagonal) / 0.2) / 10, abs=0.01)
    (mistake,) = (event for event in analysis.events if event.name == "mistake")
    assert mistake.duration_s == pytest.approx(found["CTime"])


@pytest.mark.parametrize("rate_hz", [15, 45, 240])
def test_no_feature_depends_on_the_rate(rate_hz):
    stops = [((0.2, 0.175), 0.8), IN_ORDER[0], (DOTS[8], 1.0), *IN_ORDER]
    usual, found = measured(stops, 30), measured(stops, rate_hz)
    for name in ("ATime", "CTime", "M-R-Length", "V-Length", "M-Fingertip", "M-R-Time", "V-Time"):
        assert found[name] == pytest.approx(usual[name], rel=0.05 if name == "CTime" else 0.025)


def test_lost_tracking_stops_the_clock_and_its_line_is_left_out():
    stops = [((0.2, 0.175), 4.0), *IN_ORDER]
    analysis = analyze(played(stops, hidden_s=(2.5, 5.5)), "trail")
    assert values(analysis)["ATime"] == pytest.approx(14.9 + 4 + 0.125 - 3, abs=0.05)
    assert values(analysis)["M-R-Length"] == pytest.approx(1, abs=1e-3)
    assert "tracking was lost once, and the clock stood still for 3.0 s" in str(analysis.quality)


def test_a_blink_of_the_tracker_is_bridged():
    assert measured(hidden_s=(1.95, 2.1)) == pytest.approx(measured(), abs=1e-3)


def test_b_minus_a():
    found = measured(part_b=[(dot, 2.0) for dot in DOTS[1:]])
    assert [found["B-Time"], found["B-minus-A"]] == pytest.approx([23.9, 9], abs=0.03)


def test_stop_and_go_is_less_smooth_than_one_stroke():
    halves = np.mean([DOTS[:-1], DOTS[1:]], axis=0)
    halting = [
        stop for half, dot in zip(halves, IN_ORDER, strict=True) for stop in ((half, 0.3), dot)
    ]
    assert measured(halting)["trail_smoothness"] < measured()["trail_smoothness"] - 0.3


@pytest.mark.parametrize(
    ("recording", "said"),
    [(played(limit_s=5), "reached its time limit after 5 s"), (played(IN_ORDER[:3]), "breaks off")],
)
def test_half_a_game_gives_reasons_and_no_times(recording, said):
    analysis = analyze(recording, "trail")
    assert analysis.quality.verdict == "doubtful" and said in analysis.quality.reasons[0]
    assert analysis.measures["ATime"].reason == "Part A was not finished."
    assert {k: v for k, v in values(analysis).items() if v} == {"dots_reached": 4}


def test_each_device_has_features_of_its_own():
    air, mouse, touch = (analyze(played(device=d), "trail") for d in ("air", "mouse", "touch"))
    assert air.features["trail.ATime"] == mouse.features["trail.ATime.mouse"]
    assert len({*air.features, *mouse.features, *touch.features}) == 3 * len(air.features)
    assert "Played by touch with the left hand" in touch.quality.reasons[0]


def test_a_game_survives_its_file(tmp_path):
    recording = played(hidden_s=(2.5, 4.0))
    write_recording(recording, tmp_path / "game.mcap")
    again = analyze(read_recording(tmp_path / "game.mcap"), "trail")
    assert values(again) == pytest.approx(values(analyze(recording, "trail")), abs=1e-4)


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda markers: (), "holds no dot game"),
        (lambda markers: (replace(markers[0], data={"version": 2}), *markers[1:]), "newer version"),
        (lambda markers: markers[:1] + markers[2:], "damaged"),
        (lambda markers: markers[:3] + markers[4:], "damaged"),
    ],
)
def test_what_is_no_whole_log_is_unusable(spoil, said):
    recording = played()
    quality = analyze(replace(recording, markers=spoil(recording.markers)), "trail").quality
    assert quality.verdict == "unusable" and said in quality.reasons[0]


def test_the_simulated_patient_s_settings_show_in_the_features():
    brisk = values(analyze(simulated("trail"), "trail"))
    slow = values(analyze(simulated("trail", tempo=0.5, hesitations=2, miss_m=0.03), "trail"))
    assert (brisk["trail_mistakes"], slow["trail_mistakes"]) == (0, 2)
    assert slow["ATime"] > 2 * brisk["ATime"] and slow["M-R-Length"] > brisk["M-R-Length"] + 0.2


def test_a_log_of_version_1_stays_readable():
    """Spelt out, so that renaming anything in the stored form fails here."""
    setup = {"version": 1, "device": "air", "hand": "left", "seed": 7, "part_b": False}
    board = {"part": "A", "practice": False, "labels": ["1", "2", "3"], "radius": 0.04}
    markers = (
        Marker(5, "trail", setup | {"board_width_m": 0.3, "beyond_reach": False}),
        Marker(5, "trail-start", board | {"dots": [[0.1, 0.1], [0.3, 0.1], [0.5, 0.1]]}),
        Marker(6, "trail-mistake", {"dot": 2}),
        Marker(7, "trail-lost"),
        Marker(8, "trail-found"),
        Marker(9, "trail-corrected", {"dot": 0}),
        Marker(10, "trail-hit", {"dot": 1}),
        Marker(11, "trail-hit", {"dot": 2}),
        Marker(11, "trail-end", {"why": "finished"}),
    )
    pointer = Series(np.array([5.0, 12.0]), ("x_board", "y_board"), np.full((2, 2), 0.6))
    analysis = analyze(Recording(markers=markers, series={"pointer": pointer}), "trail")
    assert [values(analysis)[name] for name in ("ATime", "CTime")] == [5, 2]
    assert "in the air with the left hand, on a board 30 cm wide" in analysis.quality.reasons[0]
