import pytest

from assessment.errors import InputError
from assessment.language.catalogues import languages, load_translation
from assessment.language.prompts import Prompts, english_prompts
from assessment.tasks import all_tasks
from messages import msg, plural

POLISH = """msgid ""
msgstr "Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 ? 1 : 2);\\n"

msgctxt "cue.go"
msgid "Go!"
msgstr "Już!"

msgid "{count} step"
msgid_plural "{count} steps"
msgstr[0] "krok"
msgstr[1] "{count} kroki"
msgstr[2] "{count} kroków"

#, fuzzy
msgid "Worse"
msgstr "Lepiej"

msgid "Better"
msgstr ""
"""


def put(folder, name, text, encoding="utf-8"):
    (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_language_needs_only_a_po_file(tmp_path, encoding, line_end):
    put(tmp_path, "languages/pl.po", POLISH.replace("\n", line_end), encoding)
    assert languages(tmp_path) == {"en": "English", "pl": "Polski", "zh": "中文"}
    prompts, say = Prompts("pl", tmp_path), load_translation("pl", tmp_path)
    assert (prompts["cue.go"], prompts["count.3"]) == ("Już!", "Three")
    assert prompts["language.locale"] == "pl"
    steps = [say(plural("{count} step", "{count} steps", count)) for count in (1, 3, 7)]
    assert steps == ["krok", "3 kroki", "7 kroków"]
    assert (say(msg("Worse")), say(msg("Better"))) == ("Worse", "Better")


def test_a_clinic_corrects_single_entries_of_a_shipped_language(tmp_path):
    put(tmp_path, "languages/zh.po", 'msgid "Total time"\nmsgstr "用时"\n')
    assert load_translation("zh")(msg("Total time")) == "总时间"
    assert load_translation("zh", tmp_path)(msg("Total time")) == "用时"
    assert Prompts("zh", tmp_path)["cue.go"] == "开始！"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Worse = Schlechter", "not a gettext catalogue"),
        ('msgid "{time_s:.1f} s"\nmsgstr "Sekunden"', "same {places}"),
        ('msgid "{time_s:.1f} s"\nmsgstr "{time_s:d} s"', "same {places}"),
        ('msgid "{name}"\nmsgstr "{name} {name.__class__}"', "same {places}"),
        ('msgid "{name}"\nmsgstr "{name"', "same {places}"),
    ],
)
def test_a_faulty_catalogue_is_refused_by_name(tmp_path, text, cause):
    put(tmp_path, "languages/de.po", text)
    assert "de" in languages(tmp_path)
    with pytest.raises(InputError, match=f"de.po.*{cause}"):
        load_translation("de", tmp_path)


def test_the_toml_translations_of_the_first_release_still_work(tmp_path):
    put(tmp_path, "prompts/de/motor.toml", '[cue]\ngo = "Los!"', "utf-8-sig")
    report = '"Total time" = "Gesamtzeit"\n"Walking aid: {thing}." = "Gehhilfe: {thing}."'
    put(tmp_path, "report-languages/de.toml", f'name = "Deutsch"\n[text]\n{report}', "utf-16")
    assert languages(tmp_path)["de"] == "Deutsch"
    assert Prompts("de", tmp_path)["cue.go"] == "Los!"
    say = load_translation("de", tmp_path)
    assert say(msg("Total time")) == "Gesamtzeit"
    assert say(msg("Walking aid: {aid}.", "Stock")) == "Gehhilfe: Stock."


def test_every_guided_task_has_its_instruction():
    needed = {f"instruction.{task.name}" for task in all_tasks() if task.family == "motor"}
    assert needed <= english_prompts().keys()
