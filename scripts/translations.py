"""Brings the catalogues up to date with the source: python -m scripts.translations [NEW_CODE]"""

import ast
import sys
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po

from assessment.language.catalogues import FOLDER
from assessment.language.prompts import english_prompts
from models import load_model
from resources import resource_path

ROOT = Path(__file__).parents[1]
# The keys of the definitions in resources/ whose values people read.
_TEXT_KEYS = {"title", "summary", "setup", "safety", "label", "definition", "says", "if_flagged"}
_TEXT_KEYS |= {"caveat", "if_worse", "otherwise", "slow_remedy", "words", "unit"}
_SEPARATORS = (", ", "; ", ": ", " and ", " or ")
_PACKAGES = ("app", "assessment", "messages", "models")


@cache
def source() -> dict[Path, ast.Module]:
    paths = (path for top in _PACKAGES for path in (ROOT / top).rglob("*.py"))
    return {path: ast.parse(path.read_bytes()) for path in sorted(paths)}


@cache
def marks() -> dict[str, int]:
    """The calls that mark a message, and how many of their first arguments belong to it."""
    found = dict.fromkeys(["msg", "tr", "Refusal"], 1) | {"msg_in": 2, "plural": 2}
    found |= dict.fromkeys(["doubt", "note", "button", "check_box", "menu_button"], 1)
    nodes = (node for tree in source().values() for node in ast.walk(tree))
    classes = [node for node in nodes if isinstance(node, ast.ClassDef)]
    for _generation in range(3):
        found |= {each.name: 1 for each in classes if found.keys() & map(ast.unparse, each.bases)}
    return found


def called(node: ast.Call) -> str:
    return str(getattr(node.func, "id", None) or getattr(node.func, "attr", ""))


def template() -> Catalog:
    """Every message of the program, with no translation."""
    catalogue = Catalog(project="Kinecog")
    for path, tree in source().items():
        calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
        for call in sorted(calls, key=lambda call: call.lineno):
            texts: list[Any] = [
                getattr(a, "value", 0) for a in call.args[: marks().get(called(call), 0)]
            ]
            if texts and all(isinstance(text, str) for text in texts):
                context = texts.pop(0) if called(call) == "msg_in" else None
                catalogue.add(
                    tuple(texts) if texts[1:] else texts[0], None, _place(path), context=context
                )
    for path in sorted([*ROOT.glob("assessment/**/*.toml"), *ROOT.glob("resources/**/*.toml")]):
        for key, text in _texts(tomllib.loads(path.read_text(encoding="utf-8"))):
            if text and (key in _TEXT_KEYS or (key, path.stem) == ("source", "changes")):
                catalogue.add(text, None, _place(path), context="unit" if key == "unit" else None)
    for path in sorted(ROOT.glob("resources/**/*.kcmodel")):
        card = load_model(path).card
        texts = [card.label, card.meaning, card.method, card.validation.method, *card.limits]
        for text in (*texts, card.cohort.description, card.cohort.credit):
            catalogue.add(str.__str__(text), None, _place(path))
        for each in card.inputs:
            catalogue.add(str.__str__(each.label), None, _place(path))
    for name, prompt in english_prompts().items():
        catalogue.add(str.__str__(prompt), None, [("resources/prompts", 0)], context=name)
    for separator in _SEPARATORS:
        catalogue.add(separator, context="separator")
    for entry in catalogue:
        entry.flags.discard("python-format")  # Babel takes "95% of" for a % place
    return catalogue


def update(code: str, messages: Catalog) -> Catalog:
    """A reworded message loses its translation, rather than keep one that may now be wrong."""
    path = resource_path(FOLDER) / f"{code}.po"
    catalogue = Catalog(code, project="Kinecog", header_comment="", fuzzy=False)
    if path.exists():
        with path.open("rb") as stream:
            catalogue = read_po(stream, code)
    catalogue.update(messages, no_fuzzy_matching=True, update_creation_date=False)
    for entry in catalogue:
        entry.flags.discard("python-format")
    return catalogue


def save(catalogue: Catalog) -> None:
    with (resource_path(FOLDER) / f"{catalogue.locale}.po").open("wb") as stream:
        write_po(stream, catalogue, width=0, ignore_obsolete=True, include_lineno=False)


def _place(path: Path) -> list[tuple[str, int]]:
    return [(path.relative_to(ROOT).as_posix(), 0)]


def _texts(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, str):
        yield key, value
    for name, item in value.items() if isinstance(value, dict) else ():
        yield from _texts(item, name)
    for item in value if isinstance(value, list) else ():
        yield from _texts(item, key)


def main(new_codes: list[str]) -> None:
    messages = template()
    for code in sorted({path.stem for path in resource_path(FOLDER).glob("*.po")} | {*new_codes}):
        save(catalogue := update(code, messages))
        forms = ([e.string] if isinstance(e.string, str) else e.string or [""] for e in catalogue)
        print(f"{code}: {sum(not all(each) for each in forms)} of {len(catalogue)} to translate")


if __name__ == "__main__":
    main(sys.argv[1:])
