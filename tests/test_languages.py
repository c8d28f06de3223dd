"""Whatever the window, the report or the voice can say is marked, and has its translation."""

import pytest

from assessment.language.catalogues import languages, load_translation
from scripts import translations
from tests.support.prose import unmarked_prose


@pytest.fixture(scope="module")
def messages():
    return [entry for entry in translations.template() if entry.id]


@pytest.mark.parametrize("code", languages().keys() - {"en"})
def test_every_message_has_a_translation(code, messages):
    keys = {(entry.context, entry.id[0] if entry.pluralizable else entry.id) for entry in messages}
    translated = load_translation(code).entries.keys()
    assert keys - translated == set(), "run `python -m scripts.translations`, and translate these"
    assert translated - keys == set(), "run `python -m scripts.translations`"


def test_every_sentence_in_the_source_is_marked():
    found = [
        f"{path.relative_to(translations.ROOT)}:{node.lineno}"
        for path, tree in translations.source().items()
        for node in unmarked_prose(path, tree)
    ]
    assert found == [], "mark these with `msg`, or say why not in a comment `# untranslated: ...`"
