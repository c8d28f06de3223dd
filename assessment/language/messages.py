"""Text for people, which is English until the window, the report or the voice translates it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any, Self

ENGLISH = "en"

Key = tuple[str | None, str]  # gettext's context, and its message id


class Message(str):
    """The English sentence, which remembers how it was made, so that any language can make it.

    To JSON, the store and a comparison it is an ordinary string. `+`, `joined`, `capitalize` and
    `lower` give another Message; an f-string or `str.join` gives plain text, which stays English.
    """

    say: Callable[["Translation"], str]

    def __new__(cls, say: Callable[["Translation"], str]) -> Self:
        message = super().__new__(cls, say(UNTRANSLATED))
        message.say = say
        return message

    def __getnewargs__(self) -> tuple[Any, ...]:
        return (self.say,)

    def __str__(self) -> Self:
        return self  # so that `str(error)` can still be translated

    def __add__(self, other: str) -> "Message":
        return joined("", [self, other])

    def __radd__(self, other: str) -> "Message":
        return joined("", [other, self])

    def capitalize(self) -> "Message":
        return Message(partial(_recased, str.capitalize, self))

    def lower(self) -> "Message":
        return Message(partial(_recased, str.lower, self))


@dataclass(frozen=True, eq=False)
class Translation:
    """One language's catalogue. Calling it translates a Message, and leaves what a user typed."""

    code: str = ENGLISH
    # The translations of a message: one, or one for each of the language's plural forms.
    entries: Mapping[Key, tuple[str, ...]] = field(default_factory=dict)
    plural_form: Callable[[int], int] = lambda count: int(count != 1)

    def __call__(self, text: str) -> str:
        return text.say(self) if isinstance(text, Message) else text


UNTRANSLATED = Translation()


def msg(english: str, /, **values: object) -> Message:
    """Marks a message, whose {places} are filled as by `str.format`. A value may be a Message.

    Given a variable, such as a reason from the store, it finds the message with that very text.
    """
    return english if isinstance(english, Message) else msg_in(None, english, **values)


def msg_in(context: str | None, english: str, /, **values: object) -> Message:
    """For a word with two meanings, such as "Left" or "Rest"."""
    return Message(partial(_filled, (context, english), english, None, _kept(values)))


def plural(one: str, many: str, count: int, /, **values: object) -> Message:
    """Chooses by the language's own rule. {count} is filled too."""
    english = one if count == 1 else many
    return Message(partial(_filled, (None, one), english, count, _kept(values) | {"count": count}))


def joined(separator: str, parts: Iterable[str | None]) -> Message:
    """Leaves out the empty parts. A language may have its own ", " and "; "."""
    return Message(partial(_joined, separator, tuple(filter(None, parts))))


def long_date(day: date) -> Message:
    return Message(partial(_long_date, day))


def _kept(values: dict[str, object]) -> dict[str, object]:
    """An error is kept as its message alone, which holds no frames alive."""
    return {name: str(v) if isinstance(v, BaseException) else v for name, v in values.items()}


def _filled(
    key: Key, english: str, count: int | None, values: dict[str, Any], translation: Translation
) -> str:
    forms = translation.entries.get(key) or (english,)
    text = forms[0 if count is None else min(translation.plural_form(count), len(forms) - 1)]
    return text.format_map({name: translation(v) for name, v in values.items()}) if values else text


def _joined(separator: str, parts: tuple[str, ...], translation: Translation) -> str:
    separator = translation.entries.get(("separator", separator), (separator,))[0]
    text = separator.join(map(translation, parts))
    return text.replace("。 ", "。") if translation.entries else text  # it brings its own space


def _recased(change: Callable[[str], str], message: Message, translation: Translation) -> str:
    """Only English is put into lower case: other languages have rules of their own for that."""
    text = message.say(translation)
    if text == message:
        return change(text)
    return text[:1].upper() + text[1:] if change is str.capitalize else text


def _long_date(day: date, translation: Translation) -> str:
    from babel import localedata
    from babel.dates import format_date

    code = translation.code.replace("-", "_")
    is_known = code != ENGLISH and localedata.exists(code)
    return format_date(day, "long", code if is_known else "en_GB")
