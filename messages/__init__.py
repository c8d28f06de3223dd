"""Text for people, which is English until the window, the report or the voice translates it."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, Self

__all__: list[str] = []

ENGLISH = "en"
PLACE = re.compile(r"(?<!\{)\{(\w+)[^{}]*\}")

Key = tuple[str | None, str]  # gettext's context, and its message id


class Message(str):
    """The English sentence, which remembers how it was made, so that any language can make it.

    To JSON, the store and a comparison it is an ordinary string. `+`, `lower` and this module's
    functions give another Message; an f-string or `str.join` gives plain text, which stays English.
    """

    make: Callable[..., str]
    parts: tuple[Any, ...]

    def __new__(cls, make: Callable[..., str], *parts: Any) -> Self:
        """`make` takes a Translation, and then the parts."""
        message = super().__new__(cls, make(UNTRANSLATED, *parts))
        message.make, message.parts = make, parts
        return message

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.make, *self.parts

    def __str__(self) -> Self:
        return self  # so that `str(error)` can still be translated

    def __add__(self, other: str) -> str:
        return joined("", [self, other])

    def __radd__(self, other: str) -> str:
        return joined("", [other, self])

    def lower(self) -> str:
        return Message(_lowered, self)


@dataclass(frozen=True, eq=False)
class Translation:
    """One language's catalogue. Calling it translates a Message, and leaves what a user typed."""

    code: str = ENGLISH
    # The translations of a message: one, or one for each of the language's plural forms.
    entries: Mapping[Key, tuple[str, ...]] = field(default_factory=dict)
    plural_form: Callable[[int], int] = lambda count: int(count != 1)

    def __call__(self, text: str) -> str:
        return text.make(self, *text.parts) if isinstance(text, Message) else text

    @cached_property
    def _patterns(self) -> list[tuple[re.Pattern[str], str, str]]:
        """The messages with places, each with its own and its translated text; longest first."""
        found = [(text, forms[-1]) for (_, text), forms in self.entries.items() if "{" in text]
        found.sort(key=lambda pair: -len(PLACE.sub("", pair[0])))
        words = ("(.+?)".join(map(re.escape, PLACE.split(text)[::2])) for text, _ in found)
        return [(re.compile(each), *pair) for each, pair in zip(words, found, strict=True)]


UNTRANSLATED = Translation()


class Refusal(Exception):
    """An error for the user to read. Its message is marked and filled as `msg` does it."""

    def __init__(self, message: object = "", *values: object) -> None:
        is_marked = isinstance(message, str) and (not values or "{" in message)
        super().__init__(*([msg(str(message), *values)] if is_marked else [message, *values]))


def msg(english: str, *values: object) -> str:
    """Marks a message. The values fill its {places} in order, and may be Messages themselves.

    The places' names are for the translator, who may move them. Given a variable, such as a
    walking aid from the store, it finds the message with that very text.
    """
    return (
        english if isinstance(english, Message) and not values else msg_in(None, english, *values)
    )


def msg_in(context: str | None, english: str, *values: object) -> str:
    """For a word with two meanings, such as "Left" or "Rest"."""
    text = str.__str__(english)
    return Message(_filled, (context, text), text, None, _by_place(text, values))


def msg_by_name(english: str, values: Mapping[str, object]) -> str:
    """For a text in resources/, which takes any of these values, in any order."""
    return msg(english, *(values[name] for name in dict.fromkeys(PLACE.findall(english))))


def plural(one: str, many: str, count: int, *values: object) -> str:
    """Chooses by the language's own rule. The values fill the places other than {count}."""
    named = _by_place(many.replace("{count", ""), values) | {"count": count}
    return Message(_filled, (None, one), one if count == 1 else many, count, named)


def joined(separator: str, parts: Iterable[str | None]) -> str:
    """Leaves out the empty parts. A language may have its own ", ", "; " and ": "."""
    return Message(_joined, separator, tuple(filter(None, parts)))


def listed(names: Sequence[str], most: int = 3) -> str:
    """The first few, and how many more there are. Semicolons, as a name may hold commas."""
    if len(names) <= most + 1:
        return joined("; ", names)
    return msg("{names}; and {count} more", joined("; ", names[:most]), len(names) - most)


def labelled(label: str, text: str) -> str:
    return joined(": ", [label, text])


def with_remark(text: str, remark: str | None) -> str:
    """In brackets, if there is one."""
    return msg("{text} ({remark})", text, remark) if remark else text


def full_stop(text: str) -> str:
    return msg("{text}.", text)


def without_stop(text: str) -> str:
    return Message(_stopless, text)


def sentence(text: str) -> str:
    """With a capital first letter."""
    return Message(_capitalised, text)


def recalled(english: str) -> str:
    """Finished English that Kinecog once stored, such as a recording's note or a card's limit.

    Storage kept only its words, so its message is found again by them. Never use it for new text.
    """
    return english if isinstance(english, Message) else Message(_recalled, english)


def long_date(day: date) -> str:
    return Message(_long_date, day)


def _by_place(english: str, values: tuple[object, ...]) -> dict[str, object]:
    """An error is kept as its message alone, which holds no frames alive."""
    kept = (str(value) if isinstance(value, BaseException) else value for value in values)
    return dict(zip(dict.fromkeys(PLACE.findall(english)), kept, strict=True)) if values else {}


def _filled(
    say: Translation, key: Key, english: str, count: int | None, values: dict[str, Any]
) -> str:
    forms = say.entries.get(key) or (english,)
    text = forms[0 if count is None else min(say.plural_form(count), len(forms) - 1)]
    return text.format_map({name: say(v) for name, v in values.items()}) if values else text


def _joined(say: Translation, separator: str, parts: tuple[str, ...]) -> str:
    text = say.entries.get(("separator", separator), (say(separator),))[0].join(map(say, parts))
    return text.replace("。 ", "。") if say.entries else text  # it brings its own space


def _lowered(say: Translation, message: Message) -> str:
    """Only English: other languages have rules of their own for that."""
    return str.lower(text) if (text := say(message)) == message else text


def _stopless(say: Translation, text: str) -> str:
    return say(text).rstrip(".。")


def _capitalised(say: Translation, text: str) -> str:
    return (said := say(text))[:1].upper() + said[1:]


def _recalled(say: Translation, english: str) -> str:
    if forms := say.entries.get((None, english)):
        return forms[0]
    for pattern, source, text in say._patterns:
        if (match := pattern.fullmatch(english)) and english not in match.groups():
            parts = match.groups()
            said = [_recalled(say, part) for part in parts]
            unknown = "".join(part for part, new in zip(parts, said, strict=True) if part == new)
            # Else a short message such as "{start} to {end}" would claim any sentence.
            if sum(map(str.isalpha, unknown)) <= len(PLACE.sub("", source).strip()):
                values = dict(zip(PLACE.findall(source), said, strict=True))
                return PLACE.sub(r"{\1}", text).format_map(values)
    return english


def _long_date(say: Translation, day: date) -> str:
    from babel import localedata
    from babel.dates import format_date

    code = say.code.replace("-", "_")
    return format_date(
        day, "long", code if code != ENGLISH and localedata.exists(code) else "en_GB"
    )
