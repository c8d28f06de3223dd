"""How training reports to its caller."""

from collections.abc import Callable

# Called with the share that is done, 0 to 1. The caller cancels the work by raising from it.
OnProgress = Callable[[float], None]


def silent(share: float) -> None:
    """For work that nobody is waiting on."""


def part_of(on_progress: OnProgress, start: float, end: float) -> OnProgress:
    """Progress of one stage, reported as this stretch of the whole."""
    return lambda share: on_progress(start + share * (end - start))


def stage(on_progress: OnProgress, index: int, count: int) -> OnProgress:
    """Progress of one of `count` equal stages."""
    return lambda share: on_progress((index + share) / count)
