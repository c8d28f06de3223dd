"""Two-digit additions and subtractions: new each time, and always equally hard."""

import itertools
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Literal

import numpy as np

from assessment.recording.logs.dual_task_log import Question

# (operator, with a carry or borrow, how far off the wrong option is). Every phase climbs this one
# ladder, so a person who answers only three questions meets the same kinds each time.
# Being off by 2 or by 10 is a slip that people make, and leaves odd or even as it is.
_LADDER: tuple[tuple[Literal["+", "-"], bool, int], ...] = (
    ("+", False, 2),
    ("-", False, 10),
    ("+", True, 10),
    ("-", True, 2),
    ("-", False, 2),
    ("+", False, 10),
    ("-", True, 10),
    ("+", True, 2),
)
_TOTALS = range(51, 90)  # larger numbers are harder, so all come from one band
_MIN_PART = 22  # leaves two digits to a wrong option too
# (the correct option is on the left, it is the larger): each once in every four questions.
_LAYOUTS = list(itertools.product([True, False], [True, False]))


def questions(seed: Sequence[int]) -> Iterator[Question]:
    """Endless. None comes twice before all of its kind have been asked."""
    rng = np.random.default_rng(list(seed))
    sums = {carry: _shuffled_forever(_sums(carry), rng) for carry in (False, True)}
    layouts = _shuffled_forever(_LAYOUTS, rng)
    for operator, carry, error in itertools.cycle(_LADDER):
        (one, other), (on_the_left, is_larger) = next(sums[carry]), next(layouts)
        first, result = (one, one + other) if operator == "+" else (one + other, one)
        wrong = result - error if is_larger else result + error
        left, right = (result, wrong) if on_the_left else (wrong, result)
        yield Question(first=first, operator=operator, second=other, left=left, right=right)


@cache
def _sums(carry: bool) -> list[tuple[int, int]]:
    """Without those that have a short cut: a round number, or the same last digit twice."""
    pairs = [
        (one, total - one) for total in _TOTALS for one in range(_MIN_PART, total - _MIN_PART + 1)
    ]
    return [
        (one, other)
        for one, other in pairs
        if all(number % 10 for number in (one, other, one + other))
        and one % 10 != other % 10
        and (one % 10 + other % 10 > 10) == carry
    ]


def _shuffled_forever(
    pairs: Sequence[tuple[int, int]], rng: np.random.Generator
) -> Iterator[tuple[int, int]]:
    while True:
        yield from (pairs[index] for index in rng.permutation(len(pairs)))
