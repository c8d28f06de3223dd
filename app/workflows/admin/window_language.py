"""The window's language. It is kept outside the clinic, as it is needed before anyone signs in."""

import json

from app.data_folder import data_folder
from app.errors import ClinicError
from assessment.errors import InputError
from assessment.language.catalogues import load_translation
from assessment.recording.files import replacing
from messages import ENGLISH, UNTRANSLATED, Translation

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
    translation, path = load_translation(code, data_folder()), data_folder() / _FILE
    try:
        with replacing(path) as stream:
            stream.write(json.dumps({"version": _VERSION, "language": code}).encode())
    except OSError as error:
        raise ClinicError("{path} cannot be written ({cause}).", path, error.strerror) from error
    return translation
