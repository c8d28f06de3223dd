"""A clinician's edits. Each turns the correction so far into the next one."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import replace

from assessment.errors import InputError
from assessment.measures.outcome import Event
from assessment.measures.trial import Correction
from messages import msg

_MIN_EVENT_S = 0.03
_MIN_TRIM_S = 1.0
# Of an added event, where there is no other of its kind to go by.
_USUAL_S = {"step": 0.4, "tap": 0.2, "rotation": 0.3, "hold": 10.0, "freeze": 3.0}


def without(correction: Correction, shown: Sequence[Event], event: Event) -> Correction:
    kept = [each for each in _of_kind(correction, shown, event.name) if each != event]
    return _with_kind(correction, event.name, kept)


def with_event(correction: Correction, shown: Sequence[Event], event: Event) -> Correction:
    """Raises InputError if it would lie on another of its kind and side."""
    if event.duration_s < _MIN_EVENT_S:
        raise InputError("A {name} must end after it starts.", msg(event.name))
    others = _of_kind(correction, shown, event.name)
    if any(_same_moment(event, other) for other in others):
        raise InputError(
            "There is a {name} there already. Move or delete that one first.", msg(event.name)
        )
    return _with_kind(correction, event.name, [*others, event])


def moved(correction: Correction, shown: Sequence[Event], old: Event, new: Event) -> Correction:
    return with_event(correction, [event for event in shown if event != old], new)


def confirmed(correction: Correction, shown: Sequence[Event], names: Sequence[str]) -> Correction:
    """The events of these kinds, as they are, become the clinician's own."""
    for name in names:
        correction = _with_kind(correction, name, _of_kind(correction, shown, name))
    return correction


def trimmed(correction: Correction, start_s: float, end_s: float) -> Correction:
    if end_s - start_s < _MIN_TRIM_S:
        raise InputError("A trim must leave at least a second of the recording.")
    return replace(correction, trim_s=(start_s, end_s))


def new_event(shown: Sequence[Event], name: str, side: str | None, time_s: float) -> Event:
    """As long as the others. A step lands at this moment; anything else starts at it."""
    lengths_s = [event.duration_s for event in shown if event.name == name]
    length_s = statistics.median(lengths_s) if lengths_s else _USUAL_S.get(name, 1.0)
    start_s = time_s - length_s if name == "step" else time_s
    lane = next((event.lane for event in shown if event.name == name), None)
    return Event(name, start_s, start_s + length_s, side, lane)


def confined(event: Event, span_s: tuple[float, float]) -> Event:
    return replace(event, start_s=max(event.start_s, span_s[0]), end_s=min(event.end_s, span_s[1]))


def _of_kind(correction: Correction, shown: Sequence[Event], name: str) -> list[Event]:
    """Those that a trim hides are kept, for when it is undone."""
    first_s, last_s = correction.trim_s or (-math.inf, math.inf)
    hidden = (e for e in correction.events if e.start_s < first_s or e.end_s > last_s)
    return [event for event in (*shown, *hidden) if event.name == name]


def _with_kind(correction: Correction, name: str, events: list[Event]) -> Correction:
    others = (event for event in correction.events if event.name != name)
    return Correction(correction.trim_s, correction.replaced | {name}, (*others, *events))


def _same_moment(first: Event, second: Event) -> bool:
    shared_s = min(first.end_s, second.end_s) - max(first.start_s, second.start_s)
    return first.side == second.side and shared_s > min(first.duration_s, second.duration_s) / 2
