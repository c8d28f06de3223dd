"""Reading gettext catalogues: the shipped ones, and those in a clinic's data folder."""

import gettext
import io
from functools import lru_cache
from pathlib import Path
from string import Formatter

from babel import Locale, localedata
from babel.messages import Catalog
from babel.messages.pofile import PoFileError, read_po

from assessment.errors import InputError
from assessment.language import old_files
from assessment.tables.text import read_lines
from messages import ENGLISH, UNTRANSLATED, Key, Translation
from resources import resource_path

FOLDER = "languages"  # in resources and in the data folder; it holds <code>.po
_SHIPPED = resource_path(FOLDER)
_NAME: Key = ("language.name", "English")  # untranslated: a key


def load_translation(code: str, data_folder: Path | None = None) -> Translation:
    """A clinic's catalogue adds to the shipped one, and overrides it. The rest stays English.

    Raises InputError, naming the file and the entry, if a catalogue is faulty.
    """
    found = [_translation(_SHIPPED, code)]
    if data_folder and code in old_files.codes(data_folder):
        known = _catalogue(next(_SHIPPED.glob("*.po")))  # each shipped one lists every message
        found.append(Translation(code, old_files.entries(code, data_folder, known)))
    if data_folder:
        found.append(_translation(data_folder / FOLDER, code))
    entries = {key: forms for each in found for key, forms in each.entries.items()}
    rules = [each.plural_form for each in found if each.entries] or [UNTRANSLATED.plural_form]
    return Translation(code, entries, rules[0])


def languages(data_folder: Path | None = None) -> dict[str, str]:
    """Each language's name for itself, by its code. A faulty catalogue is refused once chosen."""
    folders = [_SHIPPED, *([data_folder / FOLDER] if data_folder else [])]
    codes = {path.stem for folder in folders for path in folder.glob("[!.]*.po")}
    codes |= old_files.codes(data_folder) if data_folder else set()
    return {code: _name(code, data_folder) for code in [ENGLISH, *sorted(codes - {ENGLISH})]}


def _name(code: str, data_folder: Path | None) -> str:
    if localedata.exists(code):
        name = Locale.parse(code).get_display_name() or code
        return name[0].upper() + name[1:]
    return load_translation(code, data_folder).entries.get(_NAME, (code,))[0]


def _translation(folder: Path, code: str) -> Translation:
    path = next((path for path in folder.glob("*.po") if path.stem == code), None)
    return _checked(path, path.stat().st_mtime_ns) if path else UNTRANSLATED


@lru_cache(maxsize=8)
def _checked(path: Path, _changed_at_ns: int) -> Translation:
    catalogue, entries = _catalogue(path), {}
    for entry in catalogue:
        ids, forms = ((t,) if isinstance(t, str) else t for t in (entry.id, entry.string))
        if not (ids and ids[0] and forms and all(forms)) or entry.fuzzy:
            continue
        if not all(_fits(form, ids[-1], counted=entry.pluralizable) for form in forms):
            raise InputError(
                "{path}: the translation of “{english}” must have the same {{places}}", path, ids[0]
            )
        entries[entry.context, ids[0]] = tuple(forms)
    try:
        return Translation(path.stem, entries, gettext.c2py(catalogue.plural_expr))
    except ValueError as error:
        raise _refusal(path, error) from error


def _catalogue(path: Path) -> Catalog:
    try:
        # Whichever encoding an editor saved it in, and whatever its header claims.
        text = "\n".join(read_lines(path.read_bytes()))
        locale = path.stem if localedata.exists(path.stem) else None
        return read_po(io.StringIO(text), locale, ignore_obsolete=True, abort_invalid=True)
    except (OSError, ValueError, LookupError, PoFileError) as error:
        raise _refusal(path, error) from error


def _refusal(path: Path, error: Exception) -> InputError:
    return InputError("{path}: it is not a gettext catalogue ({error})", path, error)


def _fits(translated: str, english: str, *, counted: bool) -> bool:
    """A lost place would drop a number unseen, and a new one could reach into a value."""
    try:
        has, needs = (
            {place[1:] for place in Formatter().parse(text) if place[1] is not None}
            for text in (translated, english)
        )
    except ValueError:
        return False
    return has <= needs and {place[0] for place in needs - has} <= ({"count"} if counted else set())
