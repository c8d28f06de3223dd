"""A language that says "§" for every message, so that any word that is left was never marked."""

import re
from functools import cache

from assessment.language.catalogues import load_translation
from messages import PLACE, Translation

_NAMES = {
    "Kinecog",
    "SPPB",
    "AUC",
    "DTW",
    "LSTM",
    "GCN",
    "Letter",
    "English",
    "Ctrl",
    "Shift",
    "Alt",
}


@cache
def blank_language():
    entries = {
        key: (" ".join(["§", *(place[0] for place in PLACE.finditer(forms[-1]))]),)
        for key, forms in load_translation("zh").entries.items()
    }
    return Translation("zh", entries)


def with_english(texts, but=""):
    """The texts that hold a word. What `but` matches is a name, and no word."""
    words = {text: re.findall("[A-Za-z]{3,}", re.sub(but, "", text)) for text in texts}
    return {text for text, found in words.items() if set(found) - _NAMES}
