"""What a column's name says: "ankle_acc_x", "ACC ML [g]", "imu_ankle_l_ax", "Time (ms)"."""

# untranslated: these are the words that files use

import re
import unicodedata
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeVar

from assessment.recording.wearable.sensors import Placement, Quantity

T = TypeVar("T")


class ColumnRole(StrEnum):
    TIME = "time"
    COUNTER = "counter"
    SUBJECT = "subject"
    LABEL = "label"
    SIGNAL = "signal"
    UNUSED = "unused"


@dataclass(frozen=True)
class SensorColumn:
    name: str
    role: ColumnRole = ColumnRole.UNUSED
    quantity: Quantity | None = None
    placement: Placement | None = None
    side: str | None = None
    channel: str | None = None
    unit: str | None = None
    device: str = ""  # the rest of the name, which tells two sensors at one place apart


def _words_for(spellings: dict[T, str]) -> dict[str, T]:
    return {word: meaning for meaning, words in spellings.items() for word in words.split()}


_PLACEMENTS = _words_for(
    {
        Placement.ANKLE: "ankle ankles shank shin tibia calf lowerleg",
        Placement.THIGH: "thigh upperleg",
        Placement.LOWER_BACK: "lowerback back lumbar lb trunk waist hip pelvis sacrum",
        Placement.WRIST: "wrist wrists forearm",
        Placement.FOOT: "foot feet shoe insole",
    }
)
_QUANTITIES = _words_for(
    {
        Quantity.ACCELERATION: "a acc accel accl acceleration accelerometer gforce",
        Quantity.ANGULAR_VELOCITY: "g w gyr gyro gyroscope angular rotation omega",
        Quantity.FORCE: "force grf vgrf",
    }
)
_CHANNELS = _words_for(
    {
        "x": "x ap fwd forward anteroposterior",
        "y": "y v si vt vert vertical",
        "z": "z ml lat lateral mediolateral",
    }
)
_SIDES = _words_for({"left": "l left", "right": "r right"})
_TIME_UNITS = _words_for(
    {
        "s": "s sec secs second seconds",
        "ms": "ms msec millis millisecond milliseconds",
        "us": "us μs usec micros microseconds",
        "ns": "ns nanos nanoseconds",
        "min": "min minutes",
    }
)
_ROLES = _words_for(
    {
        ColumnRole.LABEL: "label labels annotation annotations class freeze freezing fog event "
        "task activity target flag",
        ColumnRole.SUBJECT: "subject participant patient person",
        ColumnRole.TIME: "time timestamp timestamps datetime t clock elapsed seconds millis "
        "epoch date",
        ColumnRole.COUNTER: "packetcounter counter packet sample samples frame index",
    }
)
_ROLE_ORDER = (ColumnRole.LABEL, ColumnRole.SUBJECT, ColumnRole.TIME, ColumnRole.COUNTER)
# Channels that no task uses.
_OTHER_SIGNALS = re.compile(r"\b(m|mag\w*|quat\w*|gravity|euler|angle|pos\w*|vel)\b")
_UNITS = (
    ("m/s2", r"m\s*/\s*s(ec)?\s*(\^?2|/\s*s|\*\*2)|m[\s_·]*s\^?-?2|mps2|mss\b"),
    ("deg/s", r"(deg(rees)?|°)[\s_]*[/_]\s*s(ec)?|dps|deg(rees)?"),
    ("rad/s", r"rad[\s_]*[/_]\s*s(ec)?|rads?"),
    ("mg", r"mg|milli-?g"),
    ("g", r"(?<=[\[(])g(?=[\])])|(?<=[\s_])g$"),
)
_GLUED = re.compile(
    rf"(left|right|l|r)?({'|'.join(_PLACEMENTS)})?({'|'.join(_QUANTITIES)}|mag|m)?([xyz])?"
)


def read_column(name: str) -> SensorColumn:
    text = re.sub(r"([a-z])([A-Z])", r"\1 \2", unicodedata.normalize("NFKC", name)).lower().strip()
    unit = None
    for candidate, pattern in _UNITS:
        text, found = re.subn(rf"(?<![a-z])(?:{pattern})(?![a-z])", " ", text)
        if found:
            unit = candidate
            break
    words = _words(text)
    quantity, channel = _first(words, _QUANTITIES), _first(words, _CHANNELS)
    role = next((r for r in _ROLE_ORDER if r in map(_ROLES.get, words)), None)
    placement = _first(words, _PLACEMENTS)
    if quantity is None and channel and (placement or unit or words == [channel]):
        is_rotation = unit in ("deg/s", "rad/s")
        quantity = Quantity.ANGULAR_VELOCITY if is_rotation else Quantity.ACCELERATION
    if _is_acceleration(words) if "angular" in words else _OTHER_SIGNALS.search(" ".join(words)):
        quantity = None
    rest = " ".join(word for word in words if not _is_known(word))
    if quantity is Quantity.FORCE:
        channel = "_".join(filter(None, (rest.replace(" ", "_"), channel))) or "total"
        rest = ""
    if role is not ColumnRole.LABEL and quantity is not None and channel is not None:
        side = _first(words, _SIDES)
        return SensorColumn(name, ColumnRole.SIGNAL, quantity, placement, side, channel, unit, rest)
    if role is ColumnRole.TIME:
        return SensorColumn(name, role, unit=_first(words, _TIME_UNITS))
    return SensorColumn(name, role or ColumnRole.UNUSED)


def site_named(text: str) -> tuple[Placement | None, str | None]:
    """The placement and side that a file's name or title gives, where it gives just one."""
    words = _words(re.sub(r"([a-z])([A-Z])", r"\1 \2", text).lower())
    placements = {_PLACEMENTS[word] for word in words if word in _PLACEMENTS and word != "back"}
    sides = {word for word in words if word in ("left", "right")}
    return (
        placements.pop() if len(placements) == 1 else None,
        sides.pop() if len(sides) == 1 else None,
    )


def _words(text: str) -> list[str]:
    text = re.sub(r"(lower|upper)[\s_-]+(back|leg)", r"\1\2", text)
    words = []
    for word in re.findall(r"[^\W\d_]+|\d+", text):
        glued = None if _is_known(word) else _GLUED.fullmatch(word)
        words += [part for part in glued.groups() if part] if glued else [word]
    return words


def _is_known(word: str) -> bool:
    return any(word in table for table in (_PLACEMENTS, _QUANTITIES, _CHANNELS, _SIDES))


def _is_acceleration(words: list[str]) -> bool:
    return Quantity.ACCELERATION in map(_QUANTITIES.get, words)


def _first(words: list[str], meanings: dict[str, T]) -> T | None:
    """The longest word decides, so that the "a" of "sensor a gyro x" names no accelerometer."""
    known = [word for word in words if word in meanings]
    return meanings[max(known, key=len)] if known else None
