"""The window's language. It is kept outside the clinic, as it is needed before anyone signs in."""

import json

from app.data_folder import data_folder
from app.workflows.output import writing
from assessment.errors import InputError
from assessment.language.catalogues import load_translation
from messages import ENGLISH, UNTRANSLATED, Translation, msg

_FILE, _VERSION = "window.json", 1


def window_language() -> str:
    try:
        return str(json.loads((data_folder() / _FILE).read_bytes())["language"])
    except (OSError, ValueError, LookupError, TypeError):
        return ENGLISH


def window_translation() -> Translation:
    """A catalogue that has gone bad must not lock a clinic out. Choosing it again says why."""
    try:
        return load_translation(window_language(), data_folder())
    except InputError:
        return UNTRANSLATED


def set_window_language(code: str) -> Translation:
    translation = load_translation(code, data_folder())
    with writing(data_folder() / _FILE, msg("the choice of language")) as stream:
        stream.write(json.dumps({"version": _VERSION, "language": code}).encode())
    return translation
