"""Translations that a clinic wrote as TOML for version 0.1, read as catalogue entries."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages import Catalog

from assessment.errors import InputError
from assessment.tables.text import read_lines
from messages import Key

_PLACE = re.compile(r"\{[^{}]*\}")
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) (?=[A-Z])")


def codes(data_folder: Path) -> set[str]:
    spoken = {path.parent.name for path in data_folder.glob("prompts/*/*.toml")}
    return spoken | {path.stem for path in data_folder.glob("report-languages/[!.]*.toml")}


def entries(code: str, data_folder: Path, known: Catalog) -> dict[Key, tuple[str, ...]]:
    """A prompt is found by its name, and a report's sentence by its words, whatever its places."""
    prompts: dict[str, str] = {}
    sentences = {}
    for path in sorted(data_folder.glob(f"prompts/{code}/*.toml")):
        prompts |= {f"{table}.{key}": text for table, key, text in _texts(path)}
    for path in data_folder.glob(f"report-languages/{code}.toml"):
        sentences = {_words(old): (old, text) for _table, old, text in _texts(path) if text}
    found: dict[Key, tuple[str, ...]] = {}
    for entry in known:
        english = entry.id if isinstance(entry.id, str) else entry.id[-1]
        key = entry.context, entry.id if isinstance(entry.id, str) else entry.id[0]
        if entry.context in prompts:
            found[key] = (prompts[entry.context],)
            continue
        parts = [english] if _words(english) in sentences else _BETWEEN_SENTENCES.split(english)
        if english and any(_words(part) in sentences for part in parts):
            found[key] = (" ".join(_translated(part, sentences) for part in parts),)
    return found


def _words(english: str) -> str:
    return _PLACE.sub("{}", english).casefold().rstrip(".")


def _translated(english: str, sentences: dict[str, tuple[str, str]]) -> str:
    old, text = sentences.get(_words(english), (english, english))
    places = dict(zip(_PLACE.findall(old), _PLACE.findall(english), strict=True))
    if set(_PLACE.findall(text)) != set(places):
        return english
    stop = "." if english.endswith(".") and not old.endswith(".") else ""
    return _PLACE.sub(lambda place: places[place[0]], text) + stop


def _texts(path: Path) -> Iterator[tuple[str, str, str]]:
    try:
        tables: dict[str, Any] = tomllib.loads("\n".join(read_lines(path.read_bytes())))
    except (OSError, ValueError) as error:
        raise InputError("{path}: it is not TOML ({error})", path, error) from error
    for table, texts in tables.items():
        for key, text in texts.items() if isinstance(texts, dict) else ():
            yield table, key, str(text)
