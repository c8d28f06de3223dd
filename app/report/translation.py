"""The report in another language. A translation is one TOML file, keyed by the English text."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path

from assessment.errors import InputError
from assessment.tables.text import read_lines
from resources import resource_path

ENGLISH = "en"

_PLACE = re.compile(r"\{([a-z]+\d?)\}")
_NUMBER = r"[-+−]?\d+(?:[.,:]\d+)*"
# Where a text that has no entry is taken apart: at lines and dots, then at sentences.
_SEAMS = tuple(map(re.compile, (r"(\n| · )", r"((?<=\.) (?=[^a-z(]))")))
_MAX_LENGTH = 400  # of a sentence that is tried against the patterns


class AsTyped(str):
    """A name or a note, which is never translated."""


class Translation:
    """What has no entry stays English."""

    def __init__(self, code: str = ENGLISH, entries: Mapping[str, str] | None = None) -> None:
        self.code = code
        self._entries = dict(entries or {})
        self._folded = {english.casefold(): text for english, text in self._entries.items()}
        # The most specific first.
        general = sorted(filter(_PLACE.search, self._entries), key=_fixed_length, reverse=True)
        self._patterns = [(_pattern(english), self._entries[english]) for english in general]
        self._done: dict[str, str] = {}

    def __call__(self, text: str) -> str:
        if not self._entries or isinstance(text, AsTyped):
            return text
        if text not in self._done:
            self._done[text] = self._translate(text)
        return self._done[text]

    def _translate(self, text: str) -> str:
        if (whole := self._entries.get(text) or self._folded.get(text.casefold())) is not None:
            return whole
        for seam in _SEAMS:
            if len(parts := seam.split(text)) > 1:
                parts[::2] = map(self, parts[::2])
                return "".join(parts).replace("。 ", "。")  # it brings its own space
        for pattern, template in self._patterns if len(text) <= _MAX_LENGTH else ():
            if (match := pattern.fullmatch(text)) and text not in match.groups():
                return self._filled(template, match)
        if re.search(r"[^.]\.$", text) and self(text[:-1]) != text[:-1]:
            return self(text[:-1]) + self._entries.get(".", ".")
        for comma in ("; ", ", "):  # a list, if each of its items has a translation
            if len(items := text.split(comma)) > 1 and all(self(item) != item for item in items):
                return self._entries.get(comma, comma).join(map(self, items))
        return text

    def _filled(self, template: str, match: re.Match[str]) -> str:
        def value(place: re.Match[str]) -> str:
            found: str = match[place[1]]
            return found if place[1].startswith(("number", "typed")) else self(found)

        return _PLACE.sub(value, template)


def load_translation(code: str, own_folders: Sequence[Path] = ()) -> Translation:
    """A clinic's file adds to the shipped one of the same name, and overrides it."""
    entries: dict[str, str] = {}
    for path in _files(own_folders):
        if path.stem == code:
            entries |= _read(path)[1]
    return Translation(code, entries)


def report_languages(own_folders: Sequence[Path] = ()) -> dict[str, str]:
    """Each one's name for itself, by its code."""
    names = {ENGLISH: "English"}
    for path in _files(own_folders):
        names[path.stem] = _read(path)[0] or names.get(path.stem, path.stem)
    return names


def _files(own_folders: Sequence[Path]) -> list[Path]:
    folders = (resource_path("report-languages"), *own_folders)
    return [path for folder in folders for path in sorted(folder.glob("[!.]*.toml"))]


def _read(path: Path) -> tuple[str, dict[str, str]]:
    try:
        content = tomllib.loads("\n".join(read_lines(path.read_bytes())))
    except (OSError, ValueError, InputError) as error:
        raise InputError(f"{path}: a translation must be a TOML file ({error})") from error
    entries = content.get("text")
    if not isinstance(entries, dict) or not all(isinstance(t, str) for t in entries.values()):
        raise InputError(f'{path}: a translation has lines of "English" = "yours" under [text]')
    for english, text in entries.items():
        places = _PLACE.findall(english)
        if len(set(places)) < len(places) or (text and set(_PLACE.findall(text)) != set(places)):
            raise InputError(f"{path}: both sides of “{english}” must have the same {{places}}")
    return str(content.get("name", "")), {english: t for english, t in entries.items() if t}


def _fixed_length(english: str) -> int:
    return len(_PLACE.sub("", english))


def _pattern(english: str) -> re.Pattern[str]:
    parts = _PLACE.split(english)
    parts[::2] = map(re.escape, parts[::2])
    parts[1::2] = (f"(?P<{p}>{_NUMBER if p.startswith('number') else '.+?'})" for p in parts[1::2])
    return re.compile("".join(parts))
