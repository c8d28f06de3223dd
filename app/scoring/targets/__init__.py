"""What a clinic can train models for. Every module here lists its own in `TARGETS`."""

from functools import cache

from app.scoring.target import Target
from assessment.registry import Registry


@cache
def built_in_targets() -> tuple[Target, ...]:
    found = Registry[tuple[Target, ...]](__name__, "TARGETS").all().values()
    return tuple(sorted((target for each in found for target in each), key=lambda t: t.order))
