"""What the window and the report say about a recording of body-worn sensors."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from app.results.text.card_wording import card_facts
from assessment.measures.outcome import Event
from assessment.measures.wearable.freezing import FREEZE, FreezingDetail
from assessment.recording.wearable.clock import usual_step
from assessment.recording.wearable.recordings import signals_of
from assessment.signals.freezing.agreement import Agreement
from assessment.signals.freezing.weights import SHIPPED_MODEL
from messages import msg, sentence
from models.loading import load_model
from resources import resource_path

if TYPE_CHECKING:
    from assessment.analysis import Analysis

Facts = list[tuple[str, str]]

_MAX_EPISODES = 15


def sections(analysis: "Analysis") -> dict[str, Facts]:
    """By heading."""
    found: dict[str, Facts] = {}
    if isinstance(detail := analysis.detail, FreezingDetail):
        corrected = FREEZE in analysis.correction.replaced
        title = msg("Episodes, as corrected by the clinician") if corrected else msg("Episodes")
        found[title] = episode_rows(analysis.events, _MAX_EPISODES) + _against_the_file(detail)
        found[msg("Sensors")] = _sensor_rows(analysis)
        found[msg("The detector")] = card_facts(load_model(resource_path(SHIPPED_MODEL)).card)
    found.setdefault(msg("Sensors"), _sensor_rows(analysis))
    return {title: facts for title, facts in found.items() if facts}


def episode_rows(events: Iterable[Event], limit: int | None) -> Facts:
    """Where there are more than `limit`, the longest."""
    episodes = [event for event in events if event.name == FREEZE]
    longest = sorted(episodes, key=lambda event: -event.duration_s)[:limit]
    rows = [
        (
            msg("{start} to {end}", clock_time(event.start_s), clock_time(event.end_s)),
            msg("{duration:.1f} s long, from second {start:.0f}", event.duration_s, event.start_s),
        )
        for event in sorted(longest, key=lambda event: event.start_s)
    ]
    if len(episodes) > len(longest):
        rest = len(episodes) - len(longest)
        rows.append(
            (msg("{rest} more", rest), msg("of at most {duration:.1f} s", longest[-1].duration_s))
        )
    return rows


def clock_time(time_s: float) -> str:
    """As 3:07.5, or as 2:03:07.5 from an hour on."""
    minutes, tenths = divmod(round(10 * time_s), 600)
    hours = f"{minutes // 60}:{minutes % 60:02}" if minutes >= 60 else f"{minutes}"
    return f"{hours}:{tenths / 10:04.1f}"


def _sensor_rows(analysis: "Analysis") -> Facts:
    return [
        (
            sentence(signal.sensor.label),
            msg(
                "{count:,} samples at {rate:.3g} Hz",
                len(signal.times_s),
                1 / usual_step(signal.times_s[:10000]),
            ),
        )
        for signal in signals_of(analysis.recording)
        if len(signal.times_s) > 1
    ]


def _against_the_file(detail: FreezingDetail) -> Facts:
    if detail.file_marks is None:
        return []
    agreement = Agreement.of([detail.screening.decisions], [detail.file_marks])
    text = msg(
        "Of the {marked} freezes in its label column the detector found {count}. False "
        "alarms: {false_alarms}. Labels are never an input.",
        agreement.marked_episodes,
        len(agreement.delays_s),
        agreement.false_alarms,
    )
    return [(msg("The file's labels"), text)]
