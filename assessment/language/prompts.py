"""What is said to the patient, in their language."""

from collections import UserDict
from functools import cache
from pathlib import Path
from string import Template

from assessment.language.catalogues import load_translation
from messages import ENGLISH, msg_in
from resources import read_toml, resource_names

_VOICE = "language.locale"


@cache
def english_prompts() -> dict[str, str]:
    """By "table.key", which is also each one's context in a catalogue."""
    texts = {
        f"{table}.{key}": text
        for name in resource_names("prompts", ".toml")
        for table, entries in read_toml(f"prompts/{name}").items()
        for key, text in entries.items()
    }
    return {key: msg_in(key, text) for key, text in texts.items()}


class Prompts(UserDict[str, str]):
    """What a translation lacks is said in English."""

    def __init__(self, language: str = ENGLISH, data_folder: Path | None = None) -> None:
        say = load_translation(language, data_folder)
        super().__init__({key: say(prompt) for key, prompt in english_prompts().items()})
        self.language = language
        if language != ENGLISH and self[_VOICE] == english_prompts()[_VOICE]:
            self[_VOICE] = language

    def text(self, key: str, **values: object) -> str:
        """The prompt, with each $name in it replaced."""
        return Template(self[key]).safe_substitute(values)
