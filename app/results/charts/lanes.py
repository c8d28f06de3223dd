"""The rows of a timeline, below its phases."""

from collections.abc import Sequence

from assessment.measures.outcome import Event


def lanes_of(events: Sequence[Event]) -> list[str]:
    """The sides come first, and stay together."""
    sides = {event.side for event in events if event.side and not event.lane}
    return [*sorted(sides), *sorted({event.lane for event in events if event.lane})]
