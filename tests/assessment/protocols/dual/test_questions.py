from collections import Counter
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assessment.protocols.dual.buttons import Debouncer
from assessment.protocols.dual.clock import FrameClock
from assessment.protocols.dual.questions import questions

seeds = st.integers(0, 2**32 - 1)


def first(count, seed):
    return list(islice(questions([seed]), count))


def kind(question):
    a, b = question.first % 10, question.second % 10
    carries = a + b >= 10 if question.operator == "+" else a < b
    return question.operator, carries, abs(question.left - question.right)


@given(seeds)
def test_every_number_has_two_digits_and_one_option_is_right(seed):
    asked = first(80, seed)
    for q in asked:
        result = eval(q.text.replace("−", "-"))
        assert all(10 <= number <= 99 for number in (q.first, q.second, q.left, q.right))
        assert [q.left, q.right].count(result) == 1
        assert q.option(q.correct_side) == result
        assert abs(q.left - q.right) in (2, 10)
    assert len({q.text for q in asked}) == len(asked)


@given(seeds)
def test_neither_a_side_nor_the_larger_option_pays(seed):
    asked = first(24, seed)
    for start in range(0, 24, 4):
        layouts = Counter(
            (q.correct_side, q.result == max(q.left, q.right)) for q in asked[start:][:4]
        )
        assert list(layouts.values()) == [1, 1, 1, 1]


@given(seeds)
def test_a_seed_changes_the_numbers_but_not_how_hard_they_are(seed):
    assert first(16, seed) == first(16, seed) != first(16, seed + 1)
    assert [kind(q) for q in first(16, seed)] == [kind(q) for q in first(16, seed + 1)]
    assert len({kind(q) for q in first(8, seed)}) == 8


@pytest.mark.parametrize(
    ("edges", "presses"),
    [
        ("d0 u0.004 d0.009 u0.012 d0.02 u0.2", 1),  # bounces as it closes
        ("d0 u2 d2.005 u2.01", 1),  # bounces as it opens
        ("d0 d0.5 d0.53 d3", 1),  # held, and repeating
        (" ".join(f"d{0.06 * i} u{0.06 * i + 0.03}" for i in range(50)), 1),  # held, and pulsing
        ("d0 u0.1 d0.4 u0.5", 2),
    ],
)
def test_a_held_or_bouncing_button_counts_once(edges, presses):
    button = Debouncer()
    results = [
        (button.down if e[0] == "d" else button.up)("a", float(e[1:])) for e in edges.split()
    ]
    assert sum(map(bool, results)) == presses


def test_the_clock_sees_through_delays_and_follows_drift():
    clock = FrameClock()
    for number in range(30 * 600):
        frame_s = number / 30
        clock.saw(frame_s, 5000 + frame_s * 1.0001 + 0.02 * (number % 7))
    assert clock.at(5000 + 600 * 1.0001) == pytest.approx(600, abs=0.002)
