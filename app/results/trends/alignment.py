"""The moments that two recordings of one task share, at which a replay can align them."""

from collections import Counter
from dataclasses import dataclass

from app.results.text.wording import event_name
from assessment.analysis import Analysis
from messages import msg

_MAX_OF_A_KIND = 5


@dataclass(frozen=True)
class Moment:
    title: str
    times_s: tuple[float, float]  # in each recording


def shared_moments(first: Analysis, second: Analysis) -> list[Moment]:
    """The starts of the events that both have, in order; and last, the recordings' own start."""
    ours, theirs = _starts_s(first), _starts_s(second)
    shared = [key for key in ours if key in theirs]
    repeated = {name for name, number in shared if number > 1}
    moments = [
        Moment(
            name + f" {number}" if name in repeated else name,
            (ours[name, number], theirs[name, number]),
        )
        for name, number in shared
    ]
    return [*moments, Moment(msg("Start of the recording"), (0.0, 0.0))]


def _starts_s(analysis: Analysis) -> dict[tuple[str, int], float]:
    seen: Counter[str] = Counter()
    starts_s = {}
    for event in analysis.events:
        seen[name := event_name(event.name, event.side)] += 1
        if seen[name] <= _MAX_OF_A_KIND:
            starts_s[name, seen[name]] = event.start_s
    return starts_s
